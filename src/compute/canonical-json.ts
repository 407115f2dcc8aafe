// The slow way to a key, for what the kernel cannot read as it is stored. Each cell becomes JSON text in which a map is
// the sorted array of its entries, an object's members are sorted, and a struct is the array of its fields.
import { asBuffer, type Column, isNull, type JsonColumn, jsonColumn } from '../frame/column.js';
import { decimalText, type ExactInt } from '../frame/exact.js';
import type { DataType } from '../frame/types.js';
import { fromJson, jsonReader, type Value, valuesOf } from '../frame/values.js';
import { parseJson } from '../json/parse.js';
import { type Json, JsonNumber, jsonText } from '../json/tree.js';

/** The cells may hold the words NaN and Infinity, which the kernel understands. */
export function canonicalJson(column: Column): JsonColumn {
  return jsonColumn(column.type, cellTexts(column));
}

function cellTexts(column: Column): (string | null)[] {
  const { type, length } = column;
  const eachRow = (textAt: (row: number) => string): (string | null)[] =>
    Array.from({ length }, (_, row) => (isNull(column, row) ? null : textAt(row)));
  if (column.layout === 'json') {
    const jsonAt = jsonReader(column);
    return eachRow((row) => treeText(type, jsonAt(row)));
  }
  if (column.layout === 'struct') {
    const children = column.children.map(cellTexts);
    return eachRow((row) => arrayText(children.map((child) => child[row])));
  }
  if (column.layout === 'list') {
    const items = cellTexts(column.items);
    return eachRow((row) => {
      const own = items.slice(column.starts[row], column.ends[row]);
      return arrayText(type.kind === 'map' ? own.sort() : own);
    });
  }
  const values = valuesOf(column);
  return eachRow((row) => scalarText(type, values[row]));
}

function arrayText(items: readonly (string | null)[]): string {
  return `[${items.map((item) => item ?? 'null').join(',')}]`;
}

function scalarText(type: DataType, value: Value): string {
  if (value instanceof Uint8Array) return `"${asBuffer(value).toString('hex')}"`;
  if (type.kind === 'mixed') return treeText(type, parseJson(value as string));
  if (type.kind === 'decimal') return decimalText(value as ExactInt, type.scale);
  return typeof value === 'string' ? JSON.stringify(value) : String(value);
}

function treeText(type: DataType, json: Json): string {
  if (json === null) return 'null';
  if (type.kind === 'mixed') return jsonText(withSortedMembers(json));
  if (type.kind === 'list') return arrayText((json as Json[]).map((item) => treeText(type.item, item)));
  if (type.kind === 'struct') {
    const members = json as Map<string, Json>;
    return arrayText(type.fields.map((field) => treeText(field.type, members.get(field.name) ?? null)));
  }
  if (type.kind === 'map') {
    const entries = fromJson({ ...type, value: { kind: 'null' } }, json) as Value[][];
    const values = [...(json as Map<string, Json>).values()];
    return arrayText(
      entries
        .map(([key], at) => arrayText([scalarText(type.key, key), treeText(type.value, values[at])]))
        .sort(),
    );
  }
  const keepsDigits = json instanceof JsonNumber && !(type.kind === 'float' && type.bits < 64);
  return keepsDigits ? json.text : scalarText(type, fromJson(type, json));
}

function withSortedMembers(json: Json): Json {
  if (Array.isArray(json)) return json.map(withSortedMembers);
  if (!(json instanceof Map)) return json;
  return new Map([...json.keys()].sort().map((key) => [key, withSortedMembers(json.get(key) as Json)]));
}
