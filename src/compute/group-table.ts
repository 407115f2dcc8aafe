import { withLoader } from '../frame/column-loader.js';
import type { Batch } from '../frame/frame.js';
import { copyBytes } from '../wasm/copy.js';
import type { Kernel } from '../wasm/kernel.js';
import { KernelCache } from './kernel-cache.js';
import { KeyEncoder } from './keys.js';

/** Under a limit on address space, a kernel for tables reserves more than others, because it grows with the input. */
export const tableKernels = new KernelCache(1 / 8);

const SLOT_BYTES = 8;
const ENTRY_HEADER_BYTES = 8;
/** The kernel copies whole vectors, so it writes this far past the last entry. */
const OVERRUN_BYTES = 16;
const MIN_SLOTS = 64;

/** Both arrays are valid until the table's next `assign`. */
export interface Assignment {
  /** The group of each row. */
  readonly groups: Int32Array;
  /** The rows that are the first of their group. */
  readonly newRows: Int32Array;
}

/** Numbers the distinct rows of some columns in first-seen order, comparing them by value. */
export class GroupTable {
  size = 0;
  private readonly encoder = new KeyEncoder();
  /** Random, so that no file can be made to collide. */
  private readonly seed = (Math.random() * 2 ** 32) >>> 0;
  private slots = { address: 0, count: 0 };
  /** The free space for the entries of new keys. */
  private entries = { address: 0, end: 0 };
  /** Holds the keys and the results of one batch. */
  private work = { address: 0, size: 0 };

  /** The table never frees what it allocates in the kernel, which several tables may share. */
  constructor(private readonly kernel: Kernel) {}

  assign({ columns, length }: Batch): Assignment {
    const { kernel } = this;
    const arrayBytes = 4 * (length + 1);
    const keyBytes = withLoader(columns, (loader) => {
      const keys = this.encoder.encode(loader, columns, length);
      const work = this.reserveWork(3 * arrayBytes + keys.size);
      copyBytes(loader.kernel.bytes(keys.offsets, arrayBytes), work, 2 * arrayBytes);
      return copyBytes(loader.kernel.bytes(keys.bytes, keys.size), work, 3 * arrayBytes);
    });
    this.reserveSlots(this.size + length);
    this.reserveEntries(keyBytes + ENTRY_HEADER_BYTES * length + OVERRUN_BYTES);

    const [groups, newRows, offsets, bytes] = [0, 1, 2, 3].map((at) => this.work.address + at * arrayBytes);
    const { slots, seed, size, entries } = this;
    kernel.call.useCells(bytes, offsets, offsets + 4, 0);
    const added = kernel.call.findOrAddKeys(
      slots.address,
      slots.count - 1,
      seed,
      size,
      entries.address,
      length,
      groups,
      newRows,
    );
    entries.address = kernel.call.keyEntriesEnd() >>> 0;
    this.size += added;
    return { groups: kernel.ints(groups, length), newRows: kernel.ints(newRows, added) };
  }

  private reserveWork(size: number): Buffer {
    if (size > this.work.size) this.work = { address: this.kernel.allocate(2 * size), size: 2 * size };
    return this.kernel.bytes(this.work.address, size);
  }

  private reserveEntries(size: number): void {
    if (this.entries.address + size <= this.entries.end) return;
    // What is left of the old space is wasted, so the new space is for several batches.
    const address = this.kernel.allocate(4 * size);
    this.entries = { address, end: address + 4 * size };
  }

  /** Keeps the table at most two thirds full. */
  private reserveSlots(keys: number): void {
    const { kernel, slots: old } = this;
    let count = Math.max(old.count, MIN_SLOTS);
    while (2 * count < 3 * keys) count *= 2;
    if (count === old.count) return;
    const address = kernel.allocate(SLOT_BYTES * count);
    kernel.call.fill(address, 0, SLOT_BYTES * count);
    kernel.call.rehash(old.address, old.count, address, count - 1);
    this.slots = { address, count };
    // The old slots become the space for new entries.
    if (SLOT_BYTES * old.count > this.entries.end - this.entries.address)
      this.entries = { address: old.address, end: old.address + SLOT_BYTES * old.count };
  }
}
