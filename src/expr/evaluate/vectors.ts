// A column of any layout, seen as the one kind of array that a typed loop reads.
import {
  asBuffer,
  type BytesColumn,
  type Column,
  type FixedColumn,
  isNull,
  type JsonColumn,
  type NumberArray,
  type Spanned,
} from '../../frame/column.js';
import { plainDouble, plainUnscaled, unscaled } from '../../frame/exact.js';
import { BOOLEAN, type DataType } from '../../frame/types.js';
import { TextBuilder } from './text-builder.js';

const BACKSLASH = 0x5c;
const LETTER_T = 0x74;
/** The upper half of a 64-bit integer is below this in size if the whole is safe in a double. */
const SAFE_UPPER_HALF = 2 ** 21 - 1;

export function fixedColumn(
  type: DataType,
  values: NumberArray,
  valid: Uint8Array | null = null,
): FixedColumn {
  return { layout: 'fixed', type, length: values.length, valid, values };
}

export function flagColumn(flags: Uint8Array, valid: Uint8Array | null = null): FixedColumn {
  return fixedColumn(BOOLEAN, flags, valid);
}

export function bothValid(a: Uint8Array | null, b: Uint8Array | null): Uint8Array | null {
  if (!a || !b) return a ?? b;
  const both = new Uint8Array(a.length);
  for (let row = 0; row < both.length; row++) both[row] = a[row] & b[row];
  return both;
}

/** The column, also null wherever `valid` is 0. */
export function withNulls(column: Column, valid: Uint8Array | null): Column {
  return { ...column, valid: bothValid(column.valid, valid) };
}

export function inverted(flags: Uint8Array): Uint8Array {
  const results = new Uint8Array(flags.length);
  for (let row = 0; row < results.length; row++) results[row] = flags[row] ^ 1;
  return results;
}

export function positionsOf(flags: Uint8Array, wanted: 0 | 1): Int32Array {
  const positions = new Int32Array(flags.length);
  let count = 0;
  for (let row = 0; row < flags.length; row++) {
    positions[count] = row;
    count += Number(flags[row] === wanted);
  }
  return positions.subarray(0, count);
}

/** A 0 or a 1 for each boolean. */
export function flagsOf(column: Column): Uint8Array {
  const isStoredSo = column.layout === 'fixed' && column.values instanceof Uint8Array;
  return isStoredSo ? (column.values as Uint8Array) : new Uint8Array(numbersOf(column));
}

/** A 1 for each row that is true, and a 0 for each that is false or null. */
export function trueFlags(column: Column): Uint8Array {
  return bothValid(flagsOf(column), column.valid) as Uint8Array;
}

/** Whether `numbersOf` takes columns of this type. */
export function isFixedWidth({ kind }: DataType): boolean {
  return ['boolean', 'integer', 'float', 'decimal', 'date', 'time', 'timestamp', 'duration'].includes(kind);
}

/** Each float, boolean or count as a double. A count that may be too large for that is NaN, which loops defer. */
export function numbersOf(column: Column): Float64Array {
  if (column.layout === 'json') return jsonNumbers(column);
  const { values } = column as FixedColumn;
  if (values instanceof Float64Array) return values;
  if (values instanceof BigInt64Array || values instanceof BigUint64Array) return narrowed(values);
  if (!Array.isArray(values)) return new Float64Array(values);
  return Float64Array.from(values, (count) =>
    Number.isSafeInteger(Number(count)) ? Number(count) : Number.NaN,
  );
}

/** Reading the two halves of each integer avoids making a bigint for it. */
function narrowed(values: BigInt64Array | BigUint64Array): Float64Array {
  const halves = new Int32Array(values.buffer, values.byteOffset, 2 * values.length);
  const leastUpper = values instanceof BigInt64Array ? -SAFE_UPPER_HALF : 0;
  const numbers = new Float64Array(values.length);
  for (let row = 0; row < numbers.length; row++) {
    const upper = halves[2 * row + 1];
    const isSafe = upper >= leastUpper && upper <= SAFE_UPPER_HALF;
    numbers[row] = isSafe ? upper * 2 ** 32 + (halves[2 * row] >>> 0) : Number.NaN;
  }
  return numbers;
}

function jsonNumbers(column: JsonColumn): Float64Array {
  const { type, starts, ends } = column;
  const bytes = asBuffer(column.bytes);
  const { kind } = type;
  const scale = kind === 'decimal' ? type.scale : 0;
  const numbers = new Float64Array(column.length);
  for (let row = 0; row < numbers.length; row++) {
    if (isNull(column, row)) continue;
    if (kind === 'boolean') numbers[row] = Number(bytes[starts[row]] === LETTER_T);
    else if (kind === 'float') numbers[row] = plainDouble(bytes, starts[row], ends[row]);
    else numbers[row] = plainUnscaled(bytes, starts[row], ends[row], scale);
    if (!Number.isNaN(numbers[row])) continue;
    const text = bytes.toString('latin1', starts[row], ends[row]);
    const value = kind === 'float' ? Number(text) : unscaled(text, scale);
    if (typeof value === 'number') numbers[row] = value;
  }
  return kind === 'float' && type.bits < 64 ? numbers.map(Math.fround) : numbers;
}

/** The bytes of each text or binary value, or the JSON of each mixed one. A null row has none. */
export function bytesOf(given: Column): BytesColumn {
  const column = given as Spanned;
  const { type, length, valid, kernel, bytes } = column;
  const quotes = column.layout === 'json' && type.kind !== 'mixed' ? 1 : 0;
  let { starts, ends } = column;
  if (quotes > 0 || valid) {
    [starts, ends] = [new Int32Array(length), new Int32Array(length)];
    for (let row = 0; row < length; row++) {
      if (valid !== null && valid[row] === 0) continue;
      starts[row] = column.starts[row] + quotes;
      ends[row] = column.ends[row] - quotes;
    }
  }
  const cells: BytesColumn = { layout: 'bytes', type, length, valid, kernel, bytes, starts, ends };
  return quotes > 0 ? unescaped(cells) : cells;
}

function hasEscape({ bytes, starts, ends }: BytesColumn, row: number): boolean {
  for (let at = starts[row]; at < ends[row]; at++) if (bytes[at] === BACKSLASH) return true;
  return false;
}

/** `cells` are the insides of JSON strings. Their bytes are copied only if some cell has an escape. */
function unescaped(cells: BytesColumn): BytesColumn {
  const { length, starts, ends } = cells;
  let first = 0;
  while (first < length && !hasEscape(cells, first)) first++;
  if (first === length) return cells;
  const bytes = asBuffer(cells.bytes);
  const builder = new TextBuilder(length);
  for (let row = 0; row < length; row++) {
    if (hasEscape(cells, row))
      builder.appendText(JSON.parse(bytes.toString('utf8', starts[row] - 1, ends[row] + 1)));
    else builder.append(cells, row);
    builder.endRow();
  }
  return { ...builder.finish(), valid: cells.valid };
}
