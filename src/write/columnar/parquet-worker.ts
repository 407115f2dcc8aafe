// The thread that encodes Parquet for `writeParquet`.
import { on } from 'node:events';
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { encodeParquet, type WorkerMessage } from '../../io/parquet-encoder.js';

const port = parentPort as MessagePort;
const batches = on(port, 'message');

async function send(message: WorkerMessage): Promise<void> {
  port.postMessage(message, typeof message === 'string' ? [] : [message.buffer as ArrayBuffer]);
}

async function nextBatch(): Promise<Uint8Array<ArrayBuffer> | undefined> {
  await send('next');
  const [batch] = (await batches.next()).value;
  return batch ?? undefined;
}

// A rejection reaches the main thread as the worker's "error" event.
encodeParquet(nextBatch, workerData, send).then(() => send('done'));
