import { DataError } from '../../errors/errors.js';
import { Spool } from '../../io/spool.js';

/** An idle transform holds a file descriptor and its buffers, so only the last few to be used are kept. */
const MAX_IDLE_TRANSFORMS = 4;

export interface Transform {
  readonly isIdle: boolean;
  /** Ends it, after spooling what is left if that is little. It can be started again. */
  suspend(): Promise<void>;
  /** Ends it at once. */
  stop(): void;
}

/** One temporary file for all the streams of a run, so that thousands of them cost one descriptor. */
export class SpoolCache {
  /** Set once the temporary file could not be written. Nothing in it can be read after that. */
  failure: DataError | undefined;
  private readonly spool = new Spool();
  private readonly running = new Set<Transform>();
  private queue: Promise<unknown> = Promise.resolve();
  private isClosed = false;

  get size(): number {
    return this.spool.size;
  }

  /** Returns the position of the bytes, or undefined on a `failure`. */
  append(bytes: Uint8Array): Promise<number | undefined> {
    return this.inTurn(async () => {
      const position = this.spool.size;
      await this.spool.write(bytes);
      return position;
    });
  }

  /** Fills `target` and returns its length, or undefined on a `failure`. */
  read(target: Uint8Array, position: number): Promise<number | undefined> {
    return this.inTurn(async () => {
      await this.spool.flush();
      this.spool.read(target, position);
      return target.length;
    });
  }

  /** Notes a transform that is about to start, and suspends the oldest idle ones. */
  async admit(transform: Transform): Promise<void> {
    const idle = [...this.running].filter(({ isIdle }) => isIdle);
    this.running.add(transform);
    for (const oldest of idle.slice(0, -MAX_IDLE_TRANSFORMS)) await oldest.suspend();
  }

  dismiss(transform: Transform): void {
    this.running.delete(transform);
  }

  async close(): Promise<void> {
    this.isClosed = true;
    for (const transform of this.running) transform.stop();
    await this.queue;
    this.spool.close();
  }

  /** Streams take turns, since the pieces of two writes must not interleave. */
  private inTurn(use: () => Promise<number>): Promise<number | undefined> {
    const result = this.queue.then(async () => {
      if (this.isClosed) this.failure ??= new DataError('the input was read after it had been closed');
      try {
        return this.failure ? undefined : await use();
      } catch (error) {
        if (!(error instanceof DataError)) throw error;
        this.failure = error;
        return undefined;
      }
    });
    this.queue = result;
    return result;
  }
}
