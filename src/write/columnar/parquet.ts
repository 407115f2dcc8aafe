import * as arrow from 'apache-arrow';
import type { RecordBatch, Table } from 'parquet-wasm';
import { DataError } from '../../errors/errors.js';
import type { Warn } from '../../errors/warnings.js';
import type { Frame } from '../../frame/frame.js';
import type { Sink } from '../../io/buffered-writer.js';
import { outOfMemory } from '../../wasm/arena.js';
import { arrowSchema, recordBatch } from './record-batches.js';
import { sparkMetadata } from './spark.js';
import { storable } from './storable.js';

/** A row group is held in memory until it is complete. */
const GROUP_ROWS = 128 * 1024;
const GROUP_BYTES = 32 * 1024 * 1024;
/**
 * A column is written plainly once its dictionary passes this size. With the default of 1 MiB, hashing the columns
 * that hardly repeat takes most of the writer's time, and saves few bytes after compression.
 */
const DICTIONARY_BYTES = 64 * 1024;

/** The package reads its WebAssembly from a file beside it, which a bundler does not copy. */
async function loadParquetWasm(): Promise<typeof import('parquet-wasm')> {
  try {
    return await import('parquet-wasm');
  } catch (error) {
    if (error instanceof RangeError) throw outOfMemory(error);
    const { code = '', message } = error as NodeJS.ErrnoException;
    // Bundled as an ES module, the package fails even sooner, at its first use of `require` or `__dirname`.
    if (!/^(?:ENOENT|(?:ERR_)?MODULE_NOT_FOUND)$/.test(code) && !/Dynamic require|__dirname/.test(message))
      throw error;
    throw new DataError(
      'writing Parquet needs the files of the package parquet-wasm; install it, and if todict is bundled, leave it external',
      { cause: error },
    );
  }
}

export async function writeParquet(given: Frame, sink: Sink, warn: Warn): Promise<void> {
  const parquet = await loadParquetWasm();
  const frame = await storable(given, 'parquet', warn);
  const schema = arrowSchema(frame);
  const tableOf = (batches: arrow.RecordBatch[]): Table =>
    parquet.Table.fromIPCStream(
      arrow.RecordBatchStreamWriter.writeAll(new arrow.Table(schema, batches)).toUint8Array(true),
    );
  const properties = new parquet.WriterPropertiesBuilder()
    .setCompression(parquet.Compression.SNAPPY)
    .setMaxRowGroupSize(GROUP_ROWS)
    .setMaxRowGroupBytes(GROUP_BYTES)
    .setDictionaryPageSizeLimit(DICTIONARY_BYTES)
    .setKeyValueMetadata(new Map([...schema.metadata, ...sparkMetadata(frame.fields)]))
    .build();

  const batches = frame.batches()[Symbol.asyncIterator]();
  try {
    let next = await batches.next();
    // The streaming writer learns the schema from its first batch.
    if (next.done) return await sink.write(parquet.writeParquet(tableOf([]), properties));
    if (frame.fields.length === 0) throw new DataError('Parquet cannot hold rows that have no columns');

    // parquet-wasm does not pass on an error of its input, so an error ends the input and is thrown afterwards.
    let failure: { error: unknown } | undefined;
    const input = new ReadableStream<RecordBatch>(
      {
        async pull(controller): Promise<void> {
          try {
            if (next.done) return controller.close();
            const table = tableOf([recordBatch(schema, next.value)]);
            controller.enqueue(table.recordBatch(0) as RecordBatch);
            table.free();
            next = await batches.next();
          } catch (error) {
            failure = { error };
            controller.close();
          }
        },
      },
      { highWaterMark: 0 },
    );
    try {
      for await (const chunk of await parquet.transformParquetStream(input, properties))
        if (!failure) await sink.write(chunk);
    } catch (error) {
      failure ??= { error };
    }
    if (failure) throw failure.error;
  } finally {
    await batches.return?.();
  }
}
