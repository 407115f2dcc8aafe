import { Form, Storage } from '../wasm/cells-codes.js';
import { Kernel } from '../wasm/kernel.js';
import type { Column, NumberArray, Spanned } from './column.js';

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

/** A column that is ready to be written, as addresses in the kernel. `valid` is 0 if no row is null. */
export interface Cells {
  readonly form: Form;
  readonly bytes: number;
  readonly starts: number;
  readonly ends: number;
  readonly valid: number;
}

function kernelOf(column: Column): Kernel | undefined {
  if (column.layout === 'struct') return column.children.map(kernelOf).find(Boolean);
  return column.layout === 'list' ? kernelOf(column.items) : column.kernel;
}

/** Shows columns to the cells kernel. What it returns holds until the next `begin`, or the next batch. */
export class ColumnLoader {
  protected kernel!: Kernel;
  private own: Kernel | undefined;
  /** The columns of a text batch share their bytes, which need copying just once. */
  private readonly stored = new Map<Uint8Array, number>();

  /** Starts afresh, in the kernel where some of these columns lie, or else in one of its own. */
  begin(columns: readonly Column[]): void {
    this.stored.clear();
    let host: Kernel | undefined;
    for (const column of columns) host ??= kernelOf(column);
    if (!host) {
      this.own ??= new Kernel('cells');
      this.own.clear();
    }
    this.kernel = host ?? (this.own as Kernel);
  }

  /** Does some work whose result lies elsewhere, and frees what it reserved. */
  briefly<Result>(column: Column, work: () => Result): Result {
    this.begin([column]);
    return this.kernel.scoped(work);
  }

  protected get isGuest(): boolean {
    return this.kernel !== this.own;
  }

  protected load(column: Spanned): Cells {
    const { kernel } = this;
    const form = column.layout === 'json' ? Form.Json : Form.Text;
    const valid = this.loadValidity(column.valid);
    const bytes = kernel.contains(column.bytes) ? column.bytes.byteOffset : this.stored.get(column.bytes);
    if (bytes === undefined) return { form, ...this.copySpans(column), valid };
    return { form, bytes, starts: kernel.locate(column.starts), ends: kernel.locate(column.ends), valid };
  }

  protected loadValidity(valid: Uint8Array | null): number {
    return valid === null ? 0 : this.kernel.locate(valid);
  }

  /** A validity that can be written to. */
  protected copyValidity({ valid, length }: Column): number {
    if (valid) return this.kernel.store(valid);
    const allValid = this.kernel.allocate(length);
    this.kernel.call.fill(allValid, 1, length);
    return allValid;
  }

  /** Makes these the values that the kernel works on. */
  protected loadValues(values: NumberArray): void {
    this.kernel.call.useValues(this.kernel.locate(values), STORAGES.get(values.constructor) as Storage);
  }

  /** Of a slice of a long column, only its own bytes are copied. */
  private copySpans(column: Spanned): Pick<Cells, 'bytes' | 'starts' | 'ends'> {
    const { kernel } = this;
    const [starts, ends] = [kernel.store(column.starts), kernel.store(column.ends)];
    const first = kernel.call.leastStart(starts, ends, column.length);
    const used = column.bytes.subarray(first, kernel.call.greatestEnd());
    if (2 * used.length < column.bytes.length) {
      kernel.call.rebase(starts, ends, column.length, first);
      return { bytes: kernel.store(used), starts, ends };
    }
    const bytes = kernel.store(column.bytes);
    this.stored.set(column.bytes, bytes);
    return { bytes, starts, ends };
  }
}
