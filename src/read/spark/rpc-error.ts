import { type ServiceError, status } from '@grpc/grpc-js';
import { decode } from './protocol.js';

/** How grpc-js reports a stream that was reset, as by a gateway, or by a server that wants fewer pings. */
const STREAM_RESET = /RST_STREAM|^Bandwidth exhausted/;
const NOT_CONNECTED = /^(?:No connection established|Name resolution failed|no answer in)/;

/** A failed call. It replaces gRPC's own error, whose text and trailers could repeat the token. */
export class RpcError extends Error {
  override readonly name: string = 'RpcError';

  constructor(
    readonly code: status,
    message: string,
    /** How long the server's RetryInfo says to wait. */
    readonly retryDelayMs?: number,
    /** The key under which the server keeps the whole message, of which `message` may be only the start. */
    readonly errorId?: string,
  ) {
    super(message);
  }

  static from({ code, details, metadata }: ServiceError, redact: (text: string) => string): RpcError {
    const [trailer] = metadata.get('grpc-status-details-bin');
    const attached = trailer instanceof Buffer ? decode('Status', trailer).details : [];
    const detail = (name: string): Uint8Array | undefined => {
      const found = attached.find(({ typeUrl }) => typeUrl?.endsWith(`/google.rpc.${name}`));
      return found && (found.value ?? new Uint8Array());
    };
    const retryInfo = detail('RetryInfo');
    const errorInfo = detail('ErrorInfo');
    return new RpcError(
      code,
      redact(details),
      retryInfo && delayOf(retryInfo),
      errorInfo && decode('ErrorInfo', errorInfo).metadata.find(({ key }) => key === 'errorId')?.value,
    );
  }

  /** Whether the fault is in the network or in the server's health, and not in what was asked. */
  get isTransportFailure(): boolean {
    const codes = [status.UNAVAILABLE, status.CANCELLED, status.DEADLINE_EXCEEDED];
    return codes.includes(this.code) || STREAM_RESET.test(this.message);
  }

  get neverConnected(): boolean {
    return NOT_CONNECTED.test(this.message);
  }

  /** Spark starts a message with its error class in brackets. Further on, the same words could be a user's text. */
  hasErrorClass(name: string): boolean {
    return this.message.split(']', 1)[0].includes(name);
  }
}

function delayOf(retryInfo: Uint8Array): number {
  const { seconds = 0, nanos = 0 } = decode('RetryInfo', retryInfo).retryDelay ?? {};
  return seconds * 1000 + Math.ceil(nanos / 1e6);
}
