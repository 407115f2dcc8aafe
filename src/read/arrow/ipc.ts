import { Type } from 'apache-arrow/fb/Schema_generated';
import { asBuffer } from '../../frame/column.js';
import type { Batch } from '../../frame/frame.js';
import { sliceBatch } from '../../frame/take.js';
import type { Field } from '../../frame/types.js';
import type { Decompress } from '../../io/zstd.js';
import { check } from '../columnar/damage.js';
import { BATCH_ROWS } from '../columnar/table.js';
import { BatchDecoder, fieldsOf } from './decoder.js';
import { messagesIn, schemaIn } from './message.js';
import type { ArrowField } from './schema.js';

export interface ArrowStream {
  readonly fields: Field[];
  /** The positions of the columns that hold intervals, which are read as text. */
  readonly converted: Set<number>;
  readonly batches: Generator<Batch>;
}

/** Reads an IPC stream that is all in memory. Buffers compressed with Zstandard need `decompressZstd`. */
export function readStream(bytes: Uint8Array, decompressZstd?: Decompress): ArrowStream {
  const messages = messagesIn(asBuffer(bytes));
  const schema = schemaIn(messages.next().value?.[0]);
  const positions = [...schema.fields.keys()];
  function* batches(): Generator<Batch> {
    const decoder = new BatchDecoder(schema, positions);
    for (const [message, body] of messages) {
      check('header' in message, 'it has a second schema');
      // The body is copied because it may not be aligned, and because the decoder overwrites views.
      const batch = decoder.decode(message, {
        bytes: new Uint8Array(body),
        allocate: (size) => new Uint8Array(size),
        decompressZstd,
      });
      for (let from = 0; from < batch.length; from += BATCH_ROWS)
        yield sliceBatch(batch, from, from + BATCH_ROWS);
    }
  }
  const converted = new Set(positions.filter((at) => holdsInterval(schema.fields[at])));
  return { fields: fieldsOf(schema), converted, batches: batches() };
}

function holdsInterval({ typeId, children }: ArrowField): boolean {
  return typeId === Type.Interval || children.some(holdsInterval);
}
