import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { DataError } from '../../errors/errors.js';
import { decode, type Plan } from './protocol.js';
import { MAX_RETRIES } from './retry.js';
import { RpcError } from './rpc-error.js';
import type { Session } from './session.js';

/** Spark splits a larger Arrow batch into chunks, so that a lost connection takes little with it. */
const CHUNK_BYTES = 512 * 1024;
/** Only a reattachable operation outlives its connection, and says when its result is complete. */
const REQUEST_OPTIONS = [
  { reattachOptions: { reattachable: true } },
  { resultChunkingOptions: { allowArrowBatchChunking: true, preferredArrowChunkSize: CHUNK_BYTES } },
];
/** A call for every response would cost more than reading the responses does. */
const ACKNOWLEDGE_PAUSE_MS = 200;
/** Spark ends a stream with no response in it only after a long wait. One that ends sooner would do so for ever. */
const MIN_EMPTY_STREAM_MS = 500;

/** One run of a plan, whose responses each arrive once and in order, however often the stream breaks. */
export class Operation {
  private readonly operationId = randomUUID();
  private readonly released = new AbortController();
  private lastResponseId: string | undefined;
  private responseCount = 0;
  private isAcknowledging = false;
  private releasing: Promise<void> | undefined;

  constructor(
    private readonly session: Session,
    private readonly plan: Plan,
  ) {
    session.operations.add(this);
  }

  /** Yields each ExecutePlanResponse still encoded, which is how it can be spooled. */
  async *responses(): AsyncGenerator<Buffer> {
    let sendsPlan = true;
    let retries = 0;
    for (;;) {
      const began = performance.now();
      const countBefore = this.responseCount;
      try {
        if (yield* this.attach(sendsPlan)) return;
        // The server ends each stream after two minutes or a gigabyte, and expects the client to reattach.
        if (this.responseCount === countBefore && performance.now() - began < MIN_EMPTY_STREAM_MS)
          throw new DataError(
            `Spark at ${this.session.address.endpoint} ended the result before it was complete`,
          );
        sendsPlan = false;
        retries = 0;
      } catch (error) {
        if (this.responseCount > countBefore) retries = 0;
        sendsPlan = await this.recover(error, sendsPlan, retries++);
      }
    }
  }

  /** Stops the work on the server, and frees its result. */
  release(): Promise<void> {
    this.released.abort(new DataError('the Spark operation was cancelled'));
    this.releasing ??= this.session
      .release('ReleaseExecute', { operationId: this.operationId, releaseAll: {} })
      .finally(() => this.session.operations.delete(this));
    return this.releasing;
  }

  /** Reads one stream to its end, and returns whether the result is complete. */
  private async *attach(sendsPlan: boolean): AsyncGenerator<Buffer, boolean> {
    const { session, operationId, plan, lastResponseId } = this;
    const { signal } = this.released;
    signal.throwIfAborted();
    const stream = sendsPlan
      ? session.stream('ExecutePlan', { operationId, plan, requestOptions: REQUEST_OPTIONS }, signal)
      : session.stream('ReattachExecute', { operationId, lastResponseId }, signal);
    for await (const bytes of stream) {
      signal.throwIfAborted();
      session.onRead(bytes.length);
      const response = decode('ExecutePlanResponse', bytes);
      session.verify(response);
      this.responseCount++;
      this.lastResponseId = response.responseId;
      if (!response.resultComplete) void this.acknowledge();
      yield bytes;
      if (response.resultComplete) return true;
    }
    return false;
  }

  /**
   * Waits until it is time to try again, and returns whether to send the plan. A broken ExecutePlan may have reached
   * the server, so the plan is sent again only after a reattach has found that the session has no such operation.
   */
  private async recover(error: unknown, sentPlan: boolean, retries: number): Promise<boolean> {
    if (error instanceof RpcError && this.responseCount === 0 && retries < MAX_RETRIES) {
      if (!sentPlan && error.hasErrorClass('INVALID_HANDLE.OPERATION_NOT_FOUND')) return true;
      // The first request was only delayed, and got there before the second.
      if (sentPlan && error.hasErrorClass('INVALID_HANDLE.OPERATION_ALREADY_EXISTS')) return false;
    }
    await this.session.backOff(error, retries, this.released.signal, 'the result is incomplete: lost');
    return false;
  }

  /** Lets the server drop the responses that have arrived. Each call covers all the responses before it. */
  private async acknowledge(): Promise<void> {
    if (this.isAcknowledging) return;
    this.isAcknowledging = true;
    let responseId: string | undefined;
    while (responseId !== this.lastResponseId && !this.released.signal.aborted) {
      responseId = this.lastResponseId;
      await this.session.attempt('ReleaseExecute', {
        operationId: this.operationId,
        releaseUntil: { responseId },
      });
      await sleep(ACKNOWLEDGE_PAUSE_MS, undefined, { ref: false });
    }
    this.isAcknowledging = false;
  }
}
