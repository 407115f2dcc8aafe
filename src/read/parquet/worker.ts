// The thread that `decodedInWorker` starts.
import { type MessagePort, parentPort } from 'node:worker_threads';
import { ParquetFile, type RecordBatch } from 'parquet-wasm';
import { BATCH_ROWS } from '../columnar/table.js';
import type { Reply, Request } from './library.js';

const BATCHES_AHEAD = 4;

const port = parentPort as MessagePort;
let allowance = BATCHES_AHEAD;
let wake = (): void => {};
let work = Promise.resolve();

async function decode(bytes: Uint8Array<ArrayBuffer>): Promise<void> {
  const file = await ParquetFile.fromFile(new Blob([bytes]));
  const batches = (await file.stream({
    batchSize: BATCH_ROWS,
    concurrency: 1,
  })) as AsyncIterable<RecordBatch>;
  for await (const batch of batches) {
    const stream = batch.intoIPCStream();
    if (--allowance < 0) await new Promise<void>((resolve) => (wake = resolve));
    port.postMessage(stream satisfies Reply, [stream.buffer as ArrayBuffer]);
  }
  file.free();
  port.postMessage('done' satisfies Reply);
}

port.on('message', (request: Request) => {
  if (request !== 'more') work = work.then(() => decode(request));
  else if (++allowance === 0) wake();
});
