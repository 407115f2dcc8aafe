import { DataError } from '../../problems/errors.js';
import type { ReadOptions } from '../options.js';
import { endingAt, type Range, type Slice, surveyInHalves } from '../text/halves.js';
import type { Dialect } from './dialect.js';
import type { Grid } from './grid.js';
import { isBlank } from './header.js';
import { Profile } from './profile.js';
import { dataRows } from './rows.js';
import { sampleRows } from './sample.js';

const ROWS_THAT_CONVINCE = 4;
const MOST_GUESSES = 200;

/** The dialect for just some of the file's rows. */
export function within(dialect: Dialect, { start, end, line }: Range): Dialect {
  return {
    ...dialect,
    text: { ...dialect.text, part: endingAt(dialect.text.part, end) },
    dataStart: start,
    dataLine: line,
  };
}

/** The profiles of these columns, by two threads, or undefined if that could not be done. */
export async function profileInHalves(
  dialect: Dialect,
  columns: readonly number[],
  grid: Grid,
  options: ReadOptions,
): Promise<{ profiles: Profile[]; slices: readonly Slice[] } | undefined> {
  const warn = (_: string, message: string): never => {
    throw new DataError(message);
  };
  const rows = { start: dialect.dataStart, line: dialect.dataLine };
  const halves = await surveyInHalves(
    dialect.text.part,
    rows,
    options.crew,
    (text) => findRowStart(text, dialect),
    async (range, progress) => {
      const profiles = columns.map(() => new Profile());
      for await (const _ of dataRows(within(dialect, range), grid, options, {
        access: 'forward',
        mostRows: Number.POSITIVE_INFINITY,
        warn,
      })) {
        if (!grid.next) throw new DataError('csv-parse does not tell where rows end');
        for (const [at, column] of columns.entries()) profiles[at].add(grid, column, dialect.text.part);
        progress(grid.rowCount, grid.next.position, grid.next.line);
      }
      return profiles;
    },
  );
  if (!halves) return undefined;
  const [first, second] = halves.findings;
  return {
    profiles: first.map((profile, at) => Profile.joined(profile, second[at], halves.middleLine)),
    slices: halves.slices,
  };
}

/** A line end may be inside quotes, so it counts only if whole, regular rows follow. The place is after the first of them. */
function findRowStart(text: string, dialect: Dialect): number | undefined {
  let start = text.indexOf('\n') + 1;
  for (
    let guesses = 0;
    start > 0 && guesses < MOST_GUESSES;
    guesses++, start = text.indexOf('\n', start) + 1
  ) {
    const rows = sampleRows(text.slice(start), dialect, ROWS_THAT_CONVINCE);
    const regular = rows.filter(
      (row) => row.cells.length === dialect.names.length && !row.irregular && !row.unclosed && !isBlank(row),
    );
    if (regular.length === ROWS_THAT_CONVINCE && rows[0].strays === 0) return start + rows[0].end;
  }
  return undefined;
}
