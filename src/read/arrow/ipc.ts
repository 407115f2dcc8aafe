import * as arrow from 'apache-arrow';
import { ByteBuffer } from 'flatbuffers';
import { decompress as unpackZstd } from 'fzstd';
import type { Batch } from '../../frame/frame.js';
import { sliceBatch } from '../../frame/take.js';
import type { Field } from '../../frame/types.js';
import { BATCH_ROWS } from '../columnar/table.js';
import { arrowReader } from './columns.js';
import { unpackLz4 } from './lz4.js';

arrow.compressionRegistry.set(arrow.CompressionType.LZ4_FRAME, { decode: unpackLz4 });
// The copy starts at an address that suits any typed array.
arrow.compressionRegistry.set(arrow.CompressionType.ZSTD, { decode: (bytes) => unpackZstd(bytes).slice() });

// apache-arrow believes any list length in the metadata, and would loop for hours on a damaged one. The copy of
// flatbuffers that this changes is todict's own, bundled with it.
const uncheckedLength = ByteBuffer.prototype.__vector_len;
ByteBuffer.prototype.__vector_len = function (this: ByteBuffer, offset: number): number {
  const length = uncheckedLength.call(this, offset);
  if (length < 0 || length > this.capacity())
    throw new Error('a list is longer than the metadata that holds it');
  return length;
};

export function fieldsOf(schema: arrow.Schema): Field[] {
  return schema.fields.map((field) => ({ name: field.name, type: arrowReader(field).type }));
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
