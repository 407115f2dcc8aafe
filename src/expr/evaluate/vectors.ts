// A column of any layout, seen as the one kind of array that a typed loop reads.
import { quickDoubles } from '../../compute/doubles.js';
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
import { BOOLEAN, type DataType } from '../../frame/types.js';
import { TextBuilder } from './text-builder.js';

const BACKSLASH = 0x5c;
const LETTER_T = 0x74;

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
  return values instanceof BigInt64Array || values instanceof BigUint64Array || Array.isArray(values)
    ? quickDoubles(column)
    : new Float64Array(values);
}

function jsonNumbers(column: JsonColumn): Float64Array {
  const { type, starts, ends, length } = column;
  const bytes = asBuffer(column.bytes);
  if (type.kind === 'boolean') {
    const flags = new Float64Array(length);
    for (let row = 0; row < length; row++) flags[row] = Number(bytes[starts[row]] === LETTER_T);
    return flags;
  }
  const numbers = quickDoubles(column);
  if (type.kind !== 'float') return numbers;
  // For a float, NaN is a value and not a reason to defer, so one with many digits must be read here.
  for (let row = 0; row < length; row++) {
    if (!Number.isNaN(numbers[row]) || isNull(column, row)) continue;
    const value = Number(bytes.toString('latin1', starts[row], ends[row]));
    numbers[row] = type.bits < 64 ? Math.fround(value) : value;
  }
  return numbers;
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
