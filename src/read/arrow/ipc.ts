import * as arrow from 'apache-arrow';
import '../../io/arrow-patches.js';
import type { Batch } from '../../frame/frame.js';
import { sliceBatch } from '../../frame/take.js';
import type { Field } from '../../frame/types.js';
import { BATCH_ROWS } from '../columnar/table.js';
import { arrowReader, nameOf } from './columns.js';
import { decompressLz4 } from './lz4.js';
import { decompressZstd } from './zstd.js';

/** In an IPC body, each buffer's unpacked size stands in the eight bytes before it. */
function sizeOf({ buffer, byteOffset }: Uint8Array): number {
  return Number(new DataView(buffer).getBigInt64(byteOffset - 8, true));
}

arrow.compressionRegistry.set(arrow.CompressionType.ZSTD, {
  decode: (bytes) => decompressZstd(bytes, sizeOf(bytes)),
});
arrow.compressionRegistry.set(arrow.CompressionType.LZ4_FRAME, { decode: decompressLz4 });

export function fieldsOf(schema: arrow.Schema): Field[] {
  return schema.fields.map((field) => ({ name: nameOf(field), type: arrowReader(field).type }));
}

/** Reads some columns of record batches that have this schema, in batches of a size that writes well. */
export function batchReader(
  schema: arrow.Schema,
  positions: readonly number[] = [...schema.fields.keys()],
): (batch: arrow.RecordBatch) => Generator<Batch> {
  const readers = positions.map((position) => arrowReader(schema.fields[position]));
  return function* ({ data, numRows: length }) {
    if (length === 0) return;
    const whole = { length, columns: readers.map((reader, at) => reader.read(data.children[positions[at]])) };
    for (let from = 0; from < length; from += BATCH_ROWS) yield sliceBatch(whole, from, from + BATCH_ROWS);
  };
}

/** A whole IPC stream. `converted` are the positions of the columns with intervals, which are read as text. */
export function readStream(bytes: Uint8Array): {
  fields: Field[];
  converted: Set<number>;
  batches: Generator<Batch>;
} {
  const reader = arrow.RecordBatchReader.from(bytes).open();
  const { schema } = reader;
  function* batches(): Generator<Batch> {
    const read = batchReader(schema);
    for (const batch of reader) yield* read(batch);
  }
  const holdsInterval = ({ type }: arrow.Field): boolean =>
    arrow.DataType.isInterval(type) || (type.children ?? []).some(holdsInterval);
  const converted = new Set([...schema.fields.keys()].filter((at) => holdsInterval(schema.fields[at])));
  return { fields: fieldsOf(schema), converted, batches: batches() };
}
