import { write, writeSync } from 'node:fs';
import { copyBytes, copyOf } from '../wasm/copy.js';
import { errorCode } from './system-errors.js';

/** Takes all the bytes. Their memory is reused once it has resolved. */
export type Drain = (bytes: Uint8Array) => Promise<void>;

export interface Sink {
  /** The caller may reuse the bytes once this has resolved. */
  write(data: Uint8Array | string): Promise<void>;
  /** Takes bytes without copying them. The caller must leave them alone until the next such call has resolved. */
  writeBorrowed?(bytes: Uint8Array): Promise<void>;
}

/** Lends the bytes to a sink that can borrow them, and gives any other sink an ordinary write. */
export function lend(bytes: Uint8Array, sink: Sink): Promise<void> {
  return sink.writeBorrowed ? sink.writeBorrowed(bytes) : sink.write(bytes);
}

/** Not a power of two. Those make Linux cache a file in large blocks, which in a virtual machine can cost triple. */
const BUFFER_BYTES = 1020 * 1024;
const RETRY_MS = 2;
/** An empty pipe takes this much without blocking. */
const PIPE_BYTES = 64 * 1024;

/**
 * Fills one buffer while another drains, so that writing runs on a second core and a slow reader holds the
 * producer back. A part-filled buffer leaves as soon as the producer waits for anything.
 */
export class BufferedWriter implements Sink {
  private filling = Buffer.allocUnsafeSlow(BUFFER_BYTES);
  private emptying = Buffer.allocUnsafeSlow(BUFFER_BYTES);
  private used = 0;
  private draining: Promise<void> | undefined;
  private failure: { error: unknown } | undefined;
  private idleCheck: NodeJS.Immediate | undefined;

  constructor(private readonly drain: Drain) {}

  async writeBorrowed(bytes: Uint8Array): Promise<void> {
    await this.flush();
    this.startDrain(bytes);
  }

  async write(data: Uint8Array | string): Promise<void> {
    const bytes = typeof data === 'string' ? Buffer.from(data) : data;
    for (let done = 0; done < bytes.length; ) {
      if (this.used === BUFFER_BYTES) await this.send();
      const piece = bytes.subarray(done, done + BUFFER_BYTES - this.used);
      copyBytes(piece, this.filling, this.used);
      this.used += piece.length;
      done += piece.length;
    }
    if (this.failure) throw this.failure.error;
    this.sendWhenIdle();
  }

  async flush(): Promise<void> {
    await this.send();
    await this.settle();
  }

  /** Drops what has not left yet, and waits for what has. */
  async abandon(): Promise<void> {
    this.used = 0;
    await this.draining;
  }

  private async settle(): Promise<void> {
    while (this.draining) await this.draining;
    if (this.failure) throw this.failure.error;
  }

  private async send(): Promise<void> {
    await this.settle();
    this.drainBuffer();
  }

  private sendWhenIdle(): void {
    this.idleCheck ??= setImmediate(() => {
      this.idleCheck = undefined;
      this.drainBuffer();
    });
  }

  private drainBuffer(): void {
    if (this.used === 0 || this.draining || this.failure) return;
    const bytes = this.filling.subarray(0, this.used);
    [this.filling, this.emptying] = [this.emptying, this.filling];
    this.used = 0;
    this.startDrain(bytes);
  }

  private startDrain(bytes: Uint8Array): void {
    this.draining = this.drain(bytes)
      .catch((error: unknown) => {
        this.failure = { error };
      })
      .then(() => {
        this.draining = undefined;
        this.sendWhenIdle();
      });
  }
}

/** Writes to a file descriptor on Node's thread pool, but for a short first piece, which is often all there is. */
export function descriptorDrain(descriptor: number, explain: (error: unknown) => unknown): Drain {
  let isFirst = true;
  return (bytes) =>
    new Promise((resolve, reject) => {
      const writeFrom = (done: number): void =>
        write(descriptor, bytes, done, bytes.length - done, null, (error, count) => goOn(done, error, count));
      const goOn = (done: number, error: unknown, count = 0): void => {
        // A pipe that another program made non-blocking is full, not broken.
        if (errorCode(error) === 'EAGAIN') setTimeout(writeFrom, RETRY_MS, done);
        else if (error) reject(explain(error));
        else if (done + count < bytes.length) writeFrom(done + count);
        else resolve();
      };
      const sparesPool = isFirst && bytes.length <= PIPE_BYTES;
      isFirst = false;
      if (!sparesPool) return writeFrom(0);
      try {
        goOn(0, null, writeSync(descriptor, bytes));
      } catch (error) {
        goOn(0, error);
      }
    });
}

export function streamDrain(stream: {
  write(chunk: Uint8Array, done: (error?: Error | null) => void): unknown;
}): Drain {
  // A stream may keep a chunk after it has called back, so it gets a copy.
  return (bytes) =>
    new Promise((resolve, reject) => {
      stream.write(copyOf(bytes), (error) => (error ? reject(error) : resolve()));
    });
}
