import type { Column, NumberArray, Spanned } from '../frame/column.js';
import { ColumnLoader } from '../frame/column-loader.js';
import { SAFE_DIGITS } from '../frame/exact.js';
import type { Batch } from '../frame/frame.js';
import { takeBatch } from '../frame/take.js';
import { type DataType, DOUBLE, sameType } from '../frame/types.js';
import { copyOf, copyOfInts } from '../wasm/copy.js';
import type { Scratch } from './scratch.js';

type ArrayKind<Values> = new (buffer: ArrayBufferLike, offset: number, length: number) => Values;

/** Whether `compare` takes numbers of this type. */
export function comparesInKernel(type: DataType): boolean {
  return type.kind === 'integer' || sameType(type, DOUBLE);
}

/** The steps' work on whole columns: testing them against constants, picking rows, and putting in cells. */
class FilterKernel extends ColumnLoader {
  /**
   * The rows, among `rows` or among all, whose number stands to `limit` in one of the `Order` bits. Undefined if
   * that takes more care than the kernel has.
   */
  compare(
    column: Column,
    rows: Int32Array | undefined,
    limit: number,
    orders: number,
  ): Int32Array | undefined {
    return this.scoped([column], () => {
      const { kernel } = this;
      const count = (rows ?? column).length;
      const picked = rows ? kernel.locate(rows) : 0;
      const out = kernel.allocate(4 * count);
      let end = 0;
      if (column.layout === 'json') {
        const spelled = sizeText(Math.abs(limit));
        if (spelled === undefined) return undefined;
        const { bytes, starts, ends, valid } = this.load(column);
        kernel.call.useTest(limit, orders, valid, picked);
        end =
          kernel.call.filterDigits(bytes, starts, ends, count, kernel.store(Buffer.from(spelled)), out) >>> 0;
      } else if (column.layout === 'fixed' && !Array.isArray(column.values)) {
        this.loadValues(column.values);
        kernel.call.useTest(limit, orders, this.loadValidity(column.valid), picked);
        end = kernel.call.filterValues(count, out) >>> 0;
      }
      return end === 0 ? undefined : copyOfInts(kernel.ints(out, (end - out) / 4));
    });
  }

  /** For each row, the position of the last of `texts` that its bytes equal, or -1. */
  find(column: Spanned, texts: ReadonlyMap<number, Uint8Array>): Int32Array {
    return this.scoped([column], () => {
      const { kernel } = this;
      const { length } = column;
      const { bytes, starts, ends, valid } = this.load(column);
      const found = kernel.allocate(4 * length);
      kernel.call.fill(found, 0xff, 4 * length);
      for (const [position, text] of texts)
        kernel.call.findText(
          bytes,
          starts,
          ends,
          valid,
          length,
          kernel.store(text),
          text.length,
          position,
          found,
        );
      return copyOfInts(kernel.ints(found, length));
    });
  }

  /** The given rows of a batch. Its arrays are in the batch's kernel, or else in `scratch`. */
  take(batch: Batch, rows: Int32Array, scratch: Scratch): Batch {
    this.begin(batch.columns);
    const { kernel } = this;
    const indices = kernel.locate(rows);
    return takeBatch(batch, rows, <Values extends NumberArray>(values: Values): Values => {
      const width = values.BYTES_PER_ELEMENT;
      const scope = kernel.beginScope();
      const out = kernel.allocate(rows.length * width);
      kernel.call.gather(kernel.locate(values), width, indices, rows.length, out);
      const kept = this.keep(out, rows.length * width, scratch);
      scope.resize(this.usesBatchKernel ? kept.length : 0);
      return values instanceof Uint8Array
        ? (kept as Values)
        : viewAs(values.constructor as ArrayKind<Values>, kept, rows.length);
    });
  }

  /** The column with the cell of `others` at `picks[i]` in each row `i` where that is not -1. It is kept as `take`'s are. */
  patch(column: Spanned, others: Spanned, picks: Int32Array, scratch: Scratch): Column {
    this.begin([column]);
    const { kernel } = this;
    const { length } = column;
    // Its ranges are written to, so these must be copies, which in a kernel of its own they are.
    const loaded = this.load(column);
    const own = this.usesBatchKernel
      ? { ...loaded, starts: kernel.store(column.starts), ends: kernel.store(column.ends) }
      : loaded;
    // As a copy, which lies after the column.
    const other = this.load({ ...others, bytes: copyOf(others.bytes) });
    const valid = this.copyValidity(column);
    kernel.call.repoint(
      kernel.locate(picks),
      length,
      own.starts,
      own.ends,
      valid,
      other.bytes - own.bytes,
      other.starts,
      other.ends,
      this.copyValidity(others),
    );
    const { bytes, starts, ends } = own;
    const ints = (address: number): Int32Array =>
      viewAs<Int32Array>(Int32Array, this.keep(address, 4 * length, scratch), length);
    return {
      ...column,
      bytes: this.keep(bytes, other.bytes + others.bytes.length - bytes, scratch),
      starts: ints(starts),
      ends: ints(ends),
      valid: column.valid || others.valid ? this.keep(valid, length, scratch) : null,
    };
  }

  /** Bytes that hold as long as the batch. The sieve's own kernel is used again sooner than that. */
  private keep(address: number, length: number, scratch: Scratch): Uint8Array {
    const bytes = this.kernel.bytes(address, length);
    return this.usesBatchKernel ? bytes : scratch.keep(bytes);
  }
}

function viewAs<Values>(Kind: ArrayKind<Values>, { buffer, byteOffset }: Uint8Array, length: number): Values {
  return new Kind(buffer, byteOffset, length);
}

/** A constant as `filterDigits` takes it, unless it is too long for that. */
function sizeText(size: number): string | undefined {
  const digits = String(size);
  if (digits.length >= SAFE_DIGITS || !/^[\d.]+$/.test(digits)) return undefined;
  const justBelow = (size * (1 - Number.EPSILON)).toFixed(30).slice(0, 16);
  return (digits.includes('.') ? digits : `${digits}.`).padEnd(16, '0') + justBelow;
}

let shared: FilterKernel | undefined;

/** One is enough for everyone, since each use is over before it returns. */
export function filterKernel(): FilterKernel {
  shared ??= new FilterKernel();
  return shared;
}
