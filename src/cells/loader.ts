import type { Column, NumberArray, Spanned } from '../frame/column.js';
import { type Arena, arenaOf } from '../kernels/arena.js';
import { Form, Storage } from '../kernels/cells-codes.js';
import { Kernel } from '../kernels/load.js';
import { type CellsKernel, guestIn } from './kernel.js';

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

function hostOf(column: Column): Arena | undefined {
  if (column.layout === 'struct') return column.children.map(hostOf).find(Boolean);
  if (column.layout === 'list') return hostOf(column.items);
  if (column.layout !== 'fixed') return arenaOf(column.bytes);
  return Array.isArray(column.values) ? undefined : arenaOf(column.values);
}

/** Shows columns to the cells kernel. What it returns holds until the next `begin`, or the next batch. */
export class Loader {
  protected arena!: Arena;
  protected call!: CellsKernel;
  private own: Kernel<CellsKernel> | undefined;
  /** The columns of a text batch share their bytes, which need copying just once. */
  private readonly stored = new Map<Uint8Array, number>();

  /** Starts afresh, in the arena where some of these columns lie, or else in one of its own. */
  begin(columns: readonly Column[]): void {
    this.stored.clear();
    let host: Arena | undefined;
    for (const column of columns) host ??= hostOf(column);
    if (host) {
      this.arena = host;
      this.call = guestIn(host);
    } else {
      this.own ??= new Kernel('cells');
      this.own.reset();
      this.arena = this.own;
      this.call = this.own.call;
    }
  }

  /** Does some work whose result lies elsewhere, and frees what it reserved. */
  briefly<Result>(column: Column, work: () => Result): Result {
    this.begin([column]);
    const { arena } = this;
    const { top } = arena;
    const result = work();
    arena.top = top;
    return result;
  }

  protected get isGuest(): boolean {
    return this.arena !== this.own;
  }

  protected load(column: Spanned): Cells {
    const { arena } = this;
    const form = column.layout === 'json' ? Form.Json : Form.Text;
    const valid = this.loadValidity(column.valid);
    const bytes = arenaOf(column.bytes) === arena ? column.bytes.byteOffset : this.stored.get(column.bytes);
    if (bytes === undefined) return { form, ...this.copySpans(column), valid };
    return { form, bytes, starts: arena.locate(column.starts), ends: arena.locate(column.ends), valid };
  }

  protected loadValidity(valid: Uint8Array | null): number {
    return valid === null ? 0 : this.arena.locate(valid);
  }

  /** A validity that can be written to. */
  protected copyValidity({ valid, length }: Column): number {
    if (valid) return this.arena.store(valid);
    const allValid = this.arena.reserve(length);
    this.call.fill(allValid, 1, length);
    return allValid;
  }

  /** Makes these the values that the kernel works on. */
  protected loadValues(values: NumberArray): void {
    this.call.useValues(this.arena.locate(values), STORAGES.get(values.constructor) as Storage);
  }

  /** Of a slice of a long column, only its own bytes are copied. */
  private copySpans(column: Spanned): Pick<Cells, 'bytes' | 'starts' | 'ends'> {
    const { arena, call } = this;
    const [starts, ends] = [arena.store(column.starts), arena.store(column.ends)];
    const first = call.leastStart(starts, ends, column.length);
    const used = column.bytes.subarray(first, call.greatestEnd());
    if (2 * used.length < column.bytes.length) {
      call.rebase(starts, ends, column.length, first);
      return { bytes: arena.store(used), starts, ends };
    }
    const bytes = arena.store(column.bytes);
    this.stored.set(column.bytes, bytes);
    return { bytes, starts, ends };
  }
}
