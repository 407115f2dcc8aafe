// What Parquet and Arrow both store, turned into the frame's columns.
import { isAscii, isUtf8 } from 'node:buffer';
import { type BytesColumn, type FixedColumn, isNull } from '../../frame/column.js';
import { decimalText } from '../../frame/exact.js';
import { copyColumn } from '../../frame/take.js';
import { STRING, type TimeUnit } from '../../frame/types.js';

/** By their codes in Arrow's Schema.fbs. */
export const ARROW_UNITS: readonly TimeUnit[] = ['s', 'ms', 'us', 'ns'];

const CONTINUATION_MASK = 0xc0;
const CONTINUATION = 0x80;

/** The bytes as text, once it is sure that each cell is whole UTF-8. A decoder that is sure gives that type. */
export function asText(column: BytesColumn): BytesColumn {
  if (column.type.kind === 'string') return column;
  // What lies between the cells, or under a null, may be anything.
  if (!isWellFormed(column) && !isWellFormed(copyColumn(column) as BytesColumn))
    throw new Error('some text is not UTF-8');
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

/** Two's complement integers of any width, a range of bytes each: as 64 bits if all fit, else as bigints. */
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

/** Half floats, from their bits. */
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

/** An ISO 8601 duration with months in it, which no count of seconds could hold. */
export function intervalText(months: number, days: number, nanoseconds: bigint): string {
  const isNegative = months <= 0 && days <= 0 && nanoseconds <= 0n;
  const sign = isNegative ? -1 : 1;
  const part = (amount: number | string, letter: string): string =>
    Number(amount) === 0 ? '' : amount + letter;
  const seconds = part(decimalText(nanoseconds * BigInt(sign), 9).replace(/\.?0+$/, ''), 'S');
  const parts =
    part(Math.trunc((sign * months) / 12), 'Y') +
    part((sign * months) % 12, 'M') +
    part(sign * days, 'D') +
    (seconds && `T${seconds}`);
  return parts === '' ? 'P0M' : `${isNegative ? '-' : ''}P${parts}`;
}

/** The offsets of `length` values that are `width` bytes each. */
export function evenOffsets(length: number, width: number): Int32Array {
  const offsets = new Int32Array(length + 1);
  for (let row = 0; row <= length; row++) offsets[row] = row * width;
  return offsets;
}
