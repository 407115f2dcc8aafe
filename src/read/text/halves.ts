import type { Crew } from '../../io/crew.js';
import { DataError } from '../../problems/errors.js';
import { type Part, readBytes, withSource } from '../source/source.js';

/** A smaller file is done before a second thread would pay for its start. */
const WORTHWHILE_BYTES = 48 * 1024 * 1024;
/** About what the first thread surveys while the second starts. */
const HEAD_START_BYTES = 40 * 1024 * 1024;
const SLICE_BYTES = 1024 * 1024;
const GUESS_BYTES = 256 * 1024;

/** Some whole rows of a text, which start on `line`. */
export interface Range {
  readonly start: number;
  readonly end: number;
  readonly line: number;
}

export interface Slice extends Range {
  readonly rowCount: number;
}

/** Notes that some more rows were surveyed, and where the next one starts. */
export type Progress = (rowCount: number, position: number, line: number) => void;

export interface Halves<Findings> {
  readonly findings: readonly [Findings, Findings];
  /** The second half counts its lines from 0, and this is where they really start. */
  readonly middleLine: number;
  readonly slices: readonly Slice[];
}

/**
 * Surveys a large file with two threads. The middle can only be guessed at, but the first half ending cleanly
 * there proves the guess. Undefined means that the file must be surveyed in the usual way: it is small, the guess
 * was wrong, or something in it needs a message.
 */
export async function surveyInHalves<Findings>(
  part: Part,
  rows: Omit<Range, 'end'>,
  crew: Crew | undefined,
  findRowStart: (text: string) => number | undefined,
  survey: (range: Range, progress: Progress) => Promise<Findings>,
): Promise<Halves<Findings> | undefined> {
  const size = part.fileSize ?? 0;
  if (!crew || size < WORTHWHILE_BYTES) return undefined;
  const near = Math.max(Math.floor((size + HEAD_START_BYTES) / 2), rows.start);
  const offset = findRowStart(
    (await withSource(part, (source) => readBytes(source, near, GUESS_BYTES))).toString('latin1'),
  );
  if (offset === undefined) return undefined;
  crew.start();

  const range = crew.isSecond
    ? { start: near + offset, end: size, line: 0 }
    : { ...rows, end: near + offset };
  const own = await surveyHalf(range, survey);
  const other = await crew.swap(own);
  if (!own || !other) return undefined;
  const [first, second] = crew.isSecond ? [other, own] : [own, other];
  const later = second.slices.map((slice) => ({ ...slice, line: slice.line + first.endLine }));
  return {
    findings: [first.findings, second.findings],
    middleLine: first.endLine,
    slices: [...first.slices, ...later],
  };
}

async function surveyHalf<Findings>(
  range: Range,
  survey: (range: Range, progress: Progress) => Promise<Findings>,
): Promise<{ findings: Findings; slices: Slice[]; endLine: number } | undefined> {
  const slices: Slice[] = [];
  let open = { start: range.start, line: range.line, rowCount: 0 };
  let endLine = range.line;
  const progress: Progress = (rowCount, position, line) => {
    open.rowCount += rowCount;
    endLine = line;
    if (position - open.start < SLICE_BYTES) return;
    slices.push({ ...open, end: position });
    open = { start: position, line, rowCount: 0 };
  };
  try {
    const findings = await survey(range, progress);
    return {
      findings,
      endLine,
      slices: open.rowCount > 0 ? [...slices, { ...open, end: range.end }] : slices,
    };
  } catch (error) {
    if (error instanceof DataError) return undefined;
    throw error;
  }
}

/** The part as if it ended at `end`. */
export function endingAt(part: Part, end: number): Part {
  return {
    name: part.name,
    open(access) {
      const source = part.open(access);
      return {
        ...source,
        read: async (target, position) =>
          position < end ? source.read(target.subarray(0, end - position), position) : 0,
      };
    },
  };
}

/** What `read` gives for each slice that is this thread's. */
export async function* ownSlices<Item>(
  slices: readonly Slice[],
  crew: Crew | undefined,
  read: (slice: Slice) => AsyncIterable<Item>,
): AsyncGenerator<Item> {
  for (const [at, slice] of slices.entries())
    if ((await crew?.takes(at, slice.rowCount)) !== false) yield* read(slice);
}
