import { readFileSync } from 'node:fs';
import { join } from 'node:path';

const PAGE_BYTES = 65536;
const LARGEST_STEP_BYTES = 16 * 1024 * 1024;
/** Kernels load and store whole vectors, and so reach this far past the end of their data. */
const OVERRUN_BYTES = 256;

declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { exports: object };
};

interface Memory {
  readonly buffer: ArrayBuffer;
  grow(pages: number): number;
}

const modules = new Map<string, object>();

function compiled(name: string): object {
  // The sources and the bundles are both two folders below the package's root.
  const module =
    modules.get(name) ??
    new WebAssembly.Module(readFileSync(join(import.meta.dirname, `../../dist/kernels/${name}.wasm`)));
  modules.set(name, module);
  return module;
}

/**
 * An instance of a kernel with a memory of its own, handed out from the bottom up. Growing the memory detaches
 * every view of it, so keep addresses, and make views last.
 */
export class Kernel<Exports> {
  readonly call: Exports;
  /** The first free address. Setting it back frees everything reserved since. */
  top: number;
  private readonly heapBase: number;
  private readonly memory: Memory;

  /** `name` is that of a folder in `assembly`. */
  constructor(name: string) {
    const exports = new WebAssembly.Instance(compiled(name)).exports as Exports & {
      memory: Memory;
      heapBase(): number;
    };
    this.call = exports;
    this.memory = exports.memory;
    this.heapBase = exports.heapBase();
    this.top = this.heapBase;
  }

  get buffer(): ArrayBuffer {
    return this.memory.buffer;
  }

  /** The address of `size` bytes, aligned for vectors and not cleared. */
  reserve(size: number): number {
    const address = Math.ceil(this.top / 16) * 16;
    this.top = address + size;
    const { byteLength } = this.buffer;
    const missing = this.top + OVERRUN_BYTES - byteLength;
    // V8 counts the whole memory anew at each growth, so many small ones would set off a full collection.
    if (missing > 0)
      this.memory.grow(Math.ceil(Math.max(missing, Math.min(byteLength, LARGEST_STEP_BYTES)) / PAGE_BYTES));
    return address;
  }

  /** Frees all that was reserved. */
  reset(): void {
    this.top = this.heapBase;
  }

  /** Copies data from outside the kernel into it. */
  store(data: ArrayBufferView): number {
    const address = this.reserve(data.byteLength);
    this.bytes(address, data.byteLength).set(new Uint8Array(data.buffer, data.byteOffset, data.byteLength));
    return address;
  }

  bytes(address: number, length: number): Buffer {
    return Buffer.from(this.buffer, address, length);
  }

  ints(address: number, length: number): Int32Array {
    return new Int32Array(this.buffer, address, length);
  }
}
