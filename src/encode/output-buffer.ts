import { lend, type Sink } from '../io/buffered-writer.js';
import { type Kernel, OUTPUT_BUFFER_BYTES } from '../wasm/kernel.js';

/**
 * Most batches make less, so the main thread seldom waits for the writing one. From 2 MiB on, Linux caches a file
 * in huge pages, which in a virtual machine can cost double.
 */
export const FLUSH_BYTES = 2000 * 1024;
/** Less is cheaper to copy than to hand over. */
const MIN_BORROWED_BYTES = 128 * 1024;

/**
 * Output that a kernel writes in place, and that a sink then borrows. The kernel has two such places, so a sink
 * must be done with them before another is given any.
 */
export class OutputBuffer {
  used = 0;

  constructor(
    private readonly kernel: Kernel,
    private readonly sink: Sink,
  ) {}

  /** Where to write. */
  get free(): number {
    return this.kernel.outputBuffer + this.used;
  }

  get end(): number {
    return this.kernel.outputBuffer + OUTPUT_BUFFER_BYTES;
  }

  async send(): Promise<void> {
    const { kernel, used } = this;
    if (used === 0) return;
    const bytes = kernel.bytes(kernel.outputBuffer, used);
    this.used = 0;
    if (used < MIN_BORROWED_BYTES) return this.sink.write(bytes);
    kernel.swapOutputBuffers();
    await lend(bytes, this.sink);
  }
}
