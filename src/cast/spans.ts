// Casts columns whose cells are text or JSON.
import { columnOf } from '../frame/build.js';
import {
  asBuffer,
  type Column,
  isNull,
  type JsonColumn,
  jsonColumn,
  rangesOf,
  type Spanned,
} from '../frame/column.js';
import { type ExactInt, rangeTest } from '../frame/exact.js';
import { type DataType, digitsOf, isExact, isNumeric, someLeaf, type TypeOf } from '../frame/types.js';
import { fromJson, jsonReader } from '../frame/values.js';
import { type Json, jsonText } from '../json/tree.js';
import { eachRow } from './cast-error.js';
import type { CastContext } from './context.js';
import { countColumn } from './counts.js';
import { plainDate, plainDecimal, plainMicroseconds } from './plain-bytes.js';
import { valueCaster } from './value.js';

const QUOTE = 0x22;
const POINT = 0x2e;
const ZERO = 0x30;
const NINE = 0x39;
const LETTER_Z = 0x5a;
/** A number of more characters than this may be beyond the range of a double. */
const MAX_FINITE_LENGTH = 300;
const KINDS_IN_JSON = ['null', 'boolean', 'integer', 'decimal', 'string', 'mixed', 'struct'];

export function castSpans(column: Spanned, type: DataType, context: CastContext): Column {
  if (context.format) context.format.readerMark = column.layout === 'bytes' ? column.decimalMark : undefined;
  if (column.layout === 'json' && isNumeric(column.type)) {
    if (type.kind === 'string') return { ...column, layout: 'bytes', type };
    if (column.type.kind === 'integer' && type.kind === 'integer' && isTooShortToOverflow(column, type))
      return { ...column, type };
    const doubles = type.kind === 'float' && type.bits === 64 ? withPoints(column, type) : undefined;
    if (doubles) return doubles;
  }

  const cellAt = cellReader(column);
  const cast = valueCaster(type, context);
  const common = plainReader(column, type, context);
  if (common)
    return countColumn(column, type, common, (row) => fromJson(type, cast(cellAt(row))) as ExactInt | null);
  if (!staysJson(type)) {
    return columnOf(
      type,
      eachRow(column.length, (row) => fromJson(type, cast(cellAt(row)))),
    );
  }
  const texts = eachRow(column.length, (row) => {
    const value = cast(cellAt(row));
    return value === null ? null : jsonText(value);
  });
  return jsonColumn(type, texts);
}

/** Whether JSON can hold the type as it is. Its doubles then keep every digit that they were read with. */
export function staysJson(type: DataType): boolean {
  return !someLeaf(type, (leaf) =>
    leaf.kind === 'float' ? leaf.bits !== 64 : !KINDS_IN_JSON.includes(leaf.kind),
  );
}

export function cellReader(column: Spanned): (row: number) => Json {
  if (column.layout === 'json') return jsonReader(column);
  const bytes = asBuffer(column.bytes);
  return (row) => (isNull(column, row) ? null : bytes.toString('utf8', column.starts[row], column.ends[row]));
}

/** Reads a row's count from its bytes, if the type has a usual form. It gives NaN for a cell in any other form. */
function plainReader(
  column: Spanned,
  type: DataType,
  { format }: CastContext,
): ((row: number) => number) | undefined {
  const { bytes, starts, ends } = column;
  const isJson = column.layout === 'json';
  const quotesAt = (row: number): number => (isJson && bytes[starts[row]] === QUOTE ? 1 : 0);

  if (isExact(type)) {
    const { scale } = digitsOf(type);
    const inRange = rangeTest(type);
    return (row) => {
      const quotes = quotesAt(row);
      // In text, a point may separate thousands, until the column has shown that it does not.
      const allowsPoint = (isJson && quotes === 0) || (format?.hasDecimalPoint ?? true);
      const count = plainDecimal(bytes, starts[row] + quotes, ends[row] - quotes, scale, allowsPoint);
      return inRange(count) ? count : Number.NaN;
    };
  }
  if (type.kind === 'date') {
    return (row) => {
      const quotes = quotesAt(row);
      return plainDate(bytes, starts[row] + quotes, ends[row] - quotes);
    };
  }
  if (type.kind !== 'timestamp') return undefined;
  if (type.unit !== 'us') return () => Number.NaN;
  return (row) => {
    const quotes = quotesAt(row);
    const start = starts[row] + quotes;
    const end = ends[row] - quotes;
    const isUtc = type.instant && bytes[end - 1] === LETTER_Z && end - start > 'YYYY-MM-DDZ'.length;
    const count = plainMicroseconds(bytes, start, isUtc ? end - 1 : end);
    if (!Number.isNaN(count)) format?.noteZone(isUtc);
    return count;
  };
}

function isTooShortToOverflow({ starts, ends, length }: JsonColumn, type: TypeOf<'integer'>): boolean {
  const maxLength = Math.floor((type.bits - 1) * Math.log10(2));
  for (let row = 0; row < length; row++) if (ends[row] - starts[row] > maxLength) return false;
  return type.signed;
}

/** JSON numbers as doubles, with `.0` after each whole one. Undefined if one has to be checked for its range. */
function withPoints(column: JsonColumn, type: TypeOf<'float'>): JsonColumn | undefined {
  const { bytes, starts, ends, length, valid } = column;
  let isWhole: Uint8Array | undefined;
  let size = 0;
  for (let row = 0; row < length; row++) {
    if (valid !== null && valid[row] === 0) continue;
    let at = starts[row];
    // This stops at the point, or at the letter of an exponent, which is above the digits.
    while (at < ends[row] && bytes[at] !== POINT && bytes[at] <= NINE) at++;
    if (at - starts[row] > MAX_FINITE_LENGTH || (at < ends[row] && bytes[at] !== POINT)) return undefined;
    size += ends[row] - starts[row];
    if (at < ends[row]) continue;
    isWhole ??= new Uint8Array(length);
    isWhole[row] = 1;
    size += '.0'.length;
  }
  if (!isWhole) return { ...column, type };

  const out = new Uint8Array(size);
  const offsets = new Int32Array(length + 1);
  for (let row = 0, end = 0; row < length; row++) {
    if (!isNull(column, row)) for (let at = starts[row]; at < ends[row]; at++) out[end++] = bytes[at];
    if (isWhole[row]) {
      out[end++] = POINT;
      out[end++] = ZERO;
    }
    offsets[row + 1] = end;
  }
  return { layout: 'json', type, length, valid, bytes: out, ...rangesOf(offsets) };
}
