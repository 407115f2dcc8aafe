import type { Sink } from '../io/buffered-writer.js';
import type { Kernel } from '../wasm/kernel.js';
import { FLUSH_BYTES, OutputBuffer } from './output-buffer.js';

/**
 * In the worst case every second byte is a placeholder that expands to a 16-byte key prefix. A piece of this size
 * then still fits in what the output buffer has beyond `FLUSH_BYTES`.
 */
const PIECE_BYTES = 112 * 1024;
/** The kernel lists placeholders in groups, so it may write this far past the last one. */
const SCRATCH_OVERRUN_BYTES = 64;

/** Replaces each line feed by the next row's number, from 0. `before` and `after` are one or two ASCII characters. */
export class RowNumbers {
  private readonly outputBuffer: OutputBuffer;
  private readonly marks: readonly number[];
  private next = 0;

  constructor(
    private readonly kernel: Kernel,
    before: string,
    after: string,
    sink: Sink,
  ) {
    this.outputBuffer = new OutputBuffer(kernel, sink);
    this.marks = [before, after].map((marks) => Buffer.from(`${marks}\0`).readUInt16LE());
  }

  async write(bytes: Uint8Array): Promise<void> {
    const { kernel, outputBuffer } = this;
    const [before, after] = this.marks;
    for (let done = 0; done < bytes.length; done += PIECE_BYTES) {
      const piece = bytes.subarray(done, done + PIECE_BYTES);
      if (outputBuffer.used + 2 * piece.length > FLUSH_BYTES) await outputBuffer.send();
      kernel.clear();
      const text = kernel.store(piece);
      const scratch = kernel.allocate(4 * piece.length + SCRATCH_OVERRUN_BYTES);
      const { free } = outputBuffer;
      outputBuffer.used +=
        kernel.call.numberRows(text, piece.length, scratch, this.next, before, after, free) - free;
      this.next = kernel.call.nextRowNumber();
    }
  }

  flush(): Promise<void> {
    return this.outputBuffer.send();
  }
}
