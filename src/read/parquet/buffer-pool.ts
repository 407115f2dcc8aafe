// Where pages are decoded. They stay in the kernel's memory, so that the steps and the writer need no copy of them.
import type { Scope } from '../../wasm/arena.js';
import { type PageKernel, pageKernel } from './kernel.js';

/** What a kernel's last vector may write past the end of a room. */
const MARGIN_BYTES = 64;
/** A kernel holds 4 GiB. Past this it takes no more columns, since their later pages may be larger. */
const FULL_BYTES = 256 * 1024 * 1024;

/** Stretches of a kernel's memory that are handed out in the same order for each page, and move only to grow. */
export class BufferPool {
  private readonly addresses: number[] = [];
  private readonly sizes: number[] = [];
  private next = 0;

  constructor(private readonly kernel: PageKernel) {}

  /** Gives up what the rooms hold. */
  clear(): this {
    this.next = 0;
    return this;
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

/** A kernel, and the rooms that its columns share for what is needed only while a page is decoded. */
export interface PageMemory {
  readonly kernel: PageKernel;
  readonly work: BufferPool;
}

/** The kernels of an input, of which there is just one unless it is very wide. */
export class PageMemories {
  private readonly kernels: PageKernel[] = [];
  private inUse: PageMemory[] = [];

  /** Frees all their rooms. */
  clear(): void {
    this.inUse = [];
  }

  /** One with space for another column. */
  pick(): PageMemory {
    const last = this.inUse.at(-1);
    if (last && last.kernel.allocatedBytes < FULL_BYTES) return last;
    this.kernels[this.inUse.length] ??= pageKernel();
    const kernel = this.kernels[this.inUse.length];
    kernel.clear();
    this.inUse.push({ kernel, work: new BufferPool(kernel) });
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
