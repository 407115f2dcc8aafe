import { lend, type Sink } from '../io/buffered-writer.js';
import { type Kernel, OUTPUT_BUFFER_BYTES } from '../wasm/kernel.js';

/**
 * Most batches make less output than this, so the main thread seldom waits for the thread that writes. It stays under
 * 2 MiB, because Linux caches larger writes in huge pages, which can take twice as long in a virtual machine.
 */
export const FLUSH_BYTES = 2000 * 1024;
/** Lending waits for the sink's earlier writes, so a smaller piece is copied instead. */
const MIN_BORROWED_BYTES = 128 * 1024;

/**
 * Output that a kernel writes in its own memory, and that a sink then borrows. A kernel has only two output buffers,
 * so one sink must have finished with them before they are lent to another.
 */
export class OutputBuffer {
  used = 0;

  constructor(
    private readonly kernel: Kernel,
    private readonly sink: Sink,
  ) {}

  /** The address of the first free byte. */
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
