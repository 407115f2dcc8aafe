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

/** A column of byte ranges, as addresses in a kernel. `valid` is 0 if no row is null. */
export interface CellRanges {
  readonly bytes: number;
  readonly starts: number;
  readonly ends: number;
  readonly valid: number;
}

export interface Cells extends CellRanges {
  readonly form: Form;
}

function kernelOf(column: Column): Kernel | undefined {
  if (column.layout === 'struct') return column.children.map(kernelOf).find(Boolean);
  return column.layout === 'list' ? kernelOf(column.items) : column.kernel;
}

/**
 * Gives a kernel access to columns, and copies only the arrays that are not in its memory already. The addresses that
 * it returns are valid until the next `begin` or the next batch.
 */
export class ColumnLoader {
  kernel!: Kernel;
  private ownKernel: Kernel | undefined;
  /** The columns of a text batch share one block of bytes, which is copied only once. */
  private readonly copiedBlocks = new Map<Uint8Array, number>();

  /** Chooses the kernel that holds some of these columns. If none does, it clears and uses a kernel of its own. */
  begin(columns: readonly Column[]): void {
    this.copiedBlocks.clear();
    let kernel: Kernel | undefined;
    for (const column of columns) kernel ??= kernelOf(column);
    if (!kernel) {
      this.ownKernel ??= new Kernel('cells');
      this.ownKernel.clear();
      kernel = this.ownKernel;
    }
    this.kernel = kernel;
  }

  /** Begins with these columns, and frees what `work` allocates. Its result must lie outside the kernel. */
  scoped<Result>(columns: readonly Column[], work: () => Result): Result {
    this.begin(columns);
    return this.kernel.scoped(work);
  }

  /** Whether the kernel is the batch's, so that what is allocated in it lasts as long as the batch. */
  get usesBatchKernel(): boolean {
    return this.kernel !== this.ownKernel;
  }

  load(column: Spanned): Cells {
    const { kernel } = this;
    const form = column.layout === 'json' ? Form.Json : Form.Text;
    const valid = this.loadValidity(column.valid);
    const bytes = kernel.contains(column.bytes)
      ? column.bytes.byteOffset
      : this.copiedBlocks.get(column.bytes);
    if (bytes === undefined) return { form, ...this.copySpans(column), valid };
    return { form, bytes, starts: kernel.locate(column.starts), ends: kernel.locate(column.ends), valid };
  }

  loadValidity(valid: Uint8Array | null): number {
    return valid === null ? 0 : this.kernel.locate(valid);
  }

  /** Returns the address of a validity array that may be written to. */
  copyValidity({ valid, length }: Column): number {
    if (valid) return this.kernel.store(valid);
    const allValid = this.kernel.allocate(length);
    this.kernel.call.fill(allValid, 1, length);
    return allValid;
  }

  /** Makes these the values that the kernel works on. */
  loadValues(values: NumberArray): void {
    this.kernel.call.useValues(this.kernel.locate(values), STORAGES.get(values.constructor) as Storage);
  }

  /** Makes these the cells that the kernel works on. */
  useCells({ bytes, starts, ends, valid }: CellRanges): void {
    this.kernel.call.useCells(bytes, starts, ends, valid);
  }

  /** If the column uses only a small range of its bytes, as a slice does, just that range is copied. */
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
    this.copiedBlocks.set(column.bytes, bytes);
    return { bytes, starts, ends };
  }
}

/** For operations that are finished with its addresses when they return. */
export const sharedLoader = new ColumnLoader();

/** Runs `work` in a scope of the columns' kernel. Every call shares one loader, so `work` must not call this again. */
export function withLoader<Result>(
  columns: readonly Column[],
  work: (loader: ColumnLoader) => Result,
): Result {
  return sharedLoader.scoped(columns, () => work(sharedLoader));
}
