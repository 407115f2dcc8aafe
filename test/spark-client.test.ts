import { inspect } from 'node:util';
import { status } from '@grpc/grpc-js';
import { describe, expect, test, vi } from 'vitest';
import { read } from '../src/index.js';
import { parseAddress } from '../src/read/spark/address.js';
import { ReadAhead } from '../src/read/spark/read-ahead.js';
import { detachedTimeoutMs } from '../src/read/spark/results.js';
import { retryDelayMs } from '../src/read/spark/retry.js';
import { RpcError } from '../src/read/spark/rpc-error.js';
import { Session } from '../src/read/spark/session.js';
import { arrowOf, batch, COMPLETE, failure, mockSpark } from './support/spark-mock.js';

const LOST = failure('UNAVAILABLE', 'upstream connect error');
const NOT_FOUND = failure('INTERNAL', '[INVALID_HANDLE.OPERATION_NOT_FOUND] The handle is invalid.');
const ONE_ROW = [batch('a', [1]), COMPLETE];

const numbersOf = async (address, options = { table: 't' }) =>
  (await read(address, options).toDict('list')).n;
const errorOf = (address, options) => numbersOf(address, options).then(expect.unreachable, (error) => error);
const streamsOf = (spark) =>
  spark.callsOf('ExecutePlan', 'ReattachExecute').map((call) => call.lastResponseId ?? call.method);

describe('reattaching', () => {
  test.each([
    ['an end without a complete result', []],
    ['UNAVAILABLE', [LOST]],
    ["a gateway's deadline", [failure('DEADLINE_EXCEEDED', 'stream timeout')]],
    ['a disconnected cursor', [failure('INTERNAL', '[INVALID_CURSOR.DISCONNECTED] The cursor is invalid.')]],
    ['RetryInfo', [failure('RESOURCE_EXHAUSTED', 'busy', { RetryInfo: { retryDelay: { nanos: 1e6 } } })]],
    ['RetryInfo with no delay', [failure('ABORTED', 'busy', { RetryInfo: {} })]],
  ])('goes on from the last response after %s', async (_, ending) => {
    const spark = await mockSpark([
      [batch('a', [1]), batch('b', [2]), ...ending],
      [batch('c', [3]), COMPLETE],
    ]);
    expect(await numbersOf(spark.address)).toEqual([1, 2, 3]);
    expect(streamsOf(spark)).toEqual(['ExecutePlan', 'b']);
  });

  test('does not send again a statement that the server has', async () => {
    const result = [{ responseId: 'r', sqlResult: { relation: Buffer.from([18, 0]) } }, COMPLETE];
    const spark = await mockSpark([[LOST], result, ONE_ROW]);
    expect(await numbersOf(spark.address, { sql: 'insert into t values (1)' })).toEqual([1]);
    expect(spark.callsOf('ExecutePlan').filter(({ plan }) => plan.command)).toHaveLength(1);
  });

  test('sends again, under the same id, a plan that the server never saw', async () => {
    const raced = failure('INTERNAL', '[INVALID_HANDLE.OPERATION_ALREADY_EXISTS] The handle is invalid.');
    const spark = await mockSpark([[LOST], [NOT_FOUND], [raced], ONE_ROW]);
    expect(await numbersOf(spark.address)).toEqual([1]);
    expect(streamsOf(spark)).toEqual(['ExecutePlan', 'ReattachExecute', 'ExecutePlan', 'ReattachExecute']);
    const calls = spark.callsOf('ExecutePlan', 'ReattachExecute');
    expect(new Set(calls.map(({ operationId }) => operationId)).size).toBe(1);
  });

  test.each([
    ['an operation that has answered', [batch('a', [1]), LOST], NOT_FOUND],
    ['a session', [LOST], failure('INTERNAL', '[INVALID_HANDLE.SESSION_NOT_FOUND] The handle is invalid.')],
  ])('fails when the server has forgotten %s', async (_, first, error) => {
    const spark = await mockSpark([first, [error]]);
    expect((await errorOf(spark.address)).message).toBe(`Spark: ${error.message}`);
    expect(spark.callsOf('ExecutePlan')).toHaveLength(1);
  });

  test("is not set off by an error class in the user's text", async () => {
    const error = failure('INTERNAL', '[USER_RAISED_EXCEPTION] [INVALID_CURSOR.DISCONNECTED]');
    const spark = await mockSpark([[error]]);
    expect((await errorOf(spark.address)).message).toContain('USER_RAISED_EXCEPTION');
    expect(streamsOf(spark)).toEqual(['ExecutePlan']);
  });

  test('stops when the server keeps ending the stream at once', async () => {
    const spark = await mockSpark([[batch('a', [1])], []]);
    expect((await errorOf(spark.address)).message).toMatch(/ended the result before it was complete/);
  });

  test('retries the first call', async () => {
    const answers = [LOST, LOST];
    const spark = await mockSpark([ONE_ROW], { Config: () => answers.shift() });
    expect(await numbersOf(spark.address)).toEqual([1]);
  });
});

describe('back-off', () => {
  function delaysOf(error, hasAnswered = true) {
    const delays = Array.from({ length: 100 }, (_, retries) => retryDelayMs(error, retries, hasAnswered));
    return delays.filter((delay) => delay !== undefined);
  }
  const seconds = (delays) => Math.round(delays.reduce((sum, delay) => sum + delay, 0) / 1000);
  const dropped = new RpcError(status.UNAVAILABLE, 'Connection dropped');
  const refused = new RpcError(status.UNAVAILABLE, 'No connection established. Last error: ECONNREFUSED');

  test('grows, and is bounded', () => {
    expect(delaysOf(dropped).slice(0, 3)).toEqual([50, 100, 200]);
    expect([dropped, refused].map((error) => seconds(delaysOf(error)))).toEqual([121, 21]);
    expect([dropped, refused].map((error) => seconds(delaysOf(error, false)))).toEqual([2, 0]);
  });

  test("waits as long as the server asks, up to PySpark's ten minutes", () => {
    const asking = (retryDelay) =>
      RpcError.from(failure('INTERNAL', 'busy', { RetryInfo: { retryDelay } }), (text) => text);
    expect(delaysOf(asking({ seconds: 7, nanos: 5e8 }))[0]).toBe(7500);
    expect(delaysOf(asking({ seconds: 86_400 }))[0]).toBe(600_000);
  });
});

describe('releasing', () => {
  test('acknowledges responses while the stream runs, and then releases the rest', async () => {
    async function* stream() {
      yield batch('a', [1]);
      await vi.waitUntil(
        () => spark.callsOf('ReleaseExecute').some(({ until }) => until?.responseId === 'a'),
        {
          timeout: 60_000,
        },
      );
      yield COMPLETE;
    }
    const spark = await mockSpark([stream()]);
    expect(await numbersOf(spark.address)).toEqual([1]);
    const [{ operationId, sessionId, serverSession }] = spark.callsOf('ExecutePlan');
    expect(serverSession).toBe('first');
    expect(spark.callsOf('ReleaseExecute', 'ReleaseSession').slice(-2)).toMatchObject([
      { operationId, all: {} },
      { method: 'ReleaseSession', sessionId },
    ]);
  });

  test('releases the session after a failure, trying twice', async () => {
    const spark = await mockSpark([[failure('INTERNAL', 'boom')]], { ReleaseSession: () => LOST });
    expect((await errorOf(spark.address)).message).toBe('Spark: boom');
    expect(spark.callsOf('ReleaseSession')).toHaveLength(2);
  });

  test('leaves open a session that the address names', async () => {
    const spark = await mockSpark([ONE_ROW]);
    await numbersOf(`${spark.address}/;session_id=shared`);
    expect(spark.callsOf('ExecutePlan', 'ReleaseSession')).toMatchObject([{ sessionId: 'shared' }]);
  });
});

describe('responses', () => {
  const data = arrowOf([1, 2, 3]);
  const chunk = (at) => ({
    responseId: `chunk ${at}`,
    batch: {
      rows: 3,
      data: data.subarray(at * 100, at === 2 ? undefined : at * 100 + 100),
      chunk: at,
      chunks: 3,
    },
  });

  test('chunks are joined, across a lost connection too', async () => {
    const spark = await mockSpark([
      [chunk(0), LOST],
      [chunk(1), chunk(2), batch('b', [4], { offset: 3 }), COMPLETE],
    ]);
    expect(await numbersOf(spark.address)).toEqual([1, 2, 3, 4]);
  });

  test.each([
    [/chunk 2 of a batch instead of chunk 1/, [chunk(0), chunk(2)]],
    [/in the middle of a batch/, [chunk(0)]],
    [/starts after 5 rows, not after 1/, [batch('a', [1]), batch('b', [2], { offset: 5 })]],
    [/1 rows in a batch that should have 2/, [batch('a', [1], { rows: 2 })]],
    [/answered for another session/, [{ ...batch('a', [1]), sessionId: 'other' }]],
    [/lost the session/, [{ ...batch('a', [1]), serverSession: 'second' }]],
    [/damaged ExecutePlanResponse/, [{ raw: Buffer.from([18, 100, 1]) }]],
  ])('are refused with %s', async (message, responses) => {
    const spark = await mockSpark([[...responses, COMPLETE]]);
    expect(await errorOf(spark.address)).toMatchObject({
      name: 'DataError',
      message: expect.stringMatching(message),
    });
  });

  test('a statement must have a result', async () => {
    const spark = await mockSpark([[COMPLETE]]);
    expect((await errorOf(spark.address, { sql: 'x' })).message).toBe('Spark gave no result for --sql');
  });
});

describe('errors', () => {
  const abbreviated = failure('INTERNAL', 'the start...', { ErrorInfo: { metadata: { errorId: 'e1' } } });

  test('have the whole message and its causes, without traces or terminal escapes', async () => {
    const long = 'x'.repeat(5000);
    const messages = [`one;\n${long}\x1b: quoted\n\tat a.B(B.java:1)`, 'quoted', '', 'not a Parquet file'];
    const spark = await mockSpark([[abbreviated]], {
      FetchErrorDetails: ({ errorId }) =>
        errorId === 'e1' && { errors: messages.map((message) => ({ message })) },
    });
    expect((await errorOf(spark.address)).message).toBe(
      `Spark: one; ${long}\\u001b: quoted; caused by: not a Parquet file`,
    );
  });

  test('have the start of a message that cannot be fetched', async () => {
    const spark = await mockSpark([[abbreviated]], { FetchErrorDetails: () => failure('UNIMPLEMENTED', '') });
    expect((await errorOf(spark.address)).message).toBe('Spark: the start...');
  });

  test('say when the server does not use TLS', async () => {
    const spark = await mockSpark([]);
    const { message } = await errorOf(`${spark.address}/;use_ssl=true`);
    expect(message).toMatch(/^cannot reach Spark at \S+ it does not use TLS/);
  });

  test('name the status if there is no message', async () => {
    const spark = await mockSpark([[failure('PERMISSION_DENIED', '')]]);
    expect((await errorOf(spark.address)).message).toBe('Spark: PERMISSION_DENIED');
  });

  test.each(['token=s3cret', 'authorization=Basic%20s3cret'])(
    'keep their cause, but not %s',
    async (parameter) => {
      const denied = failure('UNAUTHENTICATED', 'bad s3cret', { ErrorInfo: { metadata: { errorId: 'e1' } } });
      const spark = await mockSpark([], {
        Config: () => denied,
        FetchErrorDetails: () => ({ errors: [{ message: 's3cret has expired' }] }),
      });
      const error = await errorOf(`${spark.address}/;${parameter}`);
      expect(error.message).toMatch(/^Spark: \*\*\* has expired; the token goes in/);
      expect(error.cause).toMatchObject({ code: status.UNAUTHENTICATED, message: 'bad ***' });
      expect(inspect(error, { depth: null, showHidden: true })).not.toContain('s3cret');
    },
  );
});

describe('parameters', () => {
  test('are sent as headers, and as bytes if the name ends in -bin', async () => {
    const spark = await mockSpark([ONE_ROW]);
    await numbersOf(
      `${spark.address}/;trace-bin=%00%ffé;X-Cluster=7;grpc_keepalive_time_ms=9000;user_agent=job`,
    );
    const [{ headers, clientType }] = spark.callsOf('Config');
    expect(headers).toMatchObject({ 'trace-bin': Buffer.from([0, 0xff, 0xc3, 0xa9]), 'x-cluster': '7' });
    expect(headers).not.toHaveProperty('grpc_keepalive_time_ms');
    expect(clientType).toBe('job');
  });

  test.each([
    ['', { timeMs: 60_000, timeoutMs: 20_000, withoutCalls: true }],
    [
      'grpc_keepalive_time_ms=5;grpc_keepalive_timeout_ms=99999999999;grpc_keepalive_without_calls=False',
      { timeMs: 5, timeoutMs: 2 ** 31 - 1, withoutCalls: false },
    ],
    ['grpc_keepalive_enabled=false', undefined],
  ])('set the keepalive: %s', (parameters, keepalive) => {
    expect(parseAddress(`sc://127.0.0.1/;${parameters}`, undefined).keepalive).toEqual(keepalive);
  });

  test.each([
    ['grpc_keepalive_time_ms=0', /milliseconds above 0/],
    ['grpc_keepalive_enabled=yes', /true or false/],
    ['Connection=close', /belongs to the protocol/],
    ['x=%0a', /printable ASCII/],
  ])('refuse %s', (parameter, message) => {
    expect(() => parseAddress(`sc://127.0.0.1/;${parameter}`, undefined)).toThrow(message);
  });
});

describe('a slow reader', () => {
  test.each([
    ['6s', 6000],
    ['2min', 120_000],
    ['1500', 1500],
    ['1h', undefined],
    ['-1', undefined],
    [failure('INTERNAL', '[SQL_CONF_NOT_FOUND]'), undefined],
  ])('is paced by a detached timeout of %s', async (value, ms) => {
    const spark = await mockSpark([], {
      Config: ({ operation }) =>
        value instanceof Error ? value : { pairs: [{ key: operation.get.keys[0], value }] },
    });
    const session = new Session(parseAddress(spark.address, undefined), () => {});
    expect(await detachedTimeoutMs(session)).toBe(ms);
    await session.close();
  });

  test('gets what was spooled in order, and then the failure', async () => {
    let produced = 0;
    async function* source() {
      while (produced < 200) yield Buffer.alloc(100_000, produced++);
      throw new Error('lost');
    }
    const messages = new ReadAhead(source(), 1);
    const seen = [];
    const readAll = async () => {
      for await (const message of messages) {
        seen.push([message[0], message.at(-1), message.length]);
        if (seen.length === 1) await vi.waitUntil(() => produced === 200, { timeout: 60_000 });
      }
    };
    await expect(readAll()).rejects.toThrow('lost');
    messages.close();
    expect(seen).toEqual(Array.from({ length: 200 }, (_, at) => [at, at, 100_000]));
  });

  test('makes each interval spool only what the stream may have buffered', async () => {
    vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
    let produced = 0;
    async function* endless() {
      for (;;) yield Buffer.alloc(2 ** 20, produced++);
    }
    const messages = new ReadAhead(endless(), 1000);
    vi.advanceTimersByTime(1000);
    vi.useRealTimers();
    // That is 20 messages, and then a window of 4 MiB.
    await vi.waitUntil(() => produced >= 24, { timeout: 60_000 });
    let count = 0;
    for await (const message of messages) {
      expect(message[0]).toBe(count);
      expect(produced).toBe(Math.max(24, ++count));
      if (count === 30) break;
    }
    messages.close();
  });
});
