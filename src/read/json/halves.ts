import type { Crew } from '../../io/crew.js';
import { Container, RowShape } from '../../kernels/json-codes.js';
import { readBytes } from '../source/source.js';
import { endingAt, type Range, type Slice, surveyInHalves } from '../text/halves.js';
import type { Cursor, Scanner } from './scanner.js';
import { type Layout, type Strand, StrandReader } from './strand.js';
import type { Survey } from './survey.js';
import type { Sightings } from './types.js';
import { Walker } from './walker.js';

const FIRST_KEY = /^\[?\s*\{\s*("[^"\\]*")/;

/** The layout of just some of a file's records. */
export function within({ strands: [strand] }: Layout, { start, end, line }: Range): Layout {
  // An array's rows are found from its bracket, which is one before them, and after that from a comma.
  const position = start - Number(strand.container === Container.Array);
  const resumes = position > strand.start.position;
  return { strands: [{ ...strand, shape: RowShape.Record, start: { position, line }, resumes, end }] };
}

/** Surveys an array or lines of records by two threads, or returns undefined if that could not be done. */
export async function surveyRecordsInHalves(
  layout: Layout,
  scanner: Scanner,
  walker: Walker,
  crew: Crew | undefined,
  sightingsOf: (name: string) => Sightings,
): Promise<(Survey & { slices: readonly Slice[] }) | undefined> {
  const [strand] = layout.strands;
  if (!crew || layout.strands.length !== 1 || !strand.isRoot || strand.container === Container.Object)
    return undefined;
  const { position, line } = strand.start;
  const firstKey = FIRST_KEY.exec((await readBytes(walker.source, position, 1024)).toString('latin1'))?.[1];
  if (firstKey === undefined) return undefined;

  const rows = { start: position + Number(strand.container === Container.Array), line };
  const halves = await surveyInHalves(
    walker.part,
    rows,
    crew,
    (text) => findRecordEnd(text, strand, firstKey),
    async (range, progress) => {
      const source = endingAt(walker.part, range.end).open('forward');
      try {
        scanner.kernel.call.forgetColumns();
        // The end of the file is no end of a part: an array that is still open there is cut short.
        const reader = new StrandReader(
          {
            ...within(layout, range).strands[0],
            end: range.end === walker.part.fileSize ? undefined : range.end,
          },
          scanner,
          new Walker(scanner, walker.part, source, strand.start),
        );
        const seen = new Map<string, { kinds: number; longestWhole: number }>();
        for (
          let count = await reader.next(Number.POSITIVE_INFINITY);
          count > 0;
          count = await reader.next(Number.POSITIVE_INFINITY)
        ) {
          for (const column of scanner.present) {
            const name = reader.nameOf(column) as string;
            const { kinds, longestWhole } = scanner.kindsOf(column);
            seen.set(name, { kinds: kinds | (seen.get(name)?.kinds ?? 0), longestWhole });
          }
          const cursor = reader.cursor as Cursor;
          // No slice can start just after an array's end.
          progress(count, cursor.closed ? range.start : cursor.position, cursor.line);
        }
        return seen;
      } finally {
        source.close();
      }
    },
  );
  if (!halves) return undefined;
  const found = halves.findings.flatMap((seen) => [...seen]);
  for (const [name, kinds] of found) sightingsOf(name).note(kinds);
  const rowCount = halves.slices.reduce((sum, slice) => sum + slice.rowCount, 0);
  return {
    layout,
    indexNames: [],
    dataNames: [...new Set(found.map(([name]) => name))],
    rowCount,
    slices: halves.slices,
  };
}

/** The end of an object that another follows which starts like the file's first. */
function findRecordEnd(text: string, { container }: Strand, firstKey: string): number | undefined {
  for (const { 0: between, index } of text.matchAll(
    container === Container.Array ? /\}\s*,\s*\{\s*/g : /\}\r?\n\{\s*/g,
  )) {
    if (text.startsWith(firstKey, index + between.length)) return index + 1;
  }
  return undefined;
}
