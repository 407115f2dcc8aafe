import { unescape as percentDecoded } from 'node:querystring';
import { UsageError } from '../../errors/errors.js';

const DEFAULT_PORT = 15002;
const ADDRESS = /^sc:\/\/(\[[\da-f:.]+\]|[\w.-]+)(?::(\d{1,5}))?(?:\/(?:;(.*))?)?$/is;
const LOOPBACK = /^(?:localhost|127(?:\.(?:0|[1-9]\d?|1\d\d|2[0-4]\d|25[0-5])){3}|\[::1\])$/i;
const OWN_PARAMETERS = ['token', 'use_ssl', 'user_id', 'user_agent', 'session_id'];

export interface Address {
  /** `host:port`, which is all of the address that may be shown. */
  readonly endpoint: string;
  readonly isLoopback: boolean;
  readonly usesTls: boolean;
  readonly token: string | undefined;
  readonly userId: string | undefined;
  readonly userAgent: string | undefined;
  readonly sessionId: string | undefined;
  /** As in PySpark, any other parameter is sent as a header. */
  readonly headers: readonly (readonly [string, string])[];
}

/** PySpark's connection string: `sc://host:port/;name=value;name=value`. No error repeats it, as it may hold a token. */
export function parseAddress(text: string, fallbackToken: string | undefined): Address {
  const [, host, port = DEFAULT_PORT, list = ''] = ADDRESS.exec(text) ?? [];
  const pairs = list
    .split(';')
    .filter((pair) => pair !== '')
    .map((pair) => /^([\w.-]+)=(.*)$/s.exec(pair));
  if (host === undefined || Number(port) > 65535 || pairs.includes(null)) {
    throw new UsageError(
      'a Spark address is sc://HOST:PORT, or sc://HOST:PORT/;NAME=VALUE;NAME=VALUE in quotes',
    );
  }
  const parameters = new Map(pairs.map((pair) => [pair?.[1] as string, percentDecoded(pair?.[2] as string)]));
  const token = parameters.get('token') ?? fallbackToken;
  const headers = [...parameters].filter(
    ([name]) => !OWN_PARAMETERS.includes(name) && !name.startsWith('grpc_'),
  );
  if ([token ?? '', ...headers.map(([, value]) => value)].some((value) => /[^ -~]/.test(value))) {
    throw new UsageError("a Spark address's token and headers take only printable ASCII");
  }
  const isLoopback = LOOPBACK.test(host);
  return {
    endpoint: `${host}:${port}`,
    isLoopback,
    usesTls: parameters.get('use_ssl')?.toLowerCase() === 'true' || (token !== undefined && !isLoopback),
    token,
    userId: parameters.get('user_id'),
    userAgent: parameters.get('user_agent'),
    sessionId: parameters.get('session_id'),
    headers,
  };
}
