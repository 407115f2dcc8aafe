// Conversions of the scalar types that Parquet and Arrow store alike.
import { isAscii, isUtf8 } from 'node:buffer';
import { type BytesColumn, type FixedColumn, isNull } from '../../frame/column.js';
import { decimalText } from '../../frame/exact.js';
import { copyColumn } from '../../frame/take.js';
import { STRING, type TypeOf, wholeDecimal } from '../../frame/types.js';
import { check } from './damage.js';

/** The type that holds every integer of 128 bits, signed or not. */
export const INT128: TypeOf<'decimal'> = wholeDecimal(39);
/** No format allows a decimal's precision or scale to come near this, so a larger one is damage. */
export const MAX_DECIMAL_DIGITS = 1000;

const CONTINUATION_MASK = 0xc0;
const CONTINUATION = 0x80;

/** Checks that each cell is valid UTF-8. A column that already has the type STRING was checked by its decoder. */
export function asText(column: BytesColumn): BytesColumn {
  if (column.type.kind === 'string') return column;
  // The bytes between cells and under nulls may be anything, so a failure is tried again on a copy without them.
  check(isWellFormed(column) || isWellFormed(copyColumn(column) as BytesColumn), 'some text is not UTF-8');
  return { ...column, type: STRING };
}

function isWellFormed({ bytes, starts, ends, length }: BytesColumn): boolean {
  if (isAscii(bytes)) return true;
  let splits = false;
  for (let row = 0; row < length && !splits; row++) {
    splits =
      (bytes[starts[row]] & CONTINUATION_MASK) === CONTINUATION ||
      (ends[row] < bytes.length && (bytes[ends[row]] & CONTINUATION_MASK) === CONTINUATION);
  }
  return !splits && isUtf8(bytes);
}

/** Reads each cell as a two's complement integer. The result has 64 bits if every value fits, and else bigints. */
export function signedCounts(column: BytesColumn, isBigEndian: boolean): FixedColumn['values'] {
  const { bytes, starts, ends, length } = column;
  const narrow = new BigInt64Array(length);
  const narrowBytes = new Uint8Array(narrow.buffer);
  const byteAt = (row: number, place: number): number =>
    bytes[isBigEndian ? ends[row] - 1 - place : starts[row] + place];
  let fits = true;
  for (let row = 0; row < length && fits; row++) {
    const width = ends[row] - starts[row];
    if (width === 0 || isNull(column, row)) continue;
    const signByte = byteAt(row, Math.min(width, 8) - 1) & 0x80 ? 0xff : 0;
    for (let place = 0; place < 8; place++)
      narrowBytes[8 * row + place] = place < width ? byteAt(row, place) : signByte;
    for (let place = 8; place < width; place++) fits &&= byteAt(row, place) === signByte;
  }
  if (fits) return narrow;
  return Array.from({ length }, (_, row) => {
    const own = Buffer.from(bytes.subarray(starts[row], ends[row]));
    return BigInt.asIntN(8 * own.length, BigInt(`0x0${(isBigEndian ? own : own.reverse()).toString('hex')}`));
  });
}

/** Reads each cell as a little-endian integer of 128 bits, which is how Polars stores them. */
export function int128Counts(column: BytesColumn, isSigned: boolean): FixedColumn['values'] {
  const counts = signedCounts(column, false);
  if (isSigned || counts.every((count) => count >= 0)) return counts;
  return Array.from(counts as Iterable<bigint>, (count) => BigInt.asUintN(128, count));
}

/** Converts the bits of IEEE half floats: a sign, five bits of exponent and ten of fraction. */
export function halfFloats(bits: ArrayLike<number>): Float32Array {
  return Float32Array.from(bits, (half) => {
    const exponent = (half >> 10) & 0x1f;
    const fraction = half & 0x3ff;
    const special = fraction === 0 ? Number.POSITIVE_INFINITY : Number.NaN;
    const size =
      exponent === 0x1f
        ? special
        : exponent === 0
          ? fraction * 2 ** -24
          : (fraction + 0x400) * 2 ** (exponent - 25);
    return half & 0x8000 ? -size : size;
  });
}

/** An interval as an ISO 8601 duration. It is text because months have no fixed number of seconds. */
export function intervalText(months: number, days: number, nanoseconds: bigint): string {
  const isNegative = months <= 0 && days <= 0 && nanoseconds <= 0n;
  const sign = isNegative ? -1 : 1;
  const component = (amount: number | string, letter: string): string =>
    Number(amount) === 0 ? '' : amount + letter;
  const seconds = component(decimalText(nanoseconds * BigInt(sign), 9).replace(/\.?0+$/, ''), 'S');
  const components =
    component(Math.trunc((sign * months) / 12), 'Y') +
    component((sign * months) % 12, 'M') +
    component(sign * days, 'D') +
    (seconds && `T${seconds}`);
  return components === '' ? 'P0M' : `${isNegative ? '-' : ''}P${components}`;
}

/** The offsets of `length` values that are `width` bytes each. */
export function evenOffsets(length: number, width: number): Int32Array {
  const offsets = new Int32Array(length + 1);
  for (let row = 0; row <= length; row++) offsets[row] = row * width;
  return offsets;
}
