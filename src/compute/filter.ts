import type { Column, NumberArray, Spanned } from '../frame/column.js';
import { type ColumnLoader, sharedLoader, withLoader } from '../frame/column-loader.js';
import { SAFE_DIGITS } from '../frame/exact.js';
import type { Batch } from '../frame/frame.js';
import { takeBatch } from '../frame/take.js';
import { type DataType, DOUBLE, sameType } from '../frame/types.js';
import { copyOf, copyOfInts } from '../wasm/copy.js';
import type { ScratchBuffer } from './scratch.js';

const VECTOR_BYTES = 16;

type ArrayKind<Values> = new (buffer: ArrayBufferLike, offset: number, length: number) => Values;

/** Whether `compare` takes numbers of this type. */
export function comparesInKernel(type: DataType): boolean {
  return type.kind === 'integer' || sameType(type, DOUBLE);
}

/** The operations on whole columns that filters and replacements use. */
export function filterKernel(): typeof OPERATIONS {
  return OPERATIONS;
}

const OPERATIONS = { compare, find, take, patch };

/**
 * The rows whose number compares with `constant` in one of the ways in `orders`, a set of `Order` bits. Only `rows` are
 * tested, if given. Returns undefined if the kernel cannot decide some row exactly.
 */
function compare(
  column: Column,
  rows: Int32Array | undefined,
  constant: number,
  orders: number,
): Int32Array | undefined {
  return withLoader([column], (loader) => {
    const { kernel } = loader;
    const count = (rows ?? column).length;
    const selection = rows ? kernel.locate(rows) : 0;
    const out = kernel.allocate(4 * count);
    let end = 0;
    if (column.layout === 'json') {
      const digits = magnitudeText(Math.abs(constant));
      if (digits === undefined) return undefined;
      const { bytes, starts, ends, valid } = loader.load(column);
      kernel.call.useComparison(constant, orders, valid, selection);
      end =
        kernel.call.filterDigits(bytes, starts, ends, count, kernel.store(Buffer.from(digits)), out) >>> 0;
    } else if (column.layout === 'fixed' && !Array.isArray(column.values)) {
      loader.loadValues(column.values);
      kernel.call.useComparison(constant, orders, loader.loadValidity(column.valid), selection);
      end = kernel.call.filterValues(count, out) >>> 0;
    }
    return end === 0 ? undefined : copyOfInts(kernel.ints(out, (end - out) / 4));
  });
}

/** For each row, the position of the last of `texts` that its bytes equal, or -1. */
function find(column: Spanned, texts: ReadonlyMap<number, Uint8Array>): Int32Array {
  return withLoader([column], (loader) => {
    const { kernel } = loader;
    const { length } = column;
    loader.useCells(loader.load(column));
    const found = kernel.allocate(4 * length);
    kernel.call.fill(found, 0xff, 4 * length);
    for (const [position, text] of texts)
      kernel.call.findText(length, kernel.store(text), text.length, position, found);
    return copyOfInts(kernel.ints(found, length));
  });
}

/** The given rows of a batch. The new arrays are in the batch's kernel, or in `scratch` if it has none. */
function take(batch: Batch, rows: Int32Array, scratch: ScratchBuffer): Batch {
  const loader = sharedLoader;
  loader.begin(batch.columns);
  const { kernel } = loader;
  const indices = kernel.locate(rows);
  return takeBatch(batch, rows, <Values extends NumberArray>(values: Values): Values => {
    const width = values.BYTES_PER_ELEMENT;
    const scope = kernel.beginScope();
    const out = kernel.allocate(rows.length * width);
    kernel.call.gather(kernel.locate(values), width, indices, rows.length, out);
    const kept = keepForBatch(loader, out, rows.length * width, scratch);
    scope.resize(loader.usesBatchKernel ? kept.length : 0);
    return values instanceof Uint8Array
      ? (kept as Values)
      : viewAs(values.constructor as ArrayKind<Values>, kept, rows.length);
  });
}

/**
 * The column with row `i` replaced by row `picks[i]` of `replacements`, wherever that is not -1. Only ranges change,
 * but they must all point into one array. So if the column is in no kernel, its bytes are copied to `scratch`, and for
 * text input those may be the whole block that the batch was read from.
 */
function patch(column: Spanned, replacements: Spanned, picks: Int32Array, scratch: ScratchBuffer): Column {
  const loader = sharedLoader;
  loader.begin([column]);
  const { kernel } = loader;
  const { length } = column;
  const loaded = loader.load(column);
  // The ranges are overwritten, so they must be copies. In the loader's own kernel they are copies already.
  const { bytes, starts, ends } = loader.usesBatchKernel
    ? { ...loaded, starts: kernel.store(column.starts), ends: kernel.store(column.ends) }
    : loaded;
  // A fresh copy is loaded above the column's bytes, so that one view can cover both.
  const other = loader.load({ ...replacements, bytes: copyOf(replacements.bytes) });
  const valid = loader.copyValidity(column);
  loader.useCells(other);
  kernel.call.replaceRanges(kernel.locate(picks), length, bytes, starts, ends, valid);
  const keep = (address: number, size: number): Uint8Array => keepForBatch(loader, address, size, scratch);
  return {
    ...column,
    bytes: keep(bytes, other.bytes + replacements.bytes.length - bytes),
    starts: viewAs<Int32Array>(Int32Array, keep(starts, 4 * length), length),
    ends: viewAs<Int32Array>(Int32Array, keep(ends, 4 * length), length),
    valid: column.valid || replacements.valid ? keep(valid, length) : null,
  };
}

/** The loader's own kernel is cleared by the next operation, so results that lie there are copied out. */
function keepForBatch(
  loader: ColumnLoader,
  address: number,
  length: number,
  scratch: ScratchBuffer,
): Uint8Array {
  const bytes = loader.kernel.bytes(address, length);
  return loader.usesBatchKernel ? bytes : scratch.copy(bytes);
}

function viewAs<Values>(Kind: ArrayKind<Values>, { buffer, byteOffset }: Uint8Array, length: number): Values {
  return new Kind(buffer, byteOffset, length);
}

/** The constant's digits as `filterDigits` takes them, or undefined if they are too many. */
function magnitudeText(magnitude: number): string | undefined {
  const digits = String(magnitude);
  if (digits.length >= SAFE_DIGITS || !/^[\d.]+$/.test(digits)) return undefined;
  const justBelow = (magnitude * (1 - Number.EPSILON)).toFixed(30).slice(0, VECTOR_BYTES);
  return (digits.includes('.') ? digits : `${digits}.`).padEnd(VECTOR_BYTES, '0') + justBelow;
}
