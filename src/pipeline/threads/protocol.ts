import type { OutputOptions } from '../../write/options.js';
import type { Job } from '../run.js';

export interface Assignment {
  readonly job: Job;
  readonly output: OutputOptions;
  readonly sharesRows: boolean;
  /** One shared integer: the first slice that neither thread has claimed or passed. */
  readonly nextSlice: Int32Array;
}

/** The text of one slice's rows: each piece is a lane and where its bytes end. */
export interface Rendered {
  readonly buffer: Uint8Array<ArrayBuffer>;
  readonly pieces: readonly (readonly [lane: number, end: number])[];
}

/** Messages in the order sent. Once it is closed and empty, `take` gives undefined. */
export class Inbox {
  private readonly messages: unknown[] = [];
  private isClosed = false;
  private wake = (): void => {};

  put(message: unknown): void {
    this.messages.push(message);
    this.wake();
  }

  close(): void {
    this.isClosed = true;
    this.wake();
  }

  async take<Message>(): Promise<Message | undefined> {
    while (this.messages.length === 0 && !this.isClosed)
      await new Promise<void>((resolve) => (this.wake = resolve));
    return this.messages.shift() as Message | undefined;
  }
}

/**
 * Whether this thread got to an odd slice first. The even ones are always the first thread's, which also takes
 * any odd one that the second is not ready for.
 */
export function claim(nextSlice: Int32Array, slice: number): boolean {
  for (let next = Atomics.load(nextSlice, 0); next <= slice; next = Atomics.load(nextSlice, 0)) {
    if (Atomics.compareExchange(nextSlice, 0, next, slice + 1) === next) return true;
  }
  return false;
}
