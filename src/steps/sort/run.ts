import { yieldToEventLoop } from '../../compute/event-loop.js';
import type { Scope } from '../../wasm/arena.js';
import { RowHeader, SortEntry } from '../../wasm/compute-codes.js';
import { copyBytes, copyOf } from '../../wasm/copy.js';
import type { Kernel } from '../../wasm/kernel.js';

/** The kernel passes over this many entries between two chances for the event loop to run. */
const SORT_STEPS = 1_000_000;
/** The kernel copies whole vectors, so it writes this far past the last row of a block. */
export const OVERRUN_BYTES = 16;

/** The encoded rows that are in memory. They lie one after another at the top of the kernel's arena. */
export class Run {
  count = 0;
  /** No row that was ever appended is larger. */
  maxRowBytes = 0;
  private size = 0;
  private readonly scope: Scope;

  constructor(private readonly kernel: Kernel) {
    this.scope = kernel.beginScope();
  }

  /** The memory that sorting these rows takes. */
  get memoryBytes(): number {
    return this.size + 2 * SortEntry.Bytes * this.count;
  }

  append(rows: Uint8Array, count: number): void {
    this.scope.resize(this.size + rows.length);
    this.size += copyBytes(rows, this.kernel.bytes(this.scope.start + this.size, rows.length));
    this.count += count;
    this.maxRowBytes = Math.max(this.maxRowBytes, rows.length);
  }

  clear(): void {
    this.scope.clear();
    this.size = 0;
    this.count = 0;
  }

  /** The first `limit` rows in order, in blocks of about `blockBytes`. Each block is valid until the next. */
  async *sortedBlocks(limit: number, blockBytes: number): AsyncGenerator<Buffer> {
    const { kernel } = this;
    const entries = await this.sort();
    const count = Math.min(limit, this.count);
    const out = kernel.allocate(blockBytes + this.maxRowBytes + OVERRUN_BYTES);
    for (let done = 0; done < count; ) {
      done += kernel.call.copyRows(entries + SortEntry.Bytes * done, count - done, out, blockBytes);
      yield kernel.bytes(out, (kernel.call.copiedRowsEnd() >>> 0) - out);
    }
  }

  /** Drops all but the first `limit` rows in order, and returns the key of the last one kept. */
  async truncate(limit: number): Promise<Uint8Array> {
    const { kernel } = this;
    const entries = await this.sort();
    const out = kernel.allocate(this.size);
    kernel.call.copyRows(entries, limit, out, this.size);
    const size = (kernel.call.copiedRowsEnd() >>> 0) - out;
    const last = kernel
      .bytes(entries + SortEntry.Bytes * (limit - 1), SortEntry.Bytes)
      .readUInt32LE(SortEntry.PrefixBytes);
    const keyLength = kernel.bytes(last, RowHeader.Key).readUInt32LE(RowHeader.KeyLength);
    const lastKey = copyOf(kernel.bytes(last + RowHeader.Key, keyLength));
    copyBytes(kernel.bytes(out, size), kernel.bytes(this.scope.start, size));
    this.scope.resize(size);
    this.size = size;
    this.count = limit;
    return lastKey;
  }

  /** Returns the address of the sorted entries, which are allocated after the rows. */
  private async sort(): Promise<number> {
    const { kernel, count } = this;
    const entries = kernel.allocate(SortEntry.Bytes * count);
    const work = kernel.beginScope();
    kernel.call.beginSort(
      this.scope.start,
      count,
      entries,
      kernel.allocate(SortEntry.Bytes * count),
      kernel.allocate(count),
    );
    while (!kernel.call.continueSort(SORT_STEPS)) await yieldToEventLoop();
    work.clear();
    return entries;
  }
}
