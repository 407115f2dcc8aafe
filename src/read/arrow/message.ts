// An IPC message is a length, that many bytes of metadata, and a body that holds the buffers.
import * as fb from 'apache-arrow/fb/Message_generated';
import { check } from '../columnar/damage.js';
import { CheckedByteBuffer, INVALID_METADATA, required, sizeOf, vectorOf } from './flatbuffer.js';
import { type ArrowSchema, parseSchema } from './schema.js';

/** Since Arrow 0.15 this marker comes before the length. */
const CONTINUATION = -1;
export const PREFIX_BYTES = 8;
export const CUT_SHORT = 'it ends inside a message';
const MAX_ROWS = 2 ** 31 - 1;
/** Writers align buffers to 8 or 64 bytes. Much more than that after the last one means a damaged length. */
const MAX_PADDING_BYTES = 64 * 1024;

export interface BufferRange {
  readonly offset: number;
  readonly length: number;
}

/** A `RecordBatch` of Message.fbs. The nodes and the buffers are listed in the order of a walk over the fields. */
export interface RecordBatchHeader {
  readonly length: number;
  readonly nodes: readonly { readonly length: number; readonly nullCount: number }[];
  readonly buffers: readonly BufferRange[];
  readonly variadicBufferCounts: readonly number[];
  readonly codec: fb.CompressionType | undefined;
  /** Before version 5 of the metadata, a union had a validity buffer. */
  readonly isBeforeV5: boolean;
}

export interface BatchMessage {
  readonly header: RecordBatchHeader;
  readonly bodyLength: number;
  /** This is present if the batch holds the values of a dictionary. */
  readonly dictionary?: { readonly id: bigint; readonly isDelta: boolean };
}

export type Message = BatchMessage | { readonly schema: ArrowSchema; readonly bodyLength: 0 };

/** Finds the metadata from a message's first bytes. A length of 0 marks the end of a stream. */
export function metadataRange(prefix: Buffer): BufferRange {
  check(prefix.length >= 4, CUT_SHORT);
  const offset = prefix.readInt32LE() === CONTINUATION ? 8 : 4;
  check(prefix.length >= offset, CUT_SHORT);
  return { offset, length: sizeOf(prefix.readInt32LE(offset - 4)) };
}

export function parseMessage(metadata: Uint8Array): Message {
  const message = fb.Message.getRootAsMessage(new CheckedByteBuffer(metadata));
  const kind = message.headerType();
  if (kind === fb.MessageHeader.Schema)
    return { schema: parseSchema(required(message.header(new fb.Schema()))), bodyLength: 0 };
  if (kind === fb.MessageHeader.RecordBatch)
    return batchMessage(message, required(message.header(new fb.RecordBatch())));
  check(kind === fb.MessageHeader.DictionaryBatch, 'a message is of no known kind');
  const batch: fb.DictionaryBatch = required(message.header(new fb.DictionaryBatch()));
  return {
    ...batchMessage(message, required(batch.data())),
    dictionary: { id: batch.id(), isDelta: batch.isDelta() },
  };
}

function batchMessage(message: fb.Message, batch: fb.RecordBatch): BatchMessage {
  const rowCount = (length: bigint): number => {
    check(length <= MAX_ROWS, INVALID_METADATA);
    return sizeOf(length);
  };
  const header = {
    length: rowCount(batch.length()),
    nodes: vectorOf(batch.nodesLength(), (at) => batch.nodes(at)).map((node) => ({
      length: rowCount(node.length()),
      nullCount: Number(node.nullCount()),
    })),
    buffers: vectorOf(batch.buffersLength(), (at) => batch.buffers(at)).map((buffer) => ({
      offset: sizeOf(buffer.offset()),
      length: sizeOf(buffer.length()),
    })),
    variadicBufferCounts: vectorOf(batch.variadicBufferCountsLength(), (at) =>
      sizeOf(batch.variadicBufferCounts(at)),
    ),
    codec: batch.compression()?.codec(),
    isBeforeV5: message.version() < fb.MetadataVersion.V5,
  };
  const bodyLength = sizeOf(message.bodyLength());
  let end = 0;
  for (const { offset, length } of inBodyOrder(header.buffers)) {
    check(offset >= end, 'the buffers of a batch overlap');
    end = offset + length;
  }
  check(
    end <= bodyLength && bodyLength <= end + MAX_PADDING_BYTES,
    'the buffers of a batch do not match its size',
  );
  return { header, bodyLength };
}

/** The buffers that are not empty, sorted by their offsets. */
export function inBodyOrder(buffers: readonly BufferRange[]): BufferRange[] {
  return buffers.filter(({ length }) => length > 0).sort((a, b) => a.offset - b.offset);
}

/** The messages of a stream that is in memory, each with its body. */
export function* messagesIn(stream: Buffer): Generator<[message: Message, body: Buffer]> {
  for (let position = 0; position < stream.length; ) {
    const { offset, length } = metadataRange(stream.subarray(position));
    if (length === 0) return;
    const bodyStart = position + offset + length;
    check(bodyStart <= stream.length, CUT_SHORT);
    const message = parseMessage(stream.subarray(position + offset, bodyStart));
    position = bodyStart + message.bodyLength;
    check(position <= stream.length, CUT_SHORT);
    yield [message, stream.subarray(bodyStart, position)];
  }
}

/** The schema that a stream's first message must hold. */
export function schemaIn(message: Message | undefined): ArrowSchema {
  check(message && 'schema' in message, 'it does not start with a schema');
  return message.schema;
}
