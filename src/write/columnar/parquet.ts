import * as arrow from 'apache-arrow';
import * as parquet from 'parquet-wasm';
import { DataError } from '../../errors/errors.js';
import type { Warn } from '../../errors/warnings.js';
import type { Frame } from '../../frame/frame.js';
import type { Sink } from '../../io/buffered-writer.js';
import { arrowSchema, recordBatch } from './record-batches.js';
import { storable } from './storable.js';

/** A row group is held in memory until it is complete. */
const GROUP_ROWS = 128 * 1024;
const GROUP_BYTES = 32 * 1024 * 1024;

export async function writeParquet(given: Frame, sink: Sink, warn: Warn): Promise<void> {
  const frame = await storable(given, 'parquet', warn);
  const schema = arrowSchema(frame);
  const tableOf = (batches: arrow.RecordBatch[]): parquet.Table =>
    parquet.Table.fromIPCStream(
      arrow.RecordBatchStreamWriter.writeAll(new arrow.Table(schema, batches)).toUint8Array(true),
    );
  const properties = new parquet.WriterPropertiesBuilder()
    .setCompression(parquet.Compression.SNAPPY)
    .setMaxRowGroupSize(GROUP_ROWS)
    .setMaxRowGroupBytes(GROUP_BYTES)
    .setKeyValueMetadata(schema.metadata)
    .build();

  const batches = frame.batches()[Symbol.asyncIterator]();
  try {
    let next = await batches.next();
    // The streaming writer learns the schema from its first batch.
    if (next.done) return await sink.write(parquet.writeParquet(tableOf([]), properties));
    if (frame.fields.length === 0) throw new DataError('Parquet cannot hold rows that have no columns');

    // parquet-wasm does not pass on the errors of its input, so one ends the input and is thrown here instead.
    let failure: { error: unknown } | undefined;
    const input = new ReadableStream<parquet.RecordBatch>(
      {
        async pull(controller): Promise<void> {
          try {
            if (next.done) return controller.close();
            const table = tableOf([recordBatch(schema, next.value)]);
            controller.enqueue(table.recordBatch(0) as parquet.RecordBatch);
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
