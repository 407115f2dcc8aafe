import { Kernel } from '../wasm/kernel.js';

/**
 * Lends kernels to passes that hold much data. A finished pass's memory is freed only when the garbage collector gets to
 * it, so until then the next pass reuses it. A batch that a pass yields must not lie in the kernel, because its consumer
 * may still be writing from there when the kernel is lent again.
 */
export class KernelCache {
  private readonly free: WeakRef<Kernel>[] = [];

  constructor(private readonly shareOfAddressSpace?: number) {}

  async *lend<Item>(pass: (kernel: Kernel) => AsyncIterable<Item>): AsyncGenerator<Item> {
    const kernel = this.free.pop()?.deref() ?? new Kernel('cells', this.shareOfAddressSpace);
    kernel.clear();
    try {
      yield* pass(kernel);
    } finally {
      this.free.push(new WeakRef(kernel));
    }
  }
}
