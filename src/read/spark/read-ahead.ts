import { Spool } from '../../io/spool.js';
import { FLOW_WINDOW_BYTES } from './channel.js';

/** grpc-js buffers 16 messages of a stream, and the few more are those on their way through it. */
const BUFFERED_MESSAGES = 20;

/**
 * Keeps an operation alive for a slow reader. Spark ends a stream every two minutes, and abandons the operation
 * unless the client reattaches soon after. But the client sees the end only when it has read all that was buffered
 * before it. So that much is taken from the stream in each interval, and what the reader has not asked for is spooled.
 */
export class ReadAhead {
  private readonly timer: NodeJS.Timeout;
  /** The messages not yet read: the first as it is, and the others as their lengths in the spool. */
  private readonly queue: (Buffer | number)[] = [];
  private spool = new Spool();
  private spoolPosition = 0;
  private messagesDue = BUFFERED_MESSAGES;
  private bytesDue = FLOW_WINDOW_BYTES;
  private isCatchingUp = false;
  private pulling: Promise<void> | undefined;
  private end: { error?: unknown } | undefined;

  constructor(
    private readonly source: AsyncIterator<Buffer>,
    intervalMs: number,
  ) {
    this.timer = setInterval(() => void this.catchUp(), intervalMs).unref();
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Buffer> {
    for (;;) {
      const next = this.queue.shift();
      if (next !== undefined) yield typeof next === 'number' ? this.unspool(next) : next;
      else if (!this.end) await this.pull();
      else if ('error' in this.end) throw this.end.error;
      else return;
    }
  }

  close(): void {
    clearInterval(this.timer);
    this.end ??= {};
    void Promise.resolve(this.pulling).then(() => this.spool.close());
  }

  private async catchUp(): Promise<void> {
    if (this.isCatchingUp) return;
    this.isCatchingUp = true;
    while (this.bytesDue > 0 && !this.end) await this.pull();
    this.messagesDue = BUFFERED_MESSAGES;
    this.bytesDue = FLOW_WINDOW_BYTES;
    this.isCatchingUp = false;
  }

  /** Queues one more message. A failure is kept until the reader has had the messages before it. */
  private pull(): Promise<void> {
    this.pulling ??= this.source
      .next()
      .then(({ done, value }) => (done ? this.finish({}) : this.enqueue(value)))
      .catch((error: unknown) => this.finish({ error }))
      .finally(() => {
        this.pulling = undefined;
      });
    return this.pulling;
  }

  private finish(end: { error?: unknown }): void {
    this.end = end;
  }

  private async enqueue(message: Buffer): Promise<void> {
    if (this.messagesDue > 0) this.messagesDue--;
    else this.bytesDue -= message.length;
    if (this.queue.length > 0) {
      await this.spool.write(message);
      await this.spool.flush();
      this.queue.push(message.length);
      return;
    }
    this.queue.push(message);
    if (this.spoolPosition === 0) return;
    // The reader has caught up, so the file can go.
    this.spool.close();
    this.spool = new Spool();
    this.spoolPosition = 0;
  }

  private unspool(length: number): Buffer {
    const message = Buffer.allocUnsafeSlow(length);
    this.spool.read(message, this.spoolPosition);
    this.spoolPosition += length;
    return message;
  }
}
