import type { Column, NumberArray, Spanned } from '../frame/column.js';
import type { Batch } from '../frame/frame.js';
import { takeBatch } from '../frame/take.js';
import { SAFE_DIGITS } from '../frame/whole.js';
import { Form } from '../kernels/cells-codes.js';
import type { Cells } from './loader.js';
import type { Scratch } from './scratch.js';
import { Stitcher } from './stitcher.js';

type ArrayKind<Values> = new (buffer: ArrayBufferLike, offset: number, length: number) => Values;

/** Past this, what earlier columns left in the kernel is not worth keeping. */
const MOST_KEPT_BYTES = 8 * 1024 * 1024;

/** The steps' work on whole columns: testing them against constants, picking rows, and putting in cells. */
class Sieve extends Stitcher {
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
    const { kernel } = this;
    const count = (rows ?? column).length;
    const sift = (valid: number, run: (out: number) => number): Int32Array | undefined => {
      kernel.call.useTest(limit, orders, valid, rows ? kernel.store(rows) : 0);
      const out = kernel.reserve(4 * count);
      const end = run(out) >>> 0;
      return end === 0 ? undefined : kernel.ints(out, (end - out) / 4).slice();
    };
    if (column.layout === 'json') {
      const spelled = sizeText(Math.abs(limit));
      if (spelled === undefined) return undefined;
      const { bytes, starts, ends, valid } = this.loadNext(column);
      const size = kernel.store(Buffer.from(spelled));
      return sift(valid, (out) => kernel.call.siftDigits(bytes, starts, ends, count, size, out));
    }
    if (column.layout !== 'fixed' || Array.isArray(column.values)) return undefined;
    this.clear();
    this.loadValues(column.values);
    return sift(this.loadValidity(column.valid), (out) => kernel.call.siftValues(count, out));
  }

  /** For each row, the position of the last of `texts` that its bytes equal, or -1. */
  find(column: Spanned, texts: ReadonlyMap<number, Uint8Array>): Int32Array {
    const { kernel } = this;
    const { length } = column;
    const { bytes, starts, ends, valid } = this.loadNext(column);
    const found = kernel.reserve(4 * length);
    kernel.bytes(found, 4 * length).fill(0xff);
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
    return kernel.ints(found, length).slice();
  }

  /** The given rows of a batch. Its arrays are in `scratch`. */
  take(batch: Batch, rows: Int32Array, scratch: Scratch): Batch {
    const { kernel } = this;
    this.clear();
    const indices = kernel.store(rows);
    const { top } = kernel;
    return takeBatch(batch, rows, <Values extends NumberArray>(values: Values): Values => {
      const width = values.BYTES_PER_ELEMENT;
      kernel.top = top;
      const from = kernel.store(values);
      const out = kernel.reserve(rows.length * width);
      kernel.call.gather(from, width, indices, rows.length, out);
      const kept = scratch.keep(kernel.bytes(out, rows.length * width));
      return values instanceof Uint8Array
        ? (kept as Values)
        : viewAs(values.constructor as ArrayKind<Values>, kept, rows.length);
    });
  }

  /** The column with the cell of `others` at `picks[i]` in each row `i` where that is not -1. It is in `scratch`. */
  patch(column: Spanned, others: Spanned, picks: Int32Array, scratch: Scratch): Column {
    const { kernel } = this;
    const { length } = column;
    const own = this.loadNext(column);
    // As a new view, which cannot have been loaded before the column and so lies after it.
    const other = this.load({ ...others, bytes: others.bytes.subarray() });
    const shift = other.bytes - own.bytes;
    const [valid, otherValid] = [
      own.valid || this.allValid(length),
      other.valid || this.allValid(others.length),
    ];
    const size = kernel.call.repoint(
      kernel.store(picks),
      length,
      own.starts,
      own.ends,
      valid,
      shift,
      other.starts,
      other.ends,
      otherValid,
    );
    // Most of a block's bytes are other columns', so the cells are packed, unless rows that share bytes make that huge.
    const packed = size <= MOST_KEPT_BYTES && this.collect([{ ...own, valid, form: Form.Json }], length);
    const { bytes, starts, ends } = packed || own;
    const ints = (address: number): Int32Array =>
      viewAs<Int32Array>(Int32Array, scratch.keep(kernel.bytes(address, 4 * length)), length);
    return {
      ...column,
      bytes: scratch.keep(kernel.bytes(bytes, kernel.top - bytes)),
      starts: ints(starts),
      ends: ints(ends),
      valid: column.valid || others.valid ? scratch.keep(kernel.bytes(valid, length)) : null,
    };
  }

  /** The columns of a text batch share their bytes, so those stay for as long as such columns come. */
  private loadNext(column: Spanned): Cells {
    if (!this.holds(column.bytes) || this.kernel.top > MOST_KEPT_BYTES) this.clear();
    return this.load(column);
  }
}

function viewAs<Values>(Kind: ArrayKind<Values>, { buffer, byteOffset }: Uint8Array, length: number): Values {
  return new Kind(buffer, byteOffset, length);
}

/** A constant as `siftDigits` takes it, unless it is too long for that. */
function sizeText(size: number): string | undefined {
  const digits = String(size);
  if (digits.length >= SAFE_DIGITS || !/^[\d.]+$/.test(digits)) return undefined;
  const justBelow = (size * (1 - Number.EPSILON)).toFixed(30).slice(0, 16);
  return (digits.includes('.') ? digits : `${digits}.`).padEnd(16, '0') + justBelow;
}

let shared: Sieve | undefined;

/** One is enough for everyone, since each use is over before it returns. */
export function sieve(): Sieve {
  shared ??= new Sieve();
  return shared;
}
