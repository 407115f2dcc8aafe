import { comparesInKernel, filterKernel } from '../../compute/filter.js';
import { TextLookup } from '../../compute/text-lookup.js';
import { jsonCells, jsonTexts } from '../../encode/json-cells.js';
import type { BytesColumn, Column, JsonColumn } from '../../frame/column.js';
import { numberIdentity, unscaled } from '../../frame/exact.js';
import { type DataType, digitsOf, isExact, isNested, isNumeric } from '../../frame/types.js';
import { type Value, valuesOf } from '../../frame/values.js';
import { JSON_NUMBER, type Json, JsonNumber, jsonText } from '../../json/tree.js';
import { Order } from '../../wasm/cells-codes.js';

/** Up to this many numbers, one pass of the kernel for each is faster than reading every cell's value. */
const FEW_NUMBERS = 4;

/** Whether a column of this type could hold the value. Dates, times and binary match the text that is written for them. */
export function canMatch(type: DataType, value: Json): boolean {
  if (value === null || type.kind === 'mixed' || type.kind === 'null') return true;
  if (value instanceof JsonNumber) return isNumeric(type);
  if (typeof value === 'boolean') return type.kind === 'boolean';
  return typeof value === 'string' && !isNumeric(type) && !isNested(type) && type.kind !== 'boolean';
}

/** Finds, for each row, the position of the last of `sought` that its cell equals, or -1. Each must pass `canMatch`. */
export function matcher(type: DataType, sought: readonly Json[]): (column: Column) => Int32Array {
  const find = valueFinder(type, sought);
  const nullAt = sought.lastIndexOf(null);
  if (nullAt < 0) return find;
  return (column) => {
    const found = find(column);
    const { valid } = column;
    if (valid) for (let row = 0; row < found.length; row++) if (valid[row] === 0) found[row] = nullAt;
    // NaN counts as null, because it is written as null and pandas treats it as missing.
    if (column.layout === 'fixed' && type.kind === 'float')
      for (let row = 0; row < found.length; row++) if (Number.isNaN(column.values[row])) found[row] = nullAt;
    return found;
  };
}

function valueFinder(type: DataType, sought: readonly Json[]): (column: Column) => Int32Array {
  if (sought.every((value) => value === null) || type.kind === 'null')
    return (column) => new Int32Array(column.length).fill(-1);
  if (type.kind === 'mixed') {
    const identity = (json: string): string => (JSON_NUMBER.test(json) ? numberIdentity(json) : json);
    return byValue(
      sought.map((value) => identity(jsonText(value))),
      (column) => jsonTexts(column).map((json) => json && identity(json)),
    );
  }
  if (type.kind === 'boolean') return byValue(sought as Value[], valuesOf);
  if (isNumeric(type)) {
    const keys = sought.map((value) => (value instanceof JsonNumber ? atPrecision(value.text, type) : null));
    const general = byValue(keys, valuesOf);
    const suitsKernel =
      comparesInKernel(type) && keys.length <= FEW_NUMBERS && keys.every((key) => typeof key !== 'bigint');
    return suitsKernel ? (column) => byKernel(keys as (number | null)[], column) ?? general(column) : general;
  }

  const lookup = new TextLookup(sought);
  return (column) =>
    lookup.positions(type.kind === 'string' ? (column as BytesColumn | JsonColumn) : jsonCells(column));
}

function byKernel(keys: readonly (number | null)[], column: Column): Int32Array | undefined {
  const found = new Int32Array(column.length).fill(-1);
  for (const [position, key] of keys.entries()) {
    const rows = key === null ? [] : filterKernel().compare(column, undefined, key, Order.Equal);
    if (!rows) return undefined;
    for (let at = 0; at < rows.length; at++) found[rows[at]] = position;
  }
  return found;
}

function atPrecision(text: string, type: DataType): Value {
  if (isExact(type)) return unscaled(text, digitsOf(type).scale) ?? null;
  if (type.kind !== 'float' || type.bits === 64) return Number(text);
  if (type.bits === 32) return Math.fround(Number(text));
  // A 16-bit float has 11 significant bits, and its smallest step is 2 ** -24.
  const step = 2 ** Math.max(Math.floor(Math.log2(Math.abs(Number(text)))) - 10, -24);
  return Math.round(Number(text) / step) * step;
}

function byValue(
  keys: readonly Value[],
  keysOf: (column: Column) => Value[],
): (column: Column) => Int32Array {
  const positions = new Map(keys.map((key, position) => [key, position]));
  positions.delete(null);
  const [[onlyKey, onlyPosition] = [undefined, -1]] = positions;
  return (column) => {
    const values = keysOf(column);
    const found = new Int32Array(values.length);
    if (positions.size > 1)
      for (let row = 0; row < found.length; row++) found[row] = positions.get(values[row]) ?? -1;
    else
      for (let row = 0; row < found.length; row++) found[row] = values[row] === onlyKey ? onlyPosition : -1;
    return found;
  };
}
