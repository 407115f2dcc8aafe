import { isUtf8 } from 'node:buffer';
import { jsonCells } from '../encode/json-cells.js';
import { quote } from '../errors/quote.js';
import type { Warn } from '../errors/warnings.js';
import { columnOf } from '../frame/build.js';
import { asBuffer, type BytesColumn, type Column, isNull, spanTexts } from '../frame/column.js';
import { isNested, isNumeric, STRING } from '../frame/types.js';
import { valuesOf } from '../frame/values.js';

/** A column that is neither text nor JSON, as STRING. Binary is decoded, and any other value is as it is written. */
export function textColumn(column: Column, name: string, warn: Warn): BytesColumn {
  if (column.layout === 'bytes' && column.type.kind === 'binary') return decoded(column, name, warn);
  return writtenText(column, name, warn);
}

/** The text that the writers give each value, without quotes. NaN and the infinities have Spark's words. */
export function writtenText(column: Column, name = '', warn: Warn = () => {}): BytesColumn {
  const { type } = column;
  const isFloat = type.kind === 'float';
  const cells = jsonCells(column, name, isFloat ? undefined : warn);
  const text: BytesColumn = { ...cells, layout: 'bytes', type: STRING };
  if (isFloat && column.layout === 'fixed' && !column.values.every(Number.isFinite)) {
    const texts = spanTexts(text).map((own, row) =>
      isNull(column, row) ? null : (own ?? `${column.values[row]}`),
    );
    return columnOf(STRING, texts) as BytesColumn;
  }
  if (isNumeric(type) || isNested(type) || type.kind === 'boolean') return text;
  // Dates, times and UUIDs have no escapes, so leaving out the quotes is enough.
  const starts = cells.starts.map((start, row) => (isNull(cells, row) ? start : start + 1));
  const ends = cells.ends.map((end, row) => (isNull(cells, row) ? starts[row] : end - 1));
  return { ...text, starts, ends };
}

function decoded(column: BytesColumn, name: string, warn: Warn): BytesColumn {
  const values = valuesOf(column) as (Uint8Array | null)[];
  if (values.every((bytes) => bytes === null || isUtf8(bytes))) return { ...column, type: STRING };
  warn(
    `not text ${name}`,
    `column ${quote(name)} has binary values that are not UTF-8, so those stay base64`,
  );
  const texts = values.map((bytes) =>
    bytes === null || isUtf8(bytes) ? bytes : asBuffer(bytes).toString('base64'),
  );
  return columnOf(STRING, texts) as BytesColumn;
}
