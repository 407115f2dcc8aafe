import { columnOf } from '../frame/build.js';
import { type Column, type JsonColumn, rangesOf, spanTexts } from '../frame/column.js';
import type { DataType } from '../frame/types.js';
import type { Value } from '../frame/values.js';
import type { Warn } from '../problems/warnings.js';
import { Encoder } from './encoder.js';

const ignore: Warn = () => {};
let listener = ignore;
/** One is enough for everyone, since each use is over before it returns. */
let shared: Encoder | undefined;

/** Each cell's JSON, for the steps that work on what would be written. The type stays as it was. */
export function jsonCells(column: Column, name = '', warn = ignore): JsonColumn {
  if (column.layout === 'json') return column;
  shared ??= new Encoder((cause, message) => listener(cause, message));
  listener = warn;
  shared.clear();
  const { type, length } = column;
  const cells = shared.encode(column, name);
  const { bytes, offsets, valid } = shared.view(shared.collect([cells], length, cells.valid), length);
  return {
    layout: 'json',
    type,
    length,
    bytes: Buffer.from(bytes),
    ...rangesOf(offsets.slice()),
    valid: valid && Buffer.from(valid),
  };
}

export function jsonTexts(column: Column): (string | null)[] {
  return spanTexts(jsonCells(column));
}

/** One value's JSON. */
export function valueText(type: DataType, value: Value): string {
  return jsonTexts(columnOf(type, [value]))[0] ?? String(value);
}

/** What JSON text says, as a key would show it: a string without its quotes, anything else as it stands. */
export function unquoted(json: string): string {
  return json.startsWith('"') ? JSON.parse(json) : json;
}
