import { randomUUID } from 'node:crypto';
import { userInfo } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { DataError } from '../../errors/errors.js';
import { errorCode } from '../../io/system-errors.js';
import type { Address } from './address.js';
import { Channel } from './channel.js';
import { dataErrorOf } from './messages.js';
import { decode, encode, type SessionIds, type StreamingMethod, type UnaryMethod } from './protocol.js';
import { retryDelayMs } from './retry.js';
import { RpcError } from './rpc-error.js';

/** The time allowed for a call that the result does not depend on. */
const OPTIONAL_CALL_MS = 2000;

/** A session on a Spark Connect server. It signs each request, and checks that each response is its own. */
export class Session {
  /** What `close` must release before the session itself. */
  readonly operations = new Set<{ release(): Promise<void> }>();
  private readonly channel: Channel;
  private readonly sessionId: string;
  private readonly userId: string;
  private readonly closed = new AbortController();
  private serverSideSessionId: string | undefined;
  private hasAnswered = false;
  private closing: Promise<void> | undefined;

  constructor(
    readonly address: Address,
    readonly onRead: (bytes: number) => void,
  ) {
    this.channel = new Channel(address);
    this.sessionId = address.sessionId ?? randomUUID();
    this.userId = address.userId ?? localUser();
  }

  /** The values of some settings. The first call also makes the session on the server. */
  async settings(keys: readonly string[]): Promise<(string | undefined)[]> {
    for (let retries = 0; ; retries++) {
      try {
        const answer = await this.call('Config', { operation: { get: { keys } } });
        const { pairs, ...ids } = decode('ConfigResponse', answer);
        this.verify(ids);
        return keys.map((key) => pairs.find((pair) => pair.key === key)?.value);
      } catch (error) {
        await this.backOff(error, retries, this.closed.signal, 'cannot reach');
      }
    }
  }

  /** The value of a setting that some servers do not have, or do not show. */
  async optionalSetting(key: string): Promise<string | undefined> {
    const answer = await this.attempt('Config', { operation: { get: { keys: [key] } } });
    if (answer instanceof RpcError) return undefined;
    return decode('ConfigResponse', answer).pairs.find((pair) => pair.key === key)?.value;
  }

  stream(method: StreamingMethod, request: object, signal: AbortSignal): AsyncGenerator<Buffer> {
    this.closed.signal.throwIfAborted();
    return this.channel.stream(method, this.signed(method, request), signal);
  }

  /** Makes a call that the result does not depend on, and so returns its error instead of throwing it. */
  async attempt(method: UnaryMethod, request: object): Promise<Buffer | RpcError> {
    try {
      return await this.call(method, request, OPTIONAL_CALL_MS);
    } catch (error) {
      if (error instanceof RpcError) return error;
      throw error;
    }
  }

  /** Tries twice and no more, because in the end the server drops what was abandoned. */
  async release(method: 'ReleaseExecute' | 'ReleaseSession', request: object): Promise<void> {
    const answer = await this.attempt(method, request);
    if (!(answer instanceof RpcError && answer.isTransportFailure)) return;
    this.channel.reconnect();
    await this.attempt(method, request);
  }

  verify({ sessionId, serverSideSessionId }: SessionIds): void {
    const { endpoint } = this.address;
    if (sessionId !== undefined && sessionId !== this.sessionId)
      throw new DataError(`Spark at ${endpoint} answered for another session`);
    this.hasAnswered = true;
    this.serverSideSessionId ??= serverSideSessionId;
    if (serverSideSessionId !== undefined && serverSideSessionId !== this.serverSideSessionId)
      throw new DataError(`Spark at ${endpoint} lost the session, as it does when it restarts`);
  }

  /** Waits until a failed call may be made again. If it may not, throws the error that the user should see. */
  async backOff(error: unknown, retries: number, signal: AbortSignal, whenLost: string): Promise<void> {
    signal.throwIfAborted();
    if (!(error instanceof RpcError)) throw error;
    const delay = retryDelayMs(error, retries, this.hasAnswered);
    if (delay === undefined)
      throw dataErrorOf(
        error,
        await this.wholeMessages(error),
        `${whenLost} Spark at ${this.address.endpoint}`,
      );
    await sleep(delay, undefined, { signal });
    this.channel.reconnect();
  }

  close(): Promise<void> {
    this.closing ??= this.releaseAll().finally(() => this.channel.close());
    return this.closing;
  }

  private async releaseAll(): Promise<void> {
    this.closed.abort(new DataError('the Spark session was closed'));
    await Promise.all([...this.operations].map((operation) => operation.release()));
    // A session that the address named belongs to someone else too.
    const isOurs = this.address.sessionId === undefined;
    if (isOurs && (this.hasAnswered || this.channel.isConnected)) await this.release('ReleaseSession', {});
  }

  /** The messages of an error and of its causes. A gRPC status has room for only the start of the first. */
  private async wholeMessages({ errorId }: RpcError): Promise<string[]> {
    if (errorId === undefined) return [];
    const answer = await this.attempt('FetchErrorDetails', { errorId });
    if (answer instanceof RpcError) return [];
    const { errors } = decode('FetchErrorDetailsResponse', answer);
    return errors.flatMap(({ message }) => (message ? this.channel.redact(message) : []));
  }

  private call(method: UnaryMethod, request: object, timeoutMs?: number): Promise<Buffer> {
    return this.channel.unary(method, this.signed(method, request), timeoutMs);
  }

  private signed(method: StreamingMethod | UnaryMethod, request: object): Buffer {
    return encode(`${method}Request`, {
      sessionId: this.sessionId,
      serverSideSessionId: this.serverSideSessionId,
      userContext: { userId: this.userId },
      clientType: this.address.userAgent ?? 'todict',
      ...request,
    });
  }
}

function localUser(): string {
  try {
    return userInfo().username;
  } catch (error) {
    // A container's user may have no entry in the password file.
    if (errorCode(error) === 'ERR_SYSTEM_ERROR') return '';
    throw error;
  }
}
