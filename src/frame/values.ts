import { parseJson } from '../json/parse.js';
import { type Json, JsonNumber, jsonText } from '../json/tree.js';
import { columnOf } from './build.js';
import {
  asBuffer,
  type Column,
  childOf,
  type FixedColumn,
  isNull,
  type JsonColumn,
  type ListColumn,
  spanTexts,
} from './column.js';
import { type ExactInt, SAFE_DIGITS, toExactInt, unscaled } from './exact.js';
import { jsonItems, jsonMembers } from './json-slices.js';
import { type DataType, MIXED, type TypeOf } from './types.js';

/**
 * One cell, for the steps that compute. The column's type says how to read it:
 * a float is a number; integers, unscaled decimals, dates and times are `ExactInt` counts; binary and UUIDs are
 * bytes; a list is its items, a struct its fields in order, a map its `[key, value]` pairs; mixed is JSON text.
 */
export type Value = null | boolean | ExactInt | string | Uint8Array | readonly Value[];

const MINUS = 0x2d;
const POINT = 0x2e;
const ZERO = 0x30;
const LETTER_T = 0x74;
const POWERS_OF_TEN = Array.from({ length: SAFE_DIGITS + 1 }, (_, power) => Number(`1e${power}`));

export function valuesOf(column: Column): Value[] {
  switch (column.layout) {
    case 'fixed':
      return fixedValues(column);
    case 'json':
      return jsonValues(column);
    case 'bytes':
      if (column.type.kind === 'string') return spanTexts(column);
      return eachRow(column, (row) => column.bytes.subarray(column.starts[row], column.ends[row]));
    case 'list': {
      const items = valuesOf(column.items);
      return eachRow(column, (row) => items.slice(column.starts[row], column.ends[row]));
    }
    case 'struct': {
      const children = column.children.map(valuesOf);
      return eachRow(column, (row) => children.map((child) => child[row]));
    }
  }
}

/** A struct's fields as columns, in any layout. Each is null wherever the struct is. */
export function childrenOf(column: Column): Column[] {
  if (column.layout === 'struct') return column.children.map((_, position) => childOf(column, position));
  return jsonMembers(column as JsonColumn, (column.type as TypeOf<'struct'>).fields);
}

/** A list or a map in any layout as ranges of items. A mixed column gives its arrays, and null for any other cell. */
export function asList(column: Column): ListColumn {
  const { type } = column;
  if (column.layout === 'list') return column;
  if (type.kind === 'map') return columnOf(type, valuesOf(column)) as ListColumn;
  return jsonItems(column as JsonColumn, type.kind === 'list' ? type.item : MIXED);
}

function eachRow(column: Column, valueAt: (row: number) => Value): Value[] {
  const values = new Array<Value>(column.length);
  for (let row = 0; row < column.length; row++) values[row] = isNull(column, row) ? null : valueAt(row);
  return values;
}

function fixedValues(column: FixedColumn): Value[] {
  const { values } = column;
  if (column.type.kind === 'boolean') return eachRow(column, (row) => values[row] !== 0);
  return eachRow(column, (row) => {
    const value = values[row];
    return typeof value === 'bigint' ? toExactInt(value) : value;
  });
}

/** Parses any one cell of the column. */
export function jsonReader(column: JsonColumn): (row: number) => Json {
  const bytes = asBuffer(column.bytes);
  return (row) =>
    isNull(column, row) ? null : parseJson(bytes.subarray(column.starts[row], column.ends[row]));
}

function jsonValues(column: JsonColumn): Value[] {
  const { type, starts, ends } = column;
  const bytes = asBuffer(column.bytes);
  if (type.kind === 'mixed') return spanTexts(column);
  if (type.kind === 'boolean') return eachRow(column, (row) => bytes[starts[row]] === LETTER_T);
  const jsonAt = jsonReader(column);
  const parsed = (row: number): Value => fromJson(type, jsonAt(row));
  if (type.kind === 'integer' || (type.kind === 'float' && type.bits === 64)) {
    const values = new Array<Value>(column.length);
    for (let row = 0; row < column.length; row++) {
      const quick = isNull(column, row) ? null : shortNumber(bytes, starts[row], ends[row]);
      values[row] = Number.isNaN(quick) ? parsed(row) : quick;
    }
    return values;
  }
  if (type.kind !== 'string') return eachRow(column, parsed);
  return eachRow(column, (row) => {
    const text = bytes.toString('utf8', starts[row] + 1, ends[row] - 1);
    return text.includes('\\') ? parsed(row) : text;
  });
}

/**
 * The value of a JSON number of up to 15 digits and no exponent, else NaN. Such digits and their power of ten
 * are both exact doubles, so one division rounds correctly.
 */
function shortNumber(bytes: Uint8Array, start: number, end: number): number {
  const negative = bytes[start] === MINUS;
  const first = negative ? start + 1 : start;
  if (end - first > SAFE_DIGITS) return Number.NaN;
  let digits = 0;
  let point = end - 1;
  for (let at = first; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit >= 0 && digit <= 9) digits = digits * 10 + digit;
    else if (bytes[at] === POINT) point = at;
    else return Number.NaN;
  }
  if (point === end - 1) return negative ? 0 - digits : digits;
  return (negative ? -digits : digits) / POWERS_OF_TEN[end - 1 - point];
}

/** The value of JSON that is known to have this type. Dates and times are given as their counts. */
export function fromJson(type: DataType, json: Json): Value {
  if (json === null) return null;
  if (type.kind === 'mixed') return jsonText(json);
  if (json instanceof JsonNumber) {
    if (type.kind === 'float') return type.bits === 64 ? Number(json.text) : Math.fround(Number(json.text));
    return unscaled(json.text, type.kind === 'decimal' ? type.scale : 0) ?? null;
  }
  if (Array.isArray(json)) return type.kind === 'list' ? json.map((item) => fromJson(type.item, item)) : null;
  if (typeof json === 'string' && type.kind === 'binary') return Buffer.from(json, 'base64');
  if (typeof json === 'string' && type.kind === 'uuid') return Buffer.from(json.replaceAll('-', ''), 'hex');
  if (!(json instanceof Map)) return json;
  if (type.kind === 'map') {
    const keyIsText = ['string', 'binary', 'uuid', 'mixed'].includes(type.key.kind);
    return Array.from(json, ([key, item]) => [
      fromJson(type.key, keyIsText ? key : parseJson(key)),
      fromJson(type.value, item),
    ]);
  }
  return type.kind === 'struct'
    ? type.fields.map((field) => fromJson(field.type, json.get(field.name) ?? null))
    : null;
}
