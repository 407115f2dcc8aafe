// Casts columns of numbers, booleans, dates and times to types other than text.
import { columnOf } from '../frame/build.js';
import { SECONDS_IN_DAY } from '../frame/calendar.js';
import { type Column, type FixedColumn, isNull, spanTexts } from '../frame/column.js';
import { type ExactInt, rangeTest, SAFE_DIGITS, toExactInt } from '../frame/exact.js';
import { sliceColumn } from '../frame/take.js';
import { type DataType, digitsOf, FRACTION_DIGITS, isExact, isNumeric, type TypeOf } from '../frame/types.js';
import { fromJson } from '../frame/values.js';
import { type Json, JsonNumber } from '../json/tree.js';
import { atRow, doesNotFit, eachRow } from './cast-error.js';
import type { CastContext } from './context.js';
import { countColumn } from './counts.js';
import { survivesSingle } from './number-text.js';
import { castSpans } from './spans.js';
import { writtenText } from './text.js';
import { unexpectedZone, valueCaster } from './value.js';

export function castFixed(column: FixedColumn, type: DataType, context: CastContext): Column {
  const from = column.type;
  if (isExact(from) && isExact(type)) {
    const shift = digitsOf(type).scale - digitsOf(from).scale;
    return rescaled(column, type, powerOfTen(shift), powerOfTen(-shift), rangeTest(type));
  }
  if (isExact(from) && type.kind === 'float') return exactToFloat(column, type, context);
  if (from.kind === 'float' && type.kind === 'float') return floatToFloat(column, type, context);
  if (from.kind === 'float' && isExact(type)) return floatToExact(column, type, context);
  if (isTemporal(from) && isTemporal(type) && (from.kind === type.kind || (hasDate(from) && hasDate(type))))
    return temporalToTemporal(column, from, type, context);
  // What remains is read from how the value is written, such as 20310403 as a date, or 1 as true.
  const valueAt = scalarReader(column);
  const cast = valueCaster(type, context);
  return columnOf(
    type,
    eachRow(column.length, (row) => fromJson(type, cast(valueAt(row)))),
  );
}

type Temporal = TypeOf<'date' | 'time' | 'timestamp' | 'duration'>;

function isTemporal(type: DataType): type is Temporal {
  return type.kind === 'date' || 'unit' in type;
}

export function hasDate(type: DataType): boolean {
  return type.kind === 'date' || type.kind === 'timestamp';
}

/** A negative exponent counts as zero. */
function powerOfTen(exponent: number): bigint {
  return 10n ** BigInt(Math.max(exponent, 0));
}

function shownAt(column: Column, row: number): string {
  const [text] = spanTexts(writtenText(sliceColumn(column, row, row + 1)));
  return isNumeric(column.type) ? `${text}` : `"${text}"`;
}

/** Multiplies each count and divides it. A remainder, or a result that is out of range, is an error. */
function rescaled(
  column: FixedColumn,
  type: DataType,
  multiplier: bigint,
  divisor: bigint,
  inRange: (count: ExactInt) => boolean,
): Column {
  const { values } = column;
  const [times, over] = [Number(multiplier), Number(divisor)];
  return countColumn(
    column,
    type,
    (row) => {
      const product = Number(values[row]) * times;
      const isExactResult = Number.isSafeInteger(product) && (over === 1 || product % over === 0);
      return isExactResult && inRange(product / over) ? product / over : Number.NaN;
    },
    (row) => {
      const product = BigInt(values[row]) * multiplier;
      const count = toExactInt(product / divisor);
      if (product % divisor !== 0n || !inRange(count)) throw doesNotFit(shownAt(column, row), type);
      return count;
    },
  );
}

function temporalToTemporal(
  column: FixedColumn,
  from: Temporal,
  type: Temporal,
  { format }: CastContext,
): Column {
  const dropsZone = from.kind === 'timestamp' && from.instant && type.kind === 'timestamp' && !type.instant;
  const firstValue = column.valid?.indexOf(1) ?? Math.min(column.length - 1, 0);
  if (dropsZone && firstValue >= 0) throw atRow(unexpectedZone(shownAt(column, firstValue)), firstValue);
  // Looking ahead is what chooses the unit, so a value that is too fine for it is no error yet.
  if (format?.isLookingAhead) return { ...column, type };
  const [own, wanted] = [countsPerDay(from), countsPerDay(type)];
  return wanted >= own
    ? rescaled(column, type, wanted / own, 1n, () => true)
    : rescaled(column, type, 1n, own / wanted, () => true);
}

function countsPerDay(type: Temporal): bigint {
  return type.kind === 'date' ? 1n : BigInt(SECONDS_IN_DAY) * powerOfTen(FRACTION_DIGITS[type.unit]);
}

function exactToFloat(column: FixedColumn, type: TypeOf<'float'>, context: CastContext): Column {
  if (column.type.kind === 'integer' && type.bits === 64) {
    const values = new Float64Array(column.length);
    for (let row = 0; row < values.length; row++) values[row] = Number(column.values[row]);
    if (values.every(Number.isSafeInteger)) return { ...column, type, values };
  }
  // A double would round these, so they keep their digits as text, like the numbers of CSV and JSON.
  return castSpans({ ...writtenText(column), layout: 'json', type: column.type }, type, context);
}

/** A narrow float means the number that it prints as, so the 32-bit 0.1 becomes the 64-bit 0.1. */
function floatToFloat(column: FixedColumn, type: TypeOf<'float'>, context: CastContext): Column {
  const texts = spanTexts(writtenText(column));
  const values = eachRow(column.length, (row) => {
    const text = texts[row];
    if (text === null) return null;
    const value = Number(text);
    if (type.bits === 64 || !Number.isFinite(value)) return value;
    if (!Number.isFinite(Math.fround(value))) throw doesNotFit(text, type);
    if (!survivesSingle(text)) context.onRounded?.(text);
    return Math.fround(value);
  });
  return columnOf(type, values);
}

function floatToExact(
  column: FixedColumn,
  type: TypeOf<'integer' | 'decimal'>,
  context: CastContext,
): Column {
  const { scale } = digitsOf(type);
  const inRange = rangeTest(type);
  const cast = valueCaster(type, context);
  const factor = Number(powerOfTen(scale));
  const mayScale =
    column.type.kind === 'float' && column.type.bits === 64 && scale >= 0 && scale <= SAFE_DIGITS;
  let valueAt: ((row: number) => Json) | undefined;
  return countColumn(
    column,
    type,
    (row) => {
      // If a count of up to 15 digits divides back to the same double, those are the digits that it prints with.
      const value = column.values[row] as number;
      const count = Math.round(value * factor) + 0;
      const isSame = mayScale && Math.abs(count) < 10 ** SAFE_DIGITS && count / factor === value;
      return isSame && inRange(count) ? count : Number.NaN;
    },
    (row) => {
      valueAt ??= scalarReader(column);
      return fromJson(type, cast(valueAt(row))) as ExactInt | null;
    },
  );
}

/** NaN and the infinities are given as words. NaN then casts to null, and an infinity fits nothing. */
function scalarReader(column: FixedColumn): (row: number) => Json {
  const texts = spanTexts(writtenText(column));
  return (row) => {
    if (isNull(column, row)) return null;
    if (column.type.kind === 'boolean') return column.values[row] !== 0;
    const text = texts[row] as string;
    return isNumeric(column.type) && /\d/.test(text) ? new JsonNumber(text) : text;
  };
}
