import type { Warn } from '../errors/warnings.js';
import { columnOf } from '../frame/build.js';
import { type Column, type JsonColumn, rangesOf, spanTexts } from '../frame/column.js';
import type { DataType } from '../frame/types.js';
import type { Value } from '../frame/values.js';
import { copyOf, copyOfInts } from '../wasm/copy.js';
import { JsonEncoder } from './json-encoder.js';

const ignore: Warn = () => {};
let listener = ignore;
/** Every use is synchronous, so all callers can share one encoder and its memory. */
let shared: JsonEncoder | undefined;

/** Each cell's JSON, for the steps that work on what would be written. The type stays as it was. */
export function jsonCells(column: Column, name = '', warn = ignore): JsonColumn {
  if (column.layout === 'json') return column;
  shared ??= new JsonEncoder((cause, message) => listener(cause, message));
  listener = warn;
  const encoder = shared;
  const { type, length } = column;
  return encoder.scoped([column], () => {
    const cells = encoder.encode(column, name);
    const { bytes, offsets, valid } = encoder.view(encoder.collect([cells], length, cells.valid), length);
    const ranges = rangesOf(copyOfInts(offsets));
    return { layout: 'json', type, length, bytes: copyOf(bytes), ...ranges, valid: valid && copyOf(valid) };
  });
}

export function jsonTexts(column: Column): (string | null)[] {
  return spanTexts(jsonCells(column));
}

/** One value's JSON. */
export function valueText(type: DataType, value: Value): string {
  return jsonTexts(columnOf(type, [value]))[0] ?? String(value);
}

/** The content of a JSON string. Any other JSON text is returned as it is. */
export function unquoted(json: string): string {
  return json.startsWith('"') ? JSON.parse(json) : json;
}
