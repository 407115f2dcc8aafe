import * as grpc from '@grpc/grpc-js';
import type { Address } from './address.js';
import type { StreamingMethod, UnaryMethod } from './protocol.js';
import { RpcError } from './rpc-error.js';

const SERVICE = '/spark.connect.SparkConnectService/';
const CONNECT_SECONDS = 5;
/**
 * How much the server may send ahead of what was read. All of it is lost with a connection, so it must stay well
 * below the 10 MB of sent responses that Spark keeps for a client that reattaches.
 */
export const FLOW_WINDOW_BYTES = 4 * 1024 * 1024;

// grpc-js would write its own lines to standard error. This copy of it is bundled, so no other program is affected.
grpc.setLogVerbosity(grpc.logVerbosity.NONE);

const unchanged = (bytes: Buffer): Buffer => bytes;

/** Sends and receives encoded messages over gRPC. A call that fails throws an `RpcError`. */
export class Channel {
  private client: grpc.Client;
  private readonly metadata = new grpc.Metadata();

  constructor(private readonly address: Address) {
    for (const [name, value] of address.headers) this.metadata.add(name, value);
    if (address.token !== undefined) this.metadata.set('authorization', `Bearer ${address.token}`);
    this.client = newClient(address);
  }

  get isConnected(): boolean {
    return isConnected(this.client);
  }

  /** Makes the next call use a new connection, since the old one may be dead without grpc-js knowing it yet. */
  reconnect(): void {
    this.client.close();
    this.client = newClient(this.address);
  }

  close(): void {
    this.client.close();
  }

  /** Hides the credentials in a text from the server. */
  redact(text: string): string {
    const [authorization = ''] = this.metadata.get('authorization');
    const secret = String(authorization).replace(/^(?:Bearer|Basic) /i, '');
    return secret ? text.replaceAll(secret, '***') : text;
  }

  async unary(method: UnaryMethod, request: Buffer, timeoutMs = Number.POSITIVE_INFINITY): Promise<Buffer> {
    const options = { deadline: Date.now() + timeoutMs };
    let call: grpc.ClientUnaryCall;
    const watch = this.watchConnecting(() => call.cancel());
    try {
      return await new Promise((resolve, reject) => {
        const done: grpc.requestCallback<Buffer> = (error, answer) =>
          error ? reject(error) : resolve(answer as Buffer);
        const path = SERVICE + method;
        call = this.client.makeUnaryRequest(
          path,
          unchanged,
          unchanged,
          request,
          this.metadata,
          options,
          done,
        );
      });
    } catch (error) {
      throw watch.explained(error);
    } finally {
      watch.stop();
    }
  }

  async *stream(method: StreamingMethod, request: Buffer, signal: AbortSignal): AsyncGenerator<Buffer> {
    const path = SERVICE + method;
    const call = this.client.makeServerStreamRequest(path, unchanged, unchanged, request, this.metadata);
    // Cancelling emits an error, which may come after the loop below has stopped listening.
    call.on('error', () => {});
    const cancel = (): void => call.cancel();
    const watch = this.watchConnecting(cancel);
    signal.addEventListener('abort', cancel);
    try {
      yield* call;
    } catch (error) {
      throw watch.explained(error);
    } finally {
      signal.removeEventListener('abort', cancel);
      watch.stop();
      cancel();
    }
  }

  /** Keepalive pings start only after the handshake, so grpc-js would wait for ever for one that gets no answer. */
  private watchConnecting(cancel: () => void): { stop(): void; explained(error: unknown): unknown } {
    const { client } = this;
    let timedOut = false;
    const check = (): void => {
      timedOut = !isConnected(client);
      if (timedOut) cancel();
    };
    const timer = isConnected(client) ? undefined : setTimeout(check, CONNECT_SECONDS * 1000);
    return {
      stop: () => clearTimeout(timer),
      explained: (error) => {
        if (timedOut) return new RpcError(grpc.status.UNAVAILABLE, `no answer in ${CONNECT_SECONDS} seconds`);
        return isServiceError(error) ? RpcError.from(error, (text) => this.redact(text)) : error;
      },
    };
  }
}

function newClient({ endpoint, usesTls, isLoopback, keepalive }: Address): grpc.Client {
  const credentials = usesTls ? grpc.credentials.createSsl() : grpc.credentials.createInsecure();
  return new grpc.Client(`dns:${endpoint}`, credentials, {
    'grpc.max_receive_message_length': -1,
    'grpc.service_config_disable_resolution': 1,
    'grpc.enable_channelz': 0,
    // Otherwise a new client would be handed the connection of the one that it replaces.
    'grpc.use_local_subchannel_pool': 1,
    'grpc-node.flow_control_window': FLOW_WINDOW_BYTES,
    // A proxy would carry a token meant for loopback off the machine in the clear.
    'grpc.enable_http_proxy': isLoopback ? 0 : 1,
    ...(keepalive && {
      'grpc.keepalive_time_ms': keepalive.timeMs,
      'grpc.keepalive_timeout_ms': keepalive.timeoutMs,
      'grpc.keepalive_permit_without_calls': Number(keepalive.withoutCalls),
    }),
  });
}

function isConnected(client: grpc.Client): boolean {
  return client.getChannel().getConnectivityState(false) === grpc.connectivityState.READY;
}

function isServiceError(error: unknown): error is grpc.ServiceError {
  return error instanceof Error && 'details' in error && 'metadata' in error;
}
