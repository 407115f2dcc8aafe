import { type Kinds, TypeStats } from '../../cast/type-stats.js';
import type { KeyTable } from '../../compute/key-table.js';
import type { Warn } from '../../errors/warnings.js';
import { type JsonColumn, jsonColumn, rangesOf } from '../../frame/column.js';
import { copyColumn, repeatRow, takeRows } from '../../frame/take.js';
import { MIXED } from '../../frame/types.js';
import type { Scanner } from './scanner.js';
import type { InferredSchema } from './schema-inference.js';
import { SequenceReader } from './sequence.js';
import type { Walker } from './walker.js';

const ZIPPED_BATCH_BYTES = 4 * 1024 * 1024;
const MAX_ZIPPED_ROWS = 8192;

/** Some rows, with a column for each wanted name that occurs in them. */
export interface Block {
  readonly length: number;
  readonly columns: ReadonlyMap<string, JsonColumn>;
}

export interface JsonScan {
  readonly scanner: Scanner;
  readonly walker: Walker;
  readonly wants: (name: string) => boolean;
  /** Receives the kinds of value in every column of each block, wanted or not. */
  readonly onKinds?: (name: string, kinds: Kinds) => void;
  readonly warn: Warn;
  readonly maxRows: number;
}

export function blocksOf(found: InferredSchema, scan: JsonScan): AsyncIterable<Block> {
  scan.scanner.kernel.call.forgetColumns();
  const readers = found.layout.sequences.map(
    (sequence) => new SequenceReader(sequence, scan.scanner, scan.walker),
  );
  if (readers.length === 1) return streamed(readers[0], scan, scan.maxRows);
  return found.labels ? aligned(readers, found.labels, scan) : zipped(readers, found, scan);
}

export function nulls(length: number): JsonColumn {
  return repeatRow(jsonColumn(MIXED, [null]), length) as JsonColumn;
}

/** Reads one sequence. Each column gets the type of the values that it has in its block. */
async function* streamed(
  reader: SequenceReader,
  scan: JsonScan,
  maxRows: number,
  blockBytes?: number,
): AsyncGenerator<Block> {
  const { scanner } = scan;
  for (let left = maxRows; left > 0; ) {
    const length = await reader.next(left, blockBytes);
    if (length === 0) return;
    left -= length;
    if (scan.onKinds)
      for (const column of scanner.present)
        scan.onKinds(reader.nameOf(column) as string, scanner.kindsOf(column));
    const wanted = scanner.present.filter((column) => scan.wants(reader.nameOf(column) as string));
    const columns = scanner
      .columns(wanted, scan.walker.file, scan.warn)
      .map((column, at): [string, JsonColumn] => [
        reader.nameOf(wanted[at]) as string,
        { ...column, type: new TypeStats().note(scanner.kindsOf(wanted[at])).type },
      ]);
    yield { length, columns: new Map(columns) };
  }
}

/** Reads several sequences side by side. They share one scanner, so each in turn gives the same number of rows. */
async function* zipped(
  readers: readonly SequenceReader[],
  { rowCount, layout }: InferredSchema,
  scan: JsonScan,
): AsyncGenerator<Block> {
  const size = await scan.walker.source.size();
  const starts = layout.sequences.map((sequence) => sequence.start.position);
  const step = Math.min(Math.ceil((rowCount * ZIPPED_BATCH_BYTES) / size), MAX_ZIPPED_ROWS);
  const wanted = Math.min(rowCount, scan.maxRows);
  for (let done = 0; done < wanted; done += step) {
    const length = Math.min(step, wanted - done);
    const columns = new Map<string, JsonColumn>();
    for (const [at, reader] of readers.entries()) {
      const sequenceBytes = Math.abs((starts[at + 1] ?? size) - starts[at]);
      // This estimates the bytes of the rows, so that little is read only to be thrown away at the next turn.
      const blockBytes = Math.min(
        Math.ceil((1.1 * sequenceBytes * length) / rowCount) + 64,
        ZIPPED_BATCH_BYTES,
      );
      const wants = (name: string): boolean => !columns.has(name) && scan.wants(name);
      for (const [name, column] of await collect(reader, { ...scan, wants }, length, blockBytes))
        columns.set(name, column);
    }
    yield { length, columns };
  }
}

/** Columns with different labels are held in memory, and each value is moved to its label's row. */
async function* aligned(
  readers: readonly SequenceReader[],
  labels: KeyTable,
  scan: JsonScan,
): AsyncGenerator<Block> {
  const length = Math.min(labels.size, scan.maxRows);
  const labelName = readers[0].sequence.labels as string;
  const texts = Array.from({ length }, (_, id) => Buffer.from(labels.key(id)).toString());
  const columns = new Map([[labelName, jsonColumn(MIXED, texts)]]);
  for (const reader of readers) {
    const name = reader.sequence.nameAt(0);
    const own = scan.wants(name) ? await collect(reader, scan, Number.POSITIVE_INFINITY) : undefined;
    const keys = own?.get(labelName);
    const values = own?.get(name);
    if (!keys || !values) continue;
    const rows = new Int32Array(labels.size).fill(values.length);
    for (let row = 0; row < keys.length; row++) {
      const id = labels.find(keys.bytes, keys.starts[row], keys.ends[row]);
      if (rows[id] < row)
        scan.warn(
          'repeated key',
          `${scan.walker.file.name}: a key is repeated in one column; its last value is kept`,
        );
      rows[id] = row;
    }
    columns.set(name, takeRows(concatenated([values, nulls(1)]), rows.subarray(0, length)) as JsonColumn);
  }
  yield { length, columns };
}

/** The next rows of a sequence, copied out of the scanner's memory. */
async function collect(
  reader: SequenceReader,
  scan: JsonScan,
  count: number,
  blockBytes?: number,
): Promise<Map<string, JsonColumn>> {
  const blocks: Block[] = [];
  for await (const { length, columns } of streamed(reader, scan, count, blockBytes)) {
    blocks.push({
      length,
      columns: new Map(Array.from(columns, ([name, column]) => [name, copyColumn(column) as JsonColumn])),
    });
  }
  const names = new Set(blocks.flatMap((block) => [...block.columns.keys()]));
  return new Map(
    Array.from(names, (name) => [
      name,
      concatenated(blocks.map((block) => block.columns.get(name) ?? nulls(block.length))),
    ]),
  );
}

/** Each piece must be compact, as `copyColumn` leaves it. */
function concatenated(pieces: readonly JsonColumn[]): JsonColumn {
  if (pieces.length === 1) return pieces[0];
  const length = pieces.reduce((sum, piece) => sum + piece.length, 0);
  const offsets = new Int32Array(length + 1);
  const valid = new Uint8Array(length).fill(1);
  let row = 0;
  for (const piece of pieces) {
    if (piece.valid) valid.set(piece.valid, row);
    const base = offsets[row];
    for (const end of piece.ends) offsets[++row] = base + end;
  }
  return {
    layout: 'json',
    type: MIXED,
    length,
    valid,
    bytes: Buffer.concat(pieces.map((piece) => piece.bytes)),
    ...rangesOf(offsets),
  };
}
