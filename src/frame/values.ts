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
import { type ExactInt, plainDouble, plainUnscaled, toExactInt, unscaled } from './exact.js';
import { jsonItems, jsonMembers } from './json-slices.js';
import { type DataType, digitsOf, isExact, MIXED, type TypeOf } from './types.js';

/**
 * One cell, for the steps that compute. The column's type says how to read it:
 * a float is a number; integers, unscaled decimals, dates and times are `ExactInt` counts; binary and UUIDs are
 * bytes; a list is its items, a struct its fields in order, a map its `[key, value]` pairs; mixed is JSON text.
 */
export type Value = null | boolean | ExactInt | string | Uint8Array | readonly Value[];

const LETTER_T = 0x74;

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
    case 'struct':
      return structValues(column);
  }
}

function structValues(column: Column): Value[] {
  const children = childrenOf(column).map(valuesOf);
  return eachRow(column, (row) => children.map((child) => child[row]));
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

/** Returns a function that parses one cell of the column. */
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
  if (type.kind === 'list') return valuesOf(asList(column));
  if (type.kind === 'struct') return structValues(column);
  const jsonAt = jsonReader(column);
  const parsed = (row: number): Value => fromJson(type, jsonAt(row));
  if (isExact(type) || (type.kind === 'float' && type.bits === 64)) {
    const scale = isExact(type) ? digitsOf(type).scale : undefined;
    const values = new Array<Value>(column.length).fill(null);
    for (let row = 0; row < column.length; row++) {
      if (isNull(column, row)) continue;
      const [start, end] = [starts[row], ends[row]];
      const plain =
        scale === undefined ? plainDouble(bytes, start, end) : plainUnscaled(bytes, start, end, scale);
      values[row] = Number.isNaN(plain) ? parsed(row) : plain;
    }
    return values;
  }
  if (type.kind !== 'string') return eachRow(column, parsed);
  return eachRow(column, (row) => {
    const text = bytes.toString('utf8', starts[row] + 1, ends[row] - 1);
    return text.includes('\\') ? parsed(row) : text;
  });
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
