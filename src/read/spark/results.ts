import { DataError } from '../../errors/errors.js';
import { Operation } from './operation.js';
import { decode, type ExecutePlanResponse, type Plan } from './protocol.js';
import { ReadAhead } from './read-ahead.js';
import type { Session } from './session.js';

/** How long the server keeps an operation to which no client is attached. */
const DETACHED_TIMEOUT = 'spark.connect.execute.manager.detachedTimeout';
const DEFAULT_DETACHED_TIMEOUT_MS = 5 * 60_000;
const UNIT_MS: Readonly<Record<string, number>> = { '': 1, ms: 1, s: 1000, m: 60_000, min: 60_000 };

/** A whole Arrow IPC stream, and the number of rows that the server says it holds. */
export interface ArrowBatch {
  readonly data: Uint8Array;
  readonly rowCount: number;
}

/** Runs a plan, and releases it on the server however the reading ends. */
export async function* responsesOf(
  session: Session,
  plan: Plan,
  detachedTimeoutMs = DEFAULT_DETACHED_TIMEOUT_MS,
): AsyncGenerator<ExecutePlanResponse> {
  const operation = new Operation(session, plan);
  // Almost two intervals can pass before the end of a stream is seen, which leaves a third to spare.
  const messages = new ReadAhead(operation.responses(), detachedTimeoutMs / 3);
  try {
    for await (const message of messages) yield decode('ExecutePlanResponse', message);
  } finally {
    messages.close();
    await operation.release();
  }
}

/** The server's setting, or undefined if it is hidden or no shorter than the default. */
export async function detachedTimeoutMs(session: Session): Promise<number | undefined> {
  const setting = (await session.optionalSetting(DETACHED_TIMEOUT)) ?? '';
  const [, count, unit] = /^(\d+)(ms|s|min|m|)$/.exec(setting.trim().toLowerCase()) ?? [];
  const ms = Number(count) * UNIT_MS[unit];
  return ms > 0 && ms < DEFAULT_DETACHED_TIMEOUT_MS ? ms : undefined;
}

/** Joins the chunks of each batch, and checks that no chunk or batch is missing or repeated. */
export async function* arrowBatchesOf(
  responses: AsyncIterable<ExecutePlanResponse> | Iterable<ExecutePlanResponse>,
): AsyncGenerator<ArrowBatch> {
  let chunks: Uint8Array[] = [];
  let rowsBefore = 0;
  for await (const { arrowBatch } of responses) {
    if (!arrowBatch) continue;
    const { data = new Uint8Array(), rowCount = 0, startOffset = rowsBefore } = arrowBatch;
    const { chunkIndex = 0, numChunksInBatch = 1 } = arrowBatch;
    if (startOffset !== rowsBefore)
      throw new DataError(
        `Spark sent a batch that starts after ${startOffset} rows, not after ${rowsBefore}`,
      );
    if (chunkIndex !== chunks.length)
      throw new DataError(`Spark sent chunk ${chunkIndex} of a batch instead of chunk ${chunks.length}`);
    if (chunks.push(data) < numChunksInBatch) continue;
    yield { data: chunks.length === 1 ? data : Buffer.concat(chunks), rowCount };
    chunks = [];
    rowsBefore += rowCount;
  }
  if (chunks.length > 0) throw new DataError('Spark ended the result in the middle of a batch');
}
