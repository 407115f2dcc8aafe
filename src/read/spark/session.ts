import { randomUUID } from 'node:crypto';
import { userInfo } from 'node:os';
import * as grpc from '@grpc/grpc-js';
import { DataError } from '../../errors/errors.js';
import { visible } from '../../errors/quote.js';
import type { Address } from './address.js';
import { decode, encode, type Method, type Response } from './protocol.js';

const SERVICE = '/spark.connect.SparkConnectService/';
const CONNECT_MS = 5000;
const RELEASE_MS = 3000;
/** The shortest pause between pings that a gRPC server allows by default. */
const KEEPALIVE_MS = 301_000;
const FLOW_WINDOW_BYTES = 4 * 1024 * 1024;
const LONGEST_MESSAGE = 1000;

/** One conversation with a Spark Connect server. */
export class Session {
  private readonly client: grpc.Client;
  private readonly metadata = new grpc.Metadata();
  private readonly identity: { sessionId: string; user: { userId: string } };
  private readonly running = new Map<string, grpc.ClientReadableStream<Response> | undefined>();
  private closing: Promise<void> | undefined;

  constructor(
    private readonly address: Address,
    private readonly onRead: (bytes: number) => void,
  ) {
    this.client = new grpc.Client(
      `dns:${address.endpoint}`,
      address.usesTls ? grpc.credentials.createSsl() : grpc.credentials.createInsecure(),
      {
        'grpc.max_receive_message_length': -1,
        'grpc.keepalive_time_ms': KEEPALIVE_MS,
        'grpc.service_config_disable_resolution': 1,
        'grpc-node.flow_control_window': FLOW_WINDOW_BYTES,
        // A proxy would carry a token meant for loopback off the machine in the clear.
        'grpc.enable_http_proxy': address.isLoopback ? 0 : 1,
      },
    );
    for (const [name, value] of address.headers) this.metadata.add(name, value);
    if (address.token !== undefined) this.metadata.set('authorization', `Bearer ${address.token}`);
    this.identity = {
      sessionId: address.sessionId ?? randomUUID(),
      user: { userId: address.userId ?? localUser() },
    };
  }

  /** The first call. A server may be slow to answer it, but must accept the connection at once. */
  async settings(keys: readonly string[]): Promise<(string | undefined)[]> {
    let timer: NodeJS.Timeout | undefined;
    const silence = new Promise<never>((_, reject) => {
      timer = setTimeout(
        () =>
          this.isConnected ||
          reject(new DataError(`cannot reach Spark at ${this.address.endpoint}: no answer in 5 seconds`)),
        CONNECT_MS,
      );
    });
    try {
      const answer = await Promise.race([this.ask('Config', { operation: { get: { keys } } }), silence]);
      const { pairs = [] } = decode<{ pairs?: { key: string; value?: string }[] }>('ConfigResponse', answer);
      return keys.map((key) => pairs.find((pair) => pair.key === key)?.value);
    } catch (error) {
      throw this.explained(error, 'cannot reach');
    } finally {
      clearTimeout(timer);
    }
  }

  /**
   * Runs a plan. It is made reattachable, because only then does the server wait for a slow reader and say when
   * the result is complete. In return it ends the stream now and then, to be taken up again.
   */
  async *execute(plan: object): AsyncGenerator<Response> {
    const operationId = randomUUID();
    let method: Method = 'ExecutePlan';
    let request: object = {
      plan,
      operationId,
      clientType: this.address.userAgent ?? 'todict',
      options: [{ reattach: { reattachable: true } }],
    };
    try {
      for (
        let lastResponseId: string | undefined;
        ;
        method = 'ReattachExecute', request = { operationId, lastResponseId }
      ) {
        const began = Date.now();
        const before = lastResponseId;
        const stream = this.stream(method, request);
        this.running.set(operationId, stream);
        for await (const response of stream as AsyncIterable<Response>) {
          if (response.resultComplete) return;
          lastResponseId = response.responseId;
          yield response;
        }
        const gaveUp = lastResponseId === before && Date.now() - began < 1000;
        if (gaveUp)
          throw new DataError(`Spark at ${this.address.endpoint} ended the result before it was complete`);
      }
    } catch (error) {
      throw this.explained(error, 'the result is incomplete: lost');
    } finally {
      await this.release(operationId);
    }
  }

  close(): Promise<void> {
    this.closing ??= this.releaseAll();
    return this.closing;
  }

  private async releaseAll(): Promise<void> {
    await Promise.all([...this.running.keys()].map((operationId) => this.release(operationId)));
    // A session that the address named belongs to someone else too.
    if (this.address.sessionId === undefined) await this.tell('ReleaseSession', {});
    this.client.close();
  }

  private get isConnected(): boolean {
    return this.client.getChannel().getConnectivityState(false) === grpc.connectivityState.READY;
  }

  private async release(operationId: string): Promise<void> {
    const stream = this.running.get(operationId);
    if (!this.running.delete(operationId)) return;
    stream?.cancel();
    await this.tell('ReleaseExecute', { operationId, releaseAll: {} });
  }

  /** A call whose failure changes nothing, since the server drops what is abandoned in the end. */
  private async tell(method: Method, request: object): Promise<void> {
    if (this.isConnected) await this.ask(method, request, Date.now() + RELEASE_MS).catch(() => {});
  }

  private ask(method: Method, request: object, deadline = Number.POSITIVE_INFINITY): Promise<Buffer> {
    const bytes = encode(method, { ...this.identity, ...request });
    const same = (buffer: Buffer): Buffer => buffer;
    return new Promise((resolve, reject) => {
      this.client.makeUnaryRequest(
        SERVICE + method,
        same,
        same,
        bytes,
        this.metadata,
        { deadline },
        (error, answer) => (error ? reject(error) : resolve(answer as Buffer)),
      );
    });
  }

  private stream(method: Method, request: object): grpc.ClientReadableStream<Response> {
    const receive = (bytes: Buffer): Response => {
      this.onRead(bytes.length);
      return decode('Response', bytes);
    };
    const send = (message: object): Buffer => encode(method, { ...this.identity, ...message });
    return this.client
      .makeServerStreamRequest(SERVICE + method, send, receive, request, this.metadata)
      .on('error', () => {});
  }

  private explained(error: unknown, whenUnavailable: string): unknown {
    const { code, details } = error as Partial<grpc.ServiceError>;
    if (details === undefined) return error;
    const { endpoint, token } = this.address;
    // After the message come the query plan and the JVM's trace.
    const [head] = details.split(/;\n|\n\s*(?:at |JVM stacktrace|== SQL|== DataFrame)|\. Resolution note/);
    const reason = visible(
      (token ? head.replaceAll(token, '***') : head)
        .trim()
        .replace(/\s*\n\s*/g, ' ')
        .slice(0, LONGEST_MESSAGE),
    );
    const isLost =
      code === grpc.status.UNAVAILABLE || code === grpc.status.CANCELLED || /RST_STREAM/.test(details);
    if (isLost)
      return new DataError(
        `${whenUnavailable} Spark at ${endpoint}: ${reason.replace(/^No connection established\. Last error: (Error: )?/, '')}`,
      );
    const hint =
      code === grpc.status.UNAUTHENTICATED
        ? '; the token goes in the address, or in SPARK_CONNECT_AUTHENTICATE_TOKEN'
        : '';
    return new DataError(`Spark: ${reason || grpc.status[code ?? grpc.status.UNKNOWN]}${hint}`);
  }
}

function localUser(): string {
  try {
    return userInfo().username;
  } catch {
    // A container's user may have no name.
    return '';
  }
}
