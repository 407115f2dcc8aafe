import { UsageError } from '../../errors/errors.js';

const DEFAULT_PORT = 15002;
const ADDRESS = /^sc:\/\/(\[[\da-f:.]+\]|[\w.-]+)(?::(\d{1,5}))?(?:\/(?:;(.*))?)?$/is;
const LOOPBACK = /^(?:localhost|127(?:\.(?:0|[1-9]\d?|1\d\d|2[0-4]\d|25[0-5])){3}|\[::1\])$/i;
const OWN_PARAMETER =
  /^(?:token|use_ssl|user_id|user_agent|session_id|grpc_keepalive_(?:enabled|time_ms|timeout_ms|without_calls))$/;
/** HTTP/2 forbids these headers, or gRPC sets them itself. */
const RESERVED_HEADER =
  /^(?:connection|content-length|grpc-(?:encoding|timeout)|http2-settings|keep-alive|proxy-connection|transfer-encoding|upgrade)$/i;
/** The longest delay that Node's timers take. */
const MAX_DELAY_MS = 2 ** 31 - 1;

type Parameters = ReadonlyMap<string, Buffer>;

interface Keepalive {
  /** The time between pings. */
  readonly timeMs: number;
  /** How long a ping may go unanswered before the connection counts as lost. */
  readonly timeoutMs: number;
  readonly withoutCalls: boolean;
}

export interface Address {
  /** `host:port`, which is the only piece of the address that a message may show. */
  readonly endpoint: string;
  readonly isLoopback: boolean;
  readonly usesTls: boolean;
  readonly token: string | undefined;
  readonly userId: string | undefined;
  readonly userAgent: string | undefined;
  readonly sessionId: string | undefined;
  readonly keepalive: Keepalive | undefined;
  /** As in PySpark, any other parameter is sent as a header. In gRPC, one whose name ends in `-bin` holds bytes. */
  readonly headers: readonly (readonly [string, string | Buffer])[];
}

/** Parses PySpark's connection string, `sc://host:port/;name=value`. No error repeats it, as it may hold a token. */
export function parseAddress(text: string, fallbackToken: string | undefined): Address {
  const [, host, port = DEFAULT_PORT, list = ''] = ADDRESS.exec(text) ?? [];
  if (host === undefined || Number(port) > 65535) throw malformed();
  const parameters = new Map(list.split(';').filter(Boolean).map(parseParameter));
  const textOf = (name: string): string | undefined => parameters.get(name)?.toString();
  const token = textOf('token') ?? fallbackToken;
  assertPrintable(token ?? '');
  const isLoopback = LOOPBACK.test(host);
  return {
    endpoint: `${host}:${port}`,
    isLoopback,
    usesTls: textOf('use_ssl')?.toLowerCase() === 'true' || (token !== undefined && !isLoopback),
    token,
    userId: textOf('user_id'),
    userAgent: textOf('user_agent'),
    sessionId: textOf('session_id'),
    keepalive: keepaliveOf(parameters),
    headers: [...parameters].filter(([name]) => !OWN_PARAMETER.test(name)).map(headerOf),
  };
}

function malformed(): UsageError {
  return new UsageError(
    'a Spark address is sc://HOST:PORT, or sc://HOST:PORT/;NAME=VALUE;NAME=VALUE in quotes',
  );
}

/** The value is decoded to bytes, because that of a binary header need not be UTF-8. */
function parseParameter(pair: string): [string, Buffer] {
  const [, name, value] = /^([\w.-]+)=(.*)$/s.exec(pair) ?? [];
  if (name === undefined) throw malformed();
  // Splitting at a captured group leaves the two digits of each escape at the odd positions.
  const pieces = value
    .split(/%([\da-f]{2})/i)
    .map((piece, at) => Buffer.from(piece, at % 2 ? 'hex' : 'utf8'));
  return [name, Buffer.concat(pieces)];
}

function headerOf([name, value]: [string, Buffer]): [string, string | Buffer] {
  if (RESERVED_HEADER.test(name))
    throw new UsageError(`a Spark address cannot set the header ${name}, which belongs to the protocol`);
  if (/-bin$/i.test(name)) return [name, value];
  assertPrintable(value.toString());
  return [name, value.toString()];
}

function assertPrintable(value: string): void {
  if (/[^ -~]/.test(value))
    throw new UsageError("a Spark address's token and headers take only printable ASCII");
}

/** The defaults are PySpark's. */
function keepaliveOf(parameters: Parameters): Keepalive | undefined {
  const keepalive = {
    timeMs: milliseconds(parameters, 'grpc_keepalive_time_ms') ?? 60_000,
    timeoutMs: milliseconds(parameters, 'grpc_keepalive_timeout_ms') ?? 20_000,
    withoutCalls: isOn(parameters, 'grpc_keepalive_without_calls'),
  };
  return isOn(parameters, 'grpc_keepalive_enabled') ? keepalive : undefined;
}

function milliseconds(parameters: Parameters, name: string): number | undefined {
  const text = parameters.get(name)?.toString();
  if (text === undefined) return undefined;
  if (/^0*[1-9]\d*$/.test(text)) return Math.min(Number(text), MAX_DELAY_MS);
  throw new UsageError(`${name} in a Spark address takes a whole number of milliseconds above 0`);
}

function isOn(parameters: Parameters, name: string): boolean {
  const text = parameters.get(name)?.toString().toLowerCase() ?? 'true';
  if (text === 'true' || text === 'false') return text === 'true';
  throw new UsageError(`${name} in a Spark address takes true or false`);
}
