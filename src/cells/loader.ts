import type { BytesColumn, JsonColumn, NumberArray, Ranges } from '../frame/column.js';
import { Form, Storage } from '../kernels/cells-codes.js';
import { Kernel } from '../kernels/load.js';

const STORAGES = new Map<unknown, Storage>([
  [Int8Array, Storage.Int8],
  [Uint8Array, Storage.Uint8],
  [Buffer, Storage.Uint8],
  [Int16Array, Storage.Int16],
  [Uint16Array, Storage.Uint16],
  [Int32Array, Storage.Int32],
  [Uint32Array, Storage.Uint32],
  [BigInt64Array, Storage.Int64],
  [BigUint64Array, Storage.Uint64],
  [Float32Array, Storage.Float32],
  [Float64Array, Storage.Float64],
]);

interface CellsKernel {
  useValues(address: number, storage: Storage): void;
  useColumn(count: number, offsets: number, out: number): void;
  writeBooleans(): number;
  writeNumbers(scale: number): number;
  writeFloats(precision: number, leastExponent: number, valid: number): number;
  infinityCount(): number;
  powersOfTen(): number;
  writeDates(): number;
  writeTimes(perSecond: number, withDate: boolean, instant: boolean, nanoseconds: number): number;
  stitch(
    slots: number,
    slotCount: number,
    from: number,
    count: number,
    out: number,
    enough: number,
    offsets: number,
  ): number;
  nextRow(): number;
  useTest(limit: number, orders: number, valid: number, rows: number): void;
  siftValues(count: number, out: number): number;
  siftDigits(bytes: number, starts: number, ends: number, count: number, size: number, out: number): number;
  findText(
    bytes: number,
    starts: number,
    ends: number,
    valid: number,
    count: number,
    text: number,
    length: number,
    position: number,
    found: number,
  ): void;
  repoint(
    picks: number,
    count: number,
    starts: number,
    ends: number,
    valid: number,
    shift: number,
    otherStarts: number,
    otherEnds: number,
    otherValid: number,
  ): number;
  gather(values: number, width: number, indices: number, count: number, out: number): void;
  numberRows(from: number, length: number, first: number, before: number, after: number, out: number): number;
  numberReached(): number;
  leastStart(starts: number, ends: number, count: number): number;
  greatestEnd(): number;
  rebase(starts: number, ends: number, count: number, first: number): void;
  joinItems(
    items: number,
    itemOffsets: number,
    starts: number,
    ends: number,
    valid: number,
    count: number,
    opener: number,
    out: number,
    offsets: number,
  ): number;
}

/** A column that is ready to be written, as addresses in the kernel. `valid` is 0 if no row is null. */
export interface Cells {
  readonly form: Form;
  readonly bytes: number;
  readonly starts: number;
  readonly ends: number;
  readonly valid: number;
}

/** Copies columns into the cells kernel. What it returns holds until `clear`. */
export class Loader {
  readonly kernel = new Kernel<CellsKernel>('cells');
  /** The columns of a text batch share their bytes, which need copying just once. */
  private readonly stored = new Map<Uint8Array, number>();

  clear(): void {
    this.kernel.reset();
    this.stored.clear();
  }

  load(column: BytesColumn | JsonColumn): Cells {
    const ranges = this.loadRanges(column);
    const bytes = this.stored.get(column.bytes) ?? this.loadBytes(column, ranges);
    return {
      form: column.layout === 'json' ? Form.Json : Form.Text,
      bytes,
      ...ranges,
      valid: this.loadValidity(column.valid),
    };
  }

  /** The address that the ranges count from. Of a slice of a long column, only its own bytes are copied. */
  private loadBytes(
    { bytes, length }: BytesColumn | JsonColumn,
    { starts, ends }: Pick<Cells, 'starts' | 'ends'>,
  ): number {
    const { kernel } = this;
    const first = kernel.call.leastStart(starts, ends, length);
    const used = bytes.subarray(first, kernel.call.greatestEnd());
    if (2 * used.length < bytes.length) {
      kernel.call.rebase(starts, ends, length, first);
      return kernel.store(used);
    }
    this.stored.set(bytes, kernel.store(bytes));
    return this.stored.get(bytes) as number;
  }

  loadValidity(valid: Uint8Array | null): number {
    return valid === null ? 0 : this.kernel.store(valid);
  }

  /** A validity that can be written to. */
  protected allValid(length: number): number {
    const valid = this.kernel.reserve(length);
    this.kernel.bytes(valid, length).fill(1);
    return valid;
  }

  /** Makes these the values that the kernel works on. */
  protected loadValues(values: NumberArray): void {
    this.kernel.call.useValues(this.kernel.store(values), STORAGES.get(values.constructor) as Storage);
  }

  protected loadRanges({ starts, ends }: Ranges): { starts: number; ends: number } {
    return { starts: this.kernel.store(starts), ends: this.kernel.store(ends) };
  }

  protected holds(bytes: Uint8Array): boolean {
    return this.stored.has(bytes);
  }
}
