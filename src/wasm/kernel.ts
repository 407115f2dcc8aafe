import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { CellsKernel } from './cells-kernel.js';
import { copyBytes } from './copy.js';

const PAGE_BYTES = 65536;
const MAX_PAGES = 65536;
const FIRST_PAGES = 256;
/** The kernels' tables lie below this. */
const TABLE_BYTES = 512 * 1024;
export const OUTPUT_BUFFER_BYTES = 3 * 1024 * 1024;
const HEAP_BASE = TABLE_BYTES + 2 * OUTPUT_BUFFER_BYTES;
const USUAL_BYTES = 8 * 1024 * 1024;
/** One conversion makes no more, and gains nothing by having them collected. */
const FEW_KERNELS = 4;
const LARGEST_STEP_BYTES = 16 * 1024 * 1024;
/** Kernels load and store whole vectors, and so reach this far past the end of their data. */
const OVERRUN_BYTES = 256;

declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: object };
  Memory: new (limits: { initial: number; maximum: number; shared: boolean }) => Memory;
};

interface Memory {
  readonly buffer: SharedArrayBuffer;
  grow(pages: number): number;
}

const modules = new Map<string, object>();
const owners = new WeakMap<ArrayBufferLike, Kernel>();
let kernelCount = 0;

function compiled(name: string): object {
  // The sources and the bundles are both two folders below the package's root.
  const module =
    modules.get(name) ??
    new WebAssembly.Module(readFileSync(join(import.meta.dirname, `../../dist/kernels/${name}.wasm`)));
  modules.set(name, module);
  return module;
}

/** The kernel whose memory this is a view of, if any. */
export function kernelOf(view: ArrayBufferView): Kernel | undefined {
  return owners.get(view.buffer);
}

/**
 * An instance of a kernel with a memory of its own, handed out from the bottom up. A reader frees the top of its
 * memory for each batch. Whoever gets the batch works there too, and so copies nothing in or out.
 */
export class Kernel<Exports = unknown> {
  readonly call: Exports & CellsKernel;
  /** The first free address. Setting it back frees everything reserved since. */
  top = HEAP_BASE;
  /** One of two places for output, which outlast a batch, so that one can be filled while the other is written. */
  outputBuffer = TABLE_BYTES;
  /** No second thread uses it. It is shared because growing any other kind would detach the views of a batch. */
  private readonly memory = new WebAssembly.Memory({
    initial: FIRST_PAGES,
    maximum: MAX_PAGES,
    shared: true,
  });
  private buffer = this.memory.buffer;
  private size = this.buffer.byteLength;
  /** Never touched. V8 does not count shared memory, so without this it would be slow to collect a kernel. */
  readonly ballast = Buffer.allocUnsafeSlow(++kernelCount > FEW_KERNELS ? USUAL_BYTES : 0);

  /** `name` is that of a folder in `assembly`. */
  constructor(name: string) {
    const { exports } = new WebAssembly.Instance(compiled(name), { env: { memory: this.memory } });
    this.call = exports as Exports & CellsKernel;
    owners.set(this.buffer, this);
  }

  /** The address of `size` bytes, aligned for vectors and not cleared. */
  reserve(size: number): number {
    const address = Math.ceil(this.top / 16) * 16;
    this.top = address + size;
    if (this.top + OVERRUN_BYTES > this.size) this.growTo(this.top + OVERRUN_BYTES);
    return address;
  }

  /** Frees all that was reserved. */
  reset(): void {
    this.top = HEAP_BASE;
  }

  swapOutputBuffers(): void {
    this.outputBuffer = this.outputBuffer === TABLE_BYTES ? TABLE_BYTES + OUTPUT_BUFFER_BYTES : TABLE_BYTES;
  }

  /** The address of a copy of the data. */
  store(data: ArrayBufferView): number {
    const address = this.reserve(data.byteLength);
    copyBytes(data, this.bytes(address, data.byteLength));
    return address;
  }

  /** The address of data that will only be read, which is copied unless it lies here. */
  locate(data: ArrayBufferView): number {
    return kernelOf(data) === this ? data.byteOffset : this.store(data);
  }

  bytes(address: number, length: number): Buffer {
    return Buffer.from(this.bufferTo(address + length), address, length);
  }

  ints(address: number, length: number): Int32Array {
    return new Int32Array(this.bufferTo(address + 4 * length), address, length);
  }

  /** A kernel may have grown the memory. */
  private bufferTo(end: number): SharedArrayBuffer {
    if (end > this.size) this.noteGrowth();
    return this.buffer;
  }

  private growTo(end: number): void {
    this.noteGrowth();
    if (end <= this.size) return;
    const step = Math.max(end - this.size, Math.min(this.size, LARGEST_STEP_BYTES));
    this.memory.grow(Math.ceil(step / PAGE_BYTES));
    this.noteGrowth();
  }

  private noteGrowth(): void {
    this.buffer = this.memory.buffer;
    this.size = this.buffer.byteLength;
    owners.set(this.buffer, this);
  }
}
