import { Kernel } from '../wasm/kernel.js';

/** Lends a kernel to each pass over a frame, so that a second pass reuses the memory of the first. */
export class KernelPool {
  private readonly free: Kernel[] = [];

  constructor(private readonly shareOfAddressSpace?: number) {}

  async *lend<Item>(pass: (kernel: Kernel) => AsyncIterable<Item>): AsyncGenerator<Item> {
    const kernel = this.free.pop() ?? new Kernel('cells', this.shareOfAddressSpace);
    kernel.clear();
    try {
      yield* pass(kernel);
    } finally {
      this.free.push(kernel);
    }
  }
}
