// Typed loops for the common casts. Each agrees with `valueCast`, to which it defers any row that is not plain.
import { displayTexts } from '../../encode/display.js';
import { jsonCells } from '../../encode/json-cells.js';
import { columnOf } from '../../frame/build.js';
import { daysOf, SECONDS_IN_DAY } from '../../frame/calendar.js';
import type { BytesColumn, Column } from '../../frame/column.js';
import { plainDouble, plainUnscaled, powerOfTen } from '../../frame/exact.js';
import {
  type DataType,
  digitsOf,
  FRACTION_DIGITS,
  isExact,
  isNumeric,
  STRING,
  type TimeUnit,
} from '../../frame/types.js';
import { applied, checkedColumn, rescaled, roundedToWhole } from './number-loops.js';
import type { Loop } from './strict.js';
import { bytesOf, flagColumn, numbersOf } from './vectors.js';

/** Gives NaN for a row that it cannot convert. */
type Conversion = (column: Column) => Float64Array;

const HYPHEN = 0x2d;
const ZERO = 0x30;
const ISO_DATE_LENGTH = 'yyyy-MM-dd'.length;

export function castLoop(from: DataType, to: DataType): Loop | undefined {
  if (to.kind === 'string') return ([column]) => castToText(column);
  if (to.kind === 'boolean' && isNumeric(from))
    return ([column], deferred) => nonZero(numbersOf(column), deferred);
  const convert = from.kind === 'string' ? fromText(to) : fromNumbers(from, to);
  return convert && (([column], deferred) => checkedColumn(to, convert(column), deferred));
}

/** A column of any type, cast to STRING. */
export function castToText(column: Column): Column {
  const { kind } = column.type;
  if (kind === 'string') return column;
  // Spark spells these types as JSON does, apart from the quotes.
  if (kind === 'date' || kind === 'uuid') return bytesOf({ ...jsonCells(column), type: STRING });
  if (kind === 'integer' || kind === 'decimal' || kind === 'boolean')
    return { ...jsonCells(column), layout: 'bytes', type: STRING };
  return columnOf(STRING, displayTexts(column, true));
}

function nonZero(numbers: Float64Array, deferred: number[]): Column {
  const flags = new Uint8Array(numbers.length);
  for (let row = 0; row < flags.length; row++) {
    if (Number.isNaN(numbers[row])) deferred.push(row);
    else flags[row] = Number(numbers[row] !== 0);
  }
  return flagColumn(flags);
}

function scaledBy(column: Column, operator: '*' | '/', factor: number): Float64Array {
  const numbers = numbersOf(column);
  if (factor === 1) return numbers;
  const results = new Float64Array(numbers.length);
  for (let row = 0; row < results.length; row++) results[row] = applied(operator, numbers[row], factor);
  return results;
}

function unitsInDay(unit: TimeUnit): number {
  return SECONDS_IN_DAY * powerOfTen(FRACTION_DIGITS[unit]);
}

function fromNumbers(from: DataType, to: DataType): Conversion | undefined {
  if (from.kind === 'date' && to.kind === 'timestamp')
    return (column) => scaledBy(column, '*', unitsInDay(to.unit));
  if (from.kind === 'timestamp' && to.kind === 'date')
    return (column) => roundedToWhole(scaledBy(column, '/', unitsInDay(from.unit)), 'floor');
  if (from.kind === 'timestamp' && to.kind === 'timestamp') {
    return (column) =>
      rescaled(numbersOf(column), FRACTION_DIGITS[to.unit] - FRACTION_DIGITS[from.unit], 'floor');
  }
  if (from.kind === 'float' && to.kind === 'integer')
    return (column) => roundedToWhole(numbersOf(column), 'toward zero');
  if (!isNumeric(from) && from.kind !== 'boolean') return undefined;
  const scale = from.kind === 'decimal' ? from.scale : 0;
  if (to.kind === 'float') return (column) => scaledBy(column, '/', powerOfTen(scale));
  if (from.kind === 'float' || !isExact(to)) return undefined;
  const rounding = to.kind === 'integer' ? 'toward zero' : 'half up';
  return (column) => rescaled(numbersOf(column), digitsOf(to).scale - scale, rounding);
}

function fromText(to: DataType): Conversion | undefined {
  if (to.kind === 'date') return (column) => plainDates(bytesOf(column), 1);
  if (to.kind === 'timestamp') return (column) => plainDates(bytesOf(column), unitsInDay(to.unit));
  if (!isNumeric(to)) return undefined;
  const scale = isExact(to) ? digitsOf(to).scale : undefined;
  return (column) => {
    const { bytes, starts, ends, length } = bytesOf(column);
    const numbers = new Float64Array(length);
    for (let row = 0; row < length; row++) {
      numbers[row] =
        scale === undefined
          ? plainDouble(bytes, starts[row], ends[row])
          : plainUnscaled(bytes, starts[row], ends[row], scale);
    }
    return numbers;
  };
}

function digitsAt(bytes: Uint8Array, start: number, count: number): number {
  let number = 0;
  for (let at = start; at < start + count; at++) {
    const digit = bytes[at] - ZERO;
    if (digit < 0 || digit > 9) return Number.NaN;
    number = 10 * number + digit;
  }
  return number;
}

/** Reads each `yyyy-MM-dd` as its days since 1970, times `factor`. */
function plainDates({ bytes, starts, ends, length }: BytesColumn, factor: number): Float64Array {
  const counts = new Float64Array(length).fill(Number.NaN);
  for (let row = 0; row < length; row++) {
    const at = starts[row];
    if (ends[row] - at !== ISO_DATE_LENGTH || bytes[at + 4] !== HYPHEN || bytes[at + 7] !== HYPHEN) continue;
    const days = daysOf(digitsAt(bytes, at, 4), digitsAt(bytes, at + 5, 2), digitsAt(bytes, at + 8, 2));
    if (days !== undefined) counts[row] = days * factor;
  }
  return counts;
}
