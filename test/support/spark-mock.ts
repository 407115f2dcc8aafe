import { Metadata, Server, ServerCredentials, status } from '@grpc/grpc-js';
import { Int32, Table, tableToIPC, vectorFromArray } from 'apache-arrow';
import protobuf from 'protobufjs';
import { onTestFinished } from 'vitest';

// The server's side of Spark Connect, written from Spark's definitions and not shared with the client under test.
const { root } = protobuf.parse(`
  syntax = "proto3";
  message Empty {}
  message Pair { string key = 1; string value = 2; }
  message Config {
    string session_id = 1; Operation operation = 3; string client_type = 4;
    message Operation { Get get = 2; }
    message Get { repeated string keys = 1; }
  }
  message ConfigAnswer { string session_id = 1; repeated Pair pairs = 2; string server_session = 4; }
  message ExecutePlan {
    string session_id = 1; Plan plan = 3; string operation_id = 6; string server_session = 8;
    message Plan { Relation root = 1; bytes command = 2; }
    message Relation { Limit limit = 8; }
    message Limit { int32 limit = 2; }
  }
  message ReattachExecute { string session_id = 1; string operation_id = 3; string last_response_id = 5; }
  message Response {
    string session_id = 1; Batch batch = 2; SqlResult sql_result = 5; string response_id = 13;
    Empty complete = 14; string server_session = 15;
    message Batch { int64 rows = 1; bytes data = 2; int64 offset = 3; int64 chunk = 4; int64 chunks = 5; }
    message SqlResult { bytes relation = 1; }
  }
  message ReleaseExecute {
    string session_id = 1; string operation_id = 3; Empty all = 5; Until until = 6;
    message Until { string response_id = 1; }
  }
  message ReleaseSession { string session_id = 1; }
  message FetchErrorDetails { string session_id = 1; string error_id = 3; }
  message ErrorDetails { repeated Error errors = 2; message Error { string message = 2; } }
  message Status { repeated Any details = 3; message Any { string type_url = 1; bytes value = 2; } }
  message ErrorInfo { map<string, string> metadata = 3; }
  message RetryInfo { Duration retry_delay = 1; message Duration { int64 seconds = 1; int32 nanos = 2; } }
`);

const ANSWERS = {
  Config: 'ConfigAnswer',
  ExecutePlan: 'Response',
  ReattachExecute: 'Response',
  ReleaseExecute: 'Empty',
  ReleaseSession: 'Empty',
  FetchErrorDetails: 'ErrorDetails',
};

const encode = (name, message) => Buffer.from(root.lookupType(name).encode(message).finish());

export const COMPLETE = { complete: {} };

export function arrowOf(numbers) {
  return tableToIPC(new Table({ n: vectorFromArray(numbers, new Int32()) }));
}

/** A response with these numbers in the column `n`. */
export function batch(responseId, numbers, more = {}) {
  return { responseId, batch: { rows: numbers.length, data: arrowOf(numbers), ...more } };
}

/** A failed call. `attached` has google.rpc's details by their names. */
export function failure(code, details, attached = {}) {
  const metadata = new Metadata();
  const packed = Object.entries(attached).map(([name, message]) => ({
    typeUrl: `type.googleapis.com/google.rpc.${name}`,
    value: encode(name, message),
  }));
  if (packed.length > 0) metadata.set('grpc-status-details-bin', encode('Status', { details: packed }));
  return Object.assign(new Error(details), { code: status[code], details, metadata });
}

/**
 * Serves on loopback until the test ends. Each stream that is not a request for the schema plays the next of
 * `streams`: a list of responses, which may end in a failure. `unary` overrides the answers of the other methods.
 */
export async function mockSpark(streams, unary = {}) {
  const calls = [];
  const remaining = [...streams];
  const ids = ({ sessionId }) => ({ sessionId, serverSession: 'first' });

  async function play(method, call) {
    const wantsSchema = call.request.plan?.root?.limit !== undefined;
    if (!wantsSchema) calls.push({ method, ...call.request });
    for await (const response of wantsSchema ? [batch('schema', []), COMPLETE] : remaining.shift()) {
      if (response instanceof Error) return call.emit('error', response);
      if (!call.write({ ...ids(call.request), ...response }))
        await new Promise((resolve) => call.once('drain', resolve));
    }
    call.end();
  }

  function answer(method, call, done) {
    calls.push({ method, headers: call.metadata.getMap(), ...call.request });
    const result = unary[method]?.(call.request);
    if (result instanceof Error) done(result);
    else done(null, { ...ids(call.request), ...result });
  }

  const server = new Server();
  for (const [method, answerName] of Object.entries(ANSWERS)) {
    const type = root.lookupType(method);
    const isStream = answerName === 'Response';
    server.register(
      `/spark.connect.SparkConnectService/${method}`,
      (call, done) => (isStream ? play(method, call) : answer(method, call, done)),
      (message) => message.raw ?? encode(answerName, message),
      (bytes) => type.toObject(type.decode(bytes)),
      isStream ? 'serverStream' : 'unary',
    );
  }
  const port = await new Promise((resolve, reject) =>
    server.bindAsync('127.0.0.1:0', ServerCredentials.createInsecure(), (error, bound) =>
      error ? reject(error) : resolve(bound),
    ),
  );
  onTestFinished(() => server.forceShutdown());
  return {
    address: `sc://127.0.0.1:${port}`,
    callsOf: (...methods) => calls.filter(({ method }) => methods.includes(method)),
  };
}
