import type { Sink } from '../io/outlet.js';
import type { Kernel } from '../kernels/kernel.js';
import { LENT_BYTES, Outbox } from './outbox.js';

/** Every second byte may become a lead of sixteen, and the outbox must have room for that. */
const PIECE_BYTES = 112 * 1024;

/** Replaces each line feed by the next row's number, from 0, between two characters and one or two. */
export class Numberer implements Sink {
  private readonly outbox: Outbox;
  private readonly marks: number[];
  private next = 0;

  constructor(
    private readonly kernel: Kernel,
    before: string,
    after: string,
    sink: Sink,
  ) {
    this.outbox = new Outbox(kernel, sink);
    this.marks = [before, after].map((marks) => Buffer.from(`${marks}\0`).readUInt16LE());
  }

  async write(text: Uint8Array): Promise<void> {
    const { kernel, outbox, marks } = this;
    for (let at = 0; at < text.length; at += PIECE_BYTES) {
      const piece = text.subarray(at, at + PIECE_BYTES);
      if (outbox.used + 2 * piece.length > LENT_BYTES) await outbox.send();
      kernel.reset();
      const feeds = kernel.reserve(4 * piece.length + 64);
      const { free } = outbox;
      const end = kernel.call.numberRows(
        kernel.store(piece),
        piece.length,
        feeds,
        this.next,
        marks[0],
        marks[1],
        free,
      );
      outbox.used += end - free;
      this.next = kernel.call.numberReached();
    }
  }

  flush(): Promise<void> {
    return this.outbox.send();
  }
}
