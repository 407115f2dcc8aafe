import { on } from 'node:events';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import type { Batch } from '../../frame/frame.js';
import { readStream } from '../arrow/ipc.js';
import { BATCH_ROWS } from '../columnar/table.js';
import type { Source } from '../source/source.js';
import { compressedSize, excerptOf } from './excerpt.js';
import type { Element, RowGroup } from './footer.js';

/** Below both of these, a file is decoded whole, sooner than a worker thread could start. */
const SMALL_BYTES = 1024 * 1024;
const SMALL_VALUES = 500_000;

/** What the worker is sent: a file of one row group, or leave to send one more batch. */
export type Request = Uint8Array<ArrayBuffer> | 'more';
/** What it sends back: a batch as an Arrow stream, or that the row group is done. */
export type Reply = Uint8Array | 'done';

/** The physical values of any columns, decoded by parquet-wasm. */
export async function* parquetWasmBatches(
  source: Source,
  columns: readonly Element[],
  groups: readonly RowGroup[],
): AsyncGenerator<Batch> {
  const bytes = groups.reduce((sum, group) => sum + compressedSize(columns, group), 0);
  const values = groups.flatMap((group) => group.chunks).reduce((sum, chunk) => sum + chunk.valueCount, 0);
  const decoder = bytes < SMALL_BYTES && values < SMALL_VALUES ? decodedHere : decodedInWorker;
  for await (const stream of decoder(groups.map((group) => () => excerptOf(source, columns, group))))
    yield* readStream(stream).batches;
}

type Excerpts = readonly (() => Promise<Uint8Array<ArrayBuffer>>)[];

async function* decodedHere(excerpts: Excerpts): AsyncGenerator<Uint8Array> {
  const { readParquet } = await import('parquet-wasm');
  for (const excerpt of excerpts)
    yield readParquet(await excerpt(), { batchSize: BATCH_ROWS }).intoIPCStream();
}

/**
 * Decoding a batch at a time is asynchronous in parquet-wasm, and a panic there escapes every `try`. In a worker
 * it becomes an event, and the decoding also gets a core of its own.
 */
async function* decodedInWorker(excerpts: Excerpts): AsyncGenerator<Uint8Array> {
  const worker = new Worker(join(import.meta.dirname, 'parquet-worker.cjs'), { execArgv: [], stderr: true });
  const replies = on(worker, 'message') as AsyncIterableIterator<[Reply]>;
  const send = async (at: number): Promise<void> => {
    const file = await excerpts[at]?.();
    if (file) worker.postMessage(file satisfies Request, [file.buffer]);
  };
  try {
    await send(0);
    for (const at of excerpts.keys()) {
      await send(at + 1);
      for (
        let [reply] = (await replies.next()).value;
        reply !== 'done';
        [reply] = (await replies.next()).value
      ) {
        worker.postMessage('more' satisfies Request);
        yield reply;
      }
    }
  } finally {
    worker.on('error', () => {});
    await worker.terminate();
  }
}
