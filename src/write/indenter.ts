import { FLUSH_BYTES, OutputBuffer } from '../encode/output-buffer.js';
import type { Sink } from '../io/buffered-writer.js';
import { Kernel } from '../wasm/kernel.js';

interface IndentKernel {
  indent(start: number, end: number, width: number, out: number, limit: number): number;
  indentedTo(): number;
}

const PIECE_BYTES = 256 * 1024;

/** Indents compact JSON on its way to a sink, so that the orients need not know about indentation. */
export class Indenter implements Sink {
  private readonly kernel = new Kernel<IndentKernel>('json');
  private readonly outputBuffer: OutputBuffer;

  constructor(
    sink: Sink,
    private readonly width: number,
  ) {
    this.outputBuffer = new OutputBuffer(this.kernel, sink);
  }

  async write(data: Uint8Array | string): Promise<void> {
    const { kernel, outputBuffer } = this;
    const bytes = typeof data === 'string' ? Buffer.from(data) : data;
    for (let done = 0; done < bytes.length; done += PIECE_BYTES) {
      const piece = bytes.subarray(done, done + PIECE_BYTES);
      kernel.clear();
      const start = kernel.store(piece);
      for (let at = start; at < start + piece.length; at = kernel.call.indentedTo()) {
        if (outputBuffer.used >= FLUSH_BYTES) await outputBuffer.send();
        const { free } = outputBuffer;
        outputBuffer.used +=
          kernel.call.indent(at, start + piece.length, this.width, free, kernel.outputBuffer + FLUSH_BYTES) -
          free;
      }
    }
    await outputBuffer.send();
  }
}
