import { DataError } from '../../problems/errors.js';
import type { Warn } from '../../problems/warnings.js';
import { type ReadOptions, typingRows } from '../options.js';
import type { Part } from '../source/source.js';
import type { Demand } from '../table.js';
import { detectDialect, type Lessons } from './detect.js';
import { type Dialect, Doubt } from './dialect.js';
import type { Grid } from './grid.js';
import { Profile } from './profile.js';
import { dataRows } from './rows.js';
import { showsDecimalComma, type Typing, typeColumn } from './typing.js';

export interface CsvFile {
  readonly part: Part;
  /** Revised when a late row shows that it was wrong. */
  dialect: Dialect;
  lessons?: Lessons;
}

/** What the first pass learned, by column name. */
export interface Survey {
  readonly profiles: ReadonlyMap<string, Profile>;
  readonly typings: ReadonlyMap<string, Typing>;
  readonly rowCounts: ReadonlyMap<CsvFile, number>;
}

export function wantedColumns(
  { names }: Dialect,
  demand: Pick<Demand, 'columns'>,
): { name: string; column: number }[] {
  return names.map((name, column) => ({ name, column })).filter(({ name }) => demand.columns.has(name));
}

/** Reads all the files for the types of their columns. */
export async function survey(
  files: readonly CsvFile[],
  grid: Grid,
  options: ReadOptions,
  demand: Demand,
): Promise<Survey> {
  const profiles = new Map<string, Profile>();
  const rowCounts = new Map<CsvFile, number>();
  const semicolons = files.every((file) => file.dialect.delimiter === ';');
  // Between semicolons, how `1.234` reads depends on the other columns too.
  const profiled = semicolons ? { columns: new Set(files.flatMap((file) => file.dialect.names)) } : demand;
  let rowsLeft = typingRows(options);
  for (const file of files) {
    const rows = await surveyFile(file, grid, options, profiled, profiles, rowsLeft);
    rowCounts.set(file, rows);
    rowsLeft -= rows;
  }

  const style = {
    decimal: options.decimal,
    semicolons,
    commasSeen: semicolons && [...profiles.values()].some(showsDecimalComma),
  };
  const typings = new Map<string, Typing>();
  for (const [name, profile] of profiles) {
    if (!demand.columns.has(name) || demand.asText(name)) continue;
    const typing = typeColumn(name, profile, style);
    if (typing.warning && !demand.isDeclared(name)) options.warn(...typing.warning);
    typings.set(name, typing);
  }
  return { profiles, typings, rowCounts };
}

/** Adds one file to the profiles, starting over if it turns out to have another dialect. Returns its row count. */
async function surveyFile(
  file: CsvFile,
  grid: Grid,
  options: ReadOptions,
  demand: Pick<Demand, 'columns'>,
  profiles: Map<string, Profile>,
  mostRows: number,
): Promise<number> {
  const warnings = new Map(file.dialect.warnings);
  const warn: Warn = (cause, message) => void (warnings.has(cause) || warnings.set(cause, message));
  const columns = wantedColumns(file.dialect, demand).map((wanted) => ({
    ...wanted,
    profile: profiles.get(wanted.name)?.copy() ?? new Profile(),
  }));
  let count = 0;
  try {
    for await (const rows of dataRows(file.dialect, grid, options, { access: 'forward', mostRows, warn })) {
      for (const { column, profile } of columns) profile.add(rows, column, file.part);
      count += rows.rowCount;
    }
  } catch (error) {
    if (!(error instanceof Doubt) || file.lessons?.[error.about] !== undefined) throw error;
    const lesson = error.about === 'escape' ? { escape: '\\' } : { encoding: new DataError(error.message) };
    file.lessons = { ...file.lessons, ...lesson };
    file.dialect = await detectDialect(file.part, options, file.lessons);
    return surveyFile(file, grid, options, demand, profiles, mostRows);
  }
  for (const { name, profile } of columns) profiles.set(name, profile);
  for (const [cause, message] of warnings) options.warn(cause, message);
  return count;
}
