import { binaries } from '#kernels';
import { Arena, outOfMemory } from './arena.js';
import type { CellsKernel } from './cells-kernel.js';

/** A folder in `assembly`. */
type KernelName = keyof typeof binaries;

/** The kernels' static tables lie below this address. */
const STATIC_BYTES = 512 * 1024;
export const OUTPUT_BUFFER_BYTES = 3 * 1024 * 1024;
const TYPICAL_KERNEL_BYTES = 8 * 1024 * 1024;
/** A typical conversion uses this many kernels until it ends, so collecting garbage for them would only cost time. */
const KERNELS_PER_CONVERSION = 4;

type Functions = Record<string, (...parameters: number[]) => unknown>;

declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: Functions };
  RuntimeError: ErrorConstructor;
};

const modules = new Map<KernelName, object>();
let kernelCount = 0;

function compiled(name: KernelName): object {
  const module = modules.get(name) ?? new WebAssembly.Module(Buffer.from(binaries[name], 'base64'));
  modules.set(name, module);
  return module;
}

/** A kernel executes `unreachable` only when it has failed to grow its memory. */
function reportingMemory(functions: Functions): object {
  const wrapped: Functions = {};
  for (const [name, call] of Object.entries(functions)) {
    wrapped[name] = (...parameters) => {
      try {
        return call(...parameters);
      } catch (error) {
        const isFull = error instanceof WebAssembly.RuntimeError && error.message === 'unreachable';
        throw isFull ? outOfMemory(error) : error;
      }
    };
  }
  return wrapped;
}

/**
 * An instance of a WebAssembly module, with the arena that it works in. A reader frees a scope of the arena for
 * each batch. The steps and the writer work in that same scope, so they copy nothing in or out.
 */
export class Kernel<Exports = unknown> extends Arena {
  readonly call: Exports & CellsKernel;
  /** The address of one of two output buffers. They outlast a batch, so one fills while the other is written. */
  outputBuffer = STATIC_BYTES;
  /** V8 does not count shared memory when it schedules garbage collection. It counts these bytes, which are never touched. */
  readonly memoryPressure = Buffer.allocUnsafeSlow(
    ++kernelCount > KERNELS_PER_CONVERSION ? TYPICAL_KERNEL_BYTES : 0,
  );

  constructor(name: KernelName, shareOfAddressSpace?: number) {
    super(STATIC_BYTES + 2 * OUTPUT_BUFFER_BYTES, shareOfAddressSpace);
    const { exports } = new WebAssembly.Instance(compiled(name), { env: { memory: this.memory } });
    this.call = reportingMemory(exports) as Exports & CellsKernel;
  }

  swapOutputBuffers(): void {
    this.outputBuffer =
      this.outputBuffer === STATIC_BYTES ? STATIC_BYTES + OUTPUT_BUFFER_BYTES : STATIC_BYTES;
  }
}
