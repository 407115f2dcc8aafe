import { on } from 'node:events';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import * as arrow from 'apache-arrow';
import { DataError } from '../../errors/errors.js';
import type { Warn } from '../../errors/warnings.js';
import type { Frame } from '../../frame/frame.js';
import type { Sink } from '../../io/buffered-writer.js';
import { type Encoder, encodeParquet, type WorkerMessage } from '../../io/parquet-encoder.js';
import { Arena, outOfMemory } from '../../wasm/arena.js';
import { arrowSchema, recordBatch } from './record-batches.js';
import { sparkMetadata } from './spark.js';
import { storable } from './storable.js';

/** A table with fewer bytes than this is encoded sooner than a worker thread could start. */
const MIN_WORKER_BYTES = 4 * 1024 * 1024;
const BATCHES_AHEAD = 4;

export async function writeParquet(given: Frame, sink: Sink, warn: Warn): Promise<void> {
  const frame = await storable(given, 'parquet', warn);
  const schema = arrowSchema(frame);
  const streams = ipcStreams(frame, schema);
  try {
    const waiting: Uint8Array<ArrayBuffer>[] = [];
    let size = 0;
    while (size < MIN_WORKER_BYTES) {
      const { done, value } = await streams.next();
      if (done) break;
      waiting.push(value);
      size += value.length;
    }
    const workerPath = size < MIN_WORKER_BYTES ? undefined : usableWorkerPath();
    await (workerPath ? encoderInWorker(workerPath) : encodeParquet)(
      async () => waiting.shift() ?? (await streams.next()).value,
      new Map([...schema.metadata, ...sparkMetadata(frame.fields)]),
      (bytes) => sink.write(bytes),
    );
  } catch (error) {
    throw explained(error);
  } finally {
    await streams.return(undefined);
  }
}

/** Each batch as an IPC stream of its own, which is the form that parquet-wasm takes. */
async function* ipcStreams(
  frame: Frame,
  schema: arrow.Schema,
): AsyncGenerator<Uint8Array<ArrayBuffer>, undefined> {
  const streamOf = (...batches: arrow.RecordBatch[]): Uint8Array<ArrayBuffer> => {
    const writer = new arrow.RecordBatchStreamWriter().reset(undefined, schema);
    for (const batch of batches) writer.write(batch);
    return writer.finish().toUint8Array(true) as Uint8Array<ArrayBuffer>;
  };
  let isEmpty = true;
  for await (const batch of frame.batches()) {
    if (batch.length === 0) continue;
    if (frame.fields.length === 0) throw new DataError('Parquet cannot hold rows that have no columns');
    isEmpty = false;
    yield streamOf(recordBatch(schema, batch));
  }
  if (isEmpty) yield streamOf();
}

/** An application that bundles todict has no worker file, and a limit on address space may not allow a thread. */
function usableWorkerPath(): string | undefined {
  // Only the CommonJS builds have `__dirname`. With `import.meta` here, an application's bundler would warn.
  if (typeof __dirname !== 'string' || Number.isFinite(Arena.addressSpaceLimit)) return undefined;
  const path = join(__dirname, 'parquet-worker.cjs');
  return existsSync(path) ? path : undefined;
}

/** Encoding takes about as long as reading and converting, so it gets a thread of its own. */
function encoderInWorker(path: string): Encoder {
  return async (next, metadata, write) => {
    const worker = new Worker(path, { workerData: metadata, execArgv: [] });
    const messages = on(worker, 'message') as AsyncIterable<[WorkerMessage]>;
    const sendBatch = async (): Promise<void> => {
      const stream = await next();
      worker.postMessage(stream ?? null, stream ? [stream.buffer] : []);
    };
    try {
      for (let sent = 0; sent < BATCHES_AHEAD; sent++) await sendBatch();
      for await (const [message] of messages) {
        if (message === 'done') break;
        await (message === 'next' ? sendBatch() : write(message));
      }
    } finally {
      worker.on('error', () => {});
      await worker.terminate();
    }
  };
}

/** Says why parquet-wasm could not be loaded. Any other error is returned as it is. */
function explained(error: unknown): unknown {
  if (!(error instanceof Error) || error instanceof DataError) return error;
  if (error instanceof RangeError && /WebAssembly/.test(error.message)) return outOfMemory(error);
  // The package reads its WebAssembly from a file beside it. Bundled as an ES module, it fails before it gets there.
  if (!/parquet[-_]wasm|^Dynamic require of|^__dirname is not defined/.test(error.message)) return error;
  return new DataError(
    'writing Parquet needs the files of the package parquet-wasm; install it, and if todict is bundled, leave it external',
    { cause: error },
  );
}
