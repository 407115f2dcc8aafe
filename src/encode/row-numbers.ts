import type { Sink } from '../io/buffered-writer.js';
import type { Kernel } from '../wasm/kernel.js';
import { FLUSH_BYTES, OutputBuffer } from './output-buffer.js';

/** Every second byte may become a lead of sixteen, and the outbox must have room for that. */
const PIECE_BYTES = 112 * 1024;

/** Replaces each line feed by the next row's number, from 0, between two characters and one or two. */
export class RowNumbers {
  /** Where the text must be put. */
  readonly inbox: Buffer;
  private readonly feeds: number;
  private readonly outputBuffer: OutputBuffer;
  private readonly marks: number[];
  private next = 0;

  constructor(
    private readonly kernel: Kernel,
    before: string,
    after: string,
    sink: Sink,
  ) {
    kernel.clear();
    this.feeds = kernel.allocate(4 * PIECE_BYTES + 64);
    this.inbox = kernel.bytes(kernel.allocate(PIECE_BYTES), PIECE_BYTES);
    this.outputBuffer = new OutputBuffer(kernel, sink);
    this.marks = [before, after].map((marks) => Buffer.from(`${marks}\0`).readUInt16LE());
  }

  async write({ byteOffset, length }: Uint8Array): Promise<void> {
    const { kernel, outputBuffer, feeds, next, marks } = this;
    if (outputBuffer.used + 2 * length > FLUSH_BYTES) await outputBuffer.send();
    const { free } = outputBuffer;
    outputBuffer.used +=
      kernel.call.numberRows(byteOffset, length, feeds, next, marks[0], marks[1], free) - free;
    this.next = kernel.call.numberReached();
  }

  flush(): Promise<void> {
    return this.outputBuffer.send();
  }
}
