import { DataError } from '../errors/errors.js';
import { maximumWithin } from './address-space.js';
import { copyBytes } from './copy.js';

const PAGE_BYTES = 65536;
const INITIAL_PAGES = 256;
/** Under a limit on address space, a memory reserves this share of it by default. */
const SHARE_OF_ADDRESS_SPACE = 1 / 16;
const MAX_GROWTH_BYTES = 16 * 1024 * 1024;
/** Kernels load and store whole vectors, so they reach this far past the end of their data. */
const OVERRUN_BYTES = 256;
/** This byte is invalid in UTF-8 and makes an absurd offset, so a read of freed memory changes the result. */
const POISON = 0xfd;

interface Memory {
  readonly buffer: SharedArrayBuffer;
  grow(pages: number): number;
}

declare const WebAssembly: {
  Memory: new (limits: { initial: number; maximum: number; shared: boolean }) => Memory;
};

/** Everything that has been allocated in an arena since some moment. */
export interface Scope {
  /** The address of the scope's first allocation. */
  readonly start: number;
  /** Frees those allocations. The scope can be used again. */
  clear(): void;
  /** Makes the scope one block of this size. Its first bytes are kept, and anything beyond them is freed. */
  resize(size: number): void;
}

/** A WebAssembly memory that is allocated from the bottom up and freed by scopes. */
export class Arena {
  /** Tests turn this on, so that using memory after its scope has been freed gives a wrong result. */
  static poisonsFreedMemory = false;

  /** The process's limit on address space (`ulimit -v`), in bytes. */
  static addressSpaceLimit = Number.POSITIVE_INFINITY;

  readonly maximumBytes: number;
  protected readonly memory: Memory;
  private buffer!: SharedArrayBuffer;
  private capacity = 0;
  /** Each growth makes a new buffer object over the same bytes, and views of the older ones stay valid. */
  private readonly buffers = new Set<ArrayBufferLike>();
  private top: number;

  /** The addresses below `base` are never allocated. `share` is the fraction of a limited address space to reserve. */
  constructor(
    private readonly base: number,
    share = SHARE_OF_ADDRESS_SPACE,
  ) {
    this.maximumBytes = maximumWithin(Arena.addressSpaceLimit, share);
    this.memory = createMemory(this.maximumBytes);
    this.noteGrowth();
    this.top = base;
  }

  get allocatedBytes(): number {
    return this.top - this.base;
  }

  /** Returns the address of `size` bytes, which are aligned for vectors and not cleared. */
  allocate(size: number): number {
    const address = Math.ceil(this.top / 16) * 16;
    this.moveTop(address + size);
    return address;
  }

  beginScope(): Scope {
    const start = this.allocate(0);
    return { start, clear: () => this.moveTop(start), resize: (size) => this.moveTop(start + size) };
  }

  /** Frees what `work` allocates, so its result must lie elsewhere. */
  scoped<Result>(work: () => Result): Result {
    const scope = this.beginScope();
    try {
      return work();
    } finally {
      scope.clear();
    }
  }

  /** Frees everything. */
  clear(): void {
    this.moveTop(this.base);
  }

  contains(view: ArrayBufferView): boolean {
    return this.buffers.has(view.buffer);
  }

  /** Returns the address of a copy of the data. */
  store(data: ArrayBufferView): number {
    const address = this.allocate(data.byteLength);
    copyBytes(data, this.bytes(address, data.byteLength));
    return address;
  }

  /** Returns the address of data that will only be read. It is copied unless it lies here already. */
  locate(data: ArrayBufferView): number {
    return this.contains(data) ? data.byteOffset : this.store(data);
  }

  bytes(address: number, length: number): Buffer {
    return Buffer.from(this.bufferReaching(address + length), address, length);
  }

  ints(address: number, length: number): Int32Array {
    return new Int32Array(this.bufferReaching(address + 4 * length), address, length);
  }

  private moveTop(top: number): void {
    if (Arena.poisonsFreedMemory && top < this.top) this.bytes(top, this.top - top).fill(POISON);
    if (top + OVERRUN_BYTES > this.capacity) this.growTo(top + OVERRUN_BYTES);
    this.top = top;
  }

  /** A kernel function may have grown the memory by itself. */
  private bufferReaching(end: number): SharedArrayBuffer {
    if (end > this.capacity) this.noteGrowth();
    return this.buffer;
  }

  private growTo(end: number): void {
    this.noteGrowth();
    if (end <= this.capacity) return;
    const preferred = Math.min(this.capacity + Math.min(this.capacity, MAX_GROWTH_BYTES), this.maximumBytes);
    try {
      this.memory.grow(Math.ceil((Math.max(end, preferred) - this.capacity) / PAGE_BYTES));
    } catch (error) {
      throw error instanceof RangeError ? outOfMemory(error) : error;
    }
    this.noteGrowth();
  }

  private noteGrowth(): void {
    this.buffer = this.memory.buffer;
    this.capacity = this.buffer.byteLength;
    this.buffers.add(this.buffer);
  }
}

function createMemory(maximumBytes: number): Memory {
  const maximum = Math.floor(maximumBytes / PAGE_BYTES);
  try {
    // No second thread uses the memory. It is shared because growing any other kind detaches its views.
    return new WebAssembly.Memory({ initial: INITIAL_PAGES, maximum, shared: true });
  } catch (error) {
    throw error instanceof RangeError ? outOfMemory(error) : error;
  }
}

/** The error for a WebAssembly memory that could not be created or grown. */
export function outOfMemory(cause: unknown): DataError {
  const limit = Arena.addressSpaceLimit;
  const reason = Number.isFinite(limit)
    ? `the limit on address space (ulimit -v ${Math.round(limit / 1024)}) is too low for this job; raise it`
    : 'this job needs more than the 4 GiB that WebAssembly can address, or more than the system allows (see ulimit -v)';
  return new DataError(`out of memory: ${reason}`, { cause });
}
