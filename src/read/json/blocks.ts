import { type Kinds, TypeStats } from '../../cast/type-stats.js';
import type { KeyTable } from '../../compute/key-table.js';
import type { Warn } from '../../errors/warnings.js';
import { type JsonColumn, jsonColumn, rangesOf } from '../../frame/column.js';
import { copyColumn, repeatRow, takeRows } from '../../frame/take.js';
import { MIXED } from '../../frame/types.js';
import type { Scanner } from './scanner.js';
import type { InferredSchema } from './schema-inference.js';
import { StrandReader } from './strand.js';
import type { Walker } from './walker.js';

const ZIPPED_BATCH_BYTES = 4 * 1024 * 1024;
const MAX_ZIPPED_ROWS = 8192;

/** Some rows, with a column for each wanted name that has a value in them. */
export interface Block {
  readonly length: number;
  readonly columns: ReadonlyMap<string, JsonColumn>;
}

export interface JsonScan {
  readonly scanner: Scanner;
  readonly walker: Walker;
  readonly wants: (name: string) => boolean;
  /** Is told of the values of every column in each block, wanted or not. */
  readonly sees?: (name: string, kinds: Kinds) => void;
  readonly warn: Warn;
  readonly maxRows: number;
}

export function blocksOf(found: InferredSchema, pass: JsonScan): AsyncIterable<Block> {
  pass.scanner.kernel.call.forgetColumns();
  const readers = found.layout.strands.map((strand) => new StrandReader(strand, pass.scanner, pass.walker));
  if (readers.length === 1) return streamed(readers[0], pass, pass.maxRows);
  return found.labels ? aligned(readers, found.labels, pass) : zipped(readers, found, pass);
}

export function nulls(length: number): JsonColumn {
  return repeatRow(jsonColumn(MIXED, [null]), length) as JsonColumn;
}

/** Each column has the type of its own values in the block. */
async function* streamed(
  reader: StrandReader,
  pass: JsonScan,
  maxRows: number,
  blockBytes?: number,
): AsyncGenerator<Block> {
  const { scanner } = pass;
  for (let left = maxRows; left > 0; ) {
    const length = await reader.next(left, blockBytes);
    if (length === 0) return;
    left -= length;
    if (pass.sees)
      for (const column of scanner.present)
        pass.sees(reader.nameOf(column) as string, scanner.kindsOf(column));
    const wanted = scanner.present.filter((column) => pass.wants(reader.nameOf(column) as string));
    const columns = scanner
      .columns(wanted, pass.walker.part, pass.warn)
      .map((column, at): [string, JsonColumn] => [
        reader.nameOf(wanted[at]) as string,
        { ...column, type: new TypeStats().note(scanner.kindsOf(wanted[at])).type },
      ]);
    yield { length, columns: new Map(columns) };
  }
}

/** The strands take turns with the one scanner, each giving the same number of rows. */
async function* zipped(
  readers: readonly StrandReader[],
  { rowCount, layout }: InferredSchema,
  pass: JsonScan,
): AsyncGenerator<Block> {
  const size = await pass.walker.source.size();
  const starts = layout.strands.map((strand) => strand.start.position);
  const step = Math.min(Math.ceil((rowCount * ZIPPED_BATCH_BYTES) / size), MAX_ZIPPED_ROWS);
  const wanted = Math.min(rowCount, pass.maxRows);
  for (let done = 0; done < wanted; done += step) {
    const length = Math.min(step, wanted - done);
    const columns = new Map<string, JsonColumn>();
    for (const [at, reader] of readers.entries()) {
      const strandBytes = Math.abs((starts[at + 1] ?? size) - starts[at]);
      const blockBytes = Math.min(
        Math.ceil((1.1 * strandBytes * length) / rowCount) + 64,
        ZIPPED_BATCH_BYTES,
      );
      const wants = (name: string): boolean => !columns.has(name) && pass.wants(name);
      for (const [name, column] of await collect(reader, { ...pass, wants }, length, blockBytes))
        columns.set(name, column);
    }
    yield { length, columns };
  }
}

/** Columns with different labels are held in memory, and each value is moved to its label's row. */
async function* aligned(
  readers: readonly StrandReader[],
  labels: KeyTable,
  pass: JsonScan,
): AsyncGenerator<Block> {
  const length = Math.min(labels.size, pass.maxRows);
  const labelName = readers[0].strand.labels as string;
  const texts = Array.from({ length }, (_, id) => Buffer.from(labels.key(id)).toString());
  const columns = new Map([[labelName, jsonColumn(MIXED, texts)]]);
  for (const reader of readers) {
    const name = reader.strand.nameAt(0);
    const own = pass.wants(name) ? await collect(reader, pass, Number.POSITIVE_INFINITY) : undefined;
    const keys = own?.get(labelName);
    const values = own?.get(name);
    if (!keys || !values) continue;
    const rows = new Int32Array(labels.size).fill(values.length);
    for (let row = 0; row < keys.length; row++) {
      const id = labels.find(keys.bytes, keys.starts[row], keys.ends[row]);
      if (rows[id] < row)
        pass.warn(
          'repeated key',
          `${pass.walker.part.name}: a key is repeated in one column; its last value is kept`,
        );
      rows[id] = row;
    }
    columns.set(name, takeRows(concatenated([values, nulls(1)]), rows.subarray(0, length)) as JsonColumn);
  }
  yield { length, columns };
}

/** The next rows of a strand, copied out of the scanner. */
async function collect(
  reader: StrandReader,
  pass: JsonScan,
  count: number,
  blockBytes?: number,
): Promise<Map<string, JsonColumn>> {
  const blocks: Block[] = [];
  for await (const { length, columns } of streamed(reader, pass, count, blockBytes)) {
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

/** The pieces have no gaps between their cells. */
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
