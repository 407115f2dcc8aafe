// Pages are decoded in a kernel's memory and stay there, so that the steps and the writer need no copy of them.
import type { Scope } from '../../wasm/arena.js';
import { type PageKernel, pageKernel } from './kernel.js';

/** A kernel stores whole vectors, so it may write this far past the end of a buffer. */
const MARGIN_BYTES = 64;
/** A kernel holds at most 4 GiB. Once it uses this much it takes no more columns, since their later pages may be larger. */
const FULL_BYTES = 256 * 1024 * 1024;

/** Buffers in a kernel's memory. Each page asks for them in the same order, so it reuses those of the page before. */
export class BufferPool {
  private readonly addresses: number[] = [];
  private readonly sizes: number[] = [];
  private next = 0;

  constructor(private readonly kernel: PageKernel) {}

  /** Makes every buffer available again. */
  clear(): void {
    this.next = 0;
  }

  allocate(size: number): number {
    const at = this.next++;
    const before = this.sizes[at] ?? -1;
    if (size > before) {
      this.sizes[at] = Math.max(size, Math.ceil(1.5 * before));
      this.addresses[at] = this.kernel.allocate(this.sizes[at] + MARGIN_BYTES);
    }
    return this.addresses[at];
  }
}

/** A kernel, and the buffers that its columns share for data that is needed only while a page is decoded. */
export interface SharedMemory {
  readonly kernel: PageKernel;
  readonly scratch: BufferPool;
}

/** The memory in which one column decodes a page. What its batches will refer to goes into `kept`. */
export interface PageMemory extends SharedMemory {
  readonly kept: BufferPool;
}

/** The kernels of an input. There is just one unless the input is very wide. */
export class KernelPool {
  private readonly kernels: PageKernel[] = [];
  private inUse: SharedMemory[] = [];

  /** Frees the buffers of every column. */
  clear(): void {
    this.inUse = [];
  }

  /** Returns a kernel that has space for another column. */
  pick(): SharedMemory {
    const last = this.inUse.at(-1);
    if (last && last.kernel.allocatedBytes < FULL_BYTES) return last;
    this.kernels[this.inUse.length] ??= pageKernel();
    const kernel = this.kernels[this.inUse.length];
    kernel.clear();
    this.inUse.push({ kernel, scratch: new BufferPool(kernel) });
    return this.pick();
  }

  /** Begins a scope in every kernel that is in use. */
  beginScope(): Pick<Scope, 'clear'> {
    const scopes = this.inUse.map(({ kernel }) => kernel.beginScope());
    return {
      clear: () => {
        for (const scope of scopes) scope.clear();
      },
    };
  }
}
