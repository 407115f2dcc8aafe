// Turns Arrow into Parquet with parquet-wasm. This runs in a worker thread, or in the main one.
import type { RecordBatch, Table } from 'parquet-wasm';

/** A row group is held in memory until it is complete. */
const GROUP_ROWS = 128 * 1024;
const GROUP_BYTES = 32 * 1024 * 1024;
/**
 * A column is written plainly once its dictionary passes this size. With the default of 1 MiB, hashing the columns
 * that hardly repeat takes most of the writer's time, and saves few bytes after compression.
 */
const DICTIONARY_BYTES = 32 * 1024;

/** Gives an IPC stream of one record batch, or undefined at the end. A table with no rows is one stream with none. */
type NextBatch = () => Promise<Uint8Array<ArrayBuffer> | undefined>;

export type Encoder = (
  next: NextBatch,
  metadata: Map<string, string>,
  write: (bytes: Uint8Array) => Promise<void>,
) => Promise<void>;

/** What the worker sends: some of the file, a request for a batch, or that the file is complete. */
export type WorkerMessage = Uint8Array | 'next' | 'done';

export const encodeParquet: Encoder = async (next, metadata, write) => {
  const parquet = await import('parquet-wasm');
  const properties = new parquet.WriterPropertiesBuilder()
    .setCompression(parquet.Compression.SNAPPY)
    .setMaxRowGroupSize(GROUP_ROWS)
    .setMaxRowGroupBytes(GROUP_BYTES)
    .setDictionaryPageSizeLimit(DICTIONARY_BYTES)
    .setKeyValueMetadata(metadata)
    .build();
  const nextTable = async (): Promise<Table | undefined> => {
    const stream = await next();
    return stream && parquet.Table.fromIPCStream(stream);
  };
  let first = await nextTable();
  // The streaming writer learns the schema from its first batch, so it cannot write a table that has none.
  if (first?.numBatches === 0) return write(parquet.writeParquet(first, properties));

  // parquet-wasm does not pass on an error of its input, so an error ends the input and is thrown afterwards.
  let failure: { error: unknown } | undefined;
  const pull = async (controller: ReadableStreamDefaultController<RecordBatch>): Promise<void> => {
    try {
      const table = first ?? (await nextTable());
      first = undefined;
      if (!table) return controller.close();
      controller.enqueue(table.recordBatch(0) as RecordBatch);
      table.free();
    } catch (error) {
      failure = { error };
      controller.close();
    }
  };
  try {
    const input = new ReadableStream<RecordBatch>({ pull }, { highWaterMark: 0 });
    for await (const chunk of await parquet.transformParquetStream(input, properties))
      if (!failure) await write(chunk);
  } catch (error) {
    failure ??= { error };
  }
  if (failure) throw failure.error;
};
