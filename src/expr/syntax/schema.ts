import { UsageError } from '../../errors/errors.js';
import { MAX_DEPTH, TOO_DEEP } from '../../errors/limits.js';
import { excerpt, quote } from '../../errors/quote.js';
import type { DataType, Field } from '../../frame/types.js';
import { parseJson } from '../../json/parse.js';
import { type Json, jsonText } from '../../json/tree.js';
import { parseDdl, parseTypeText } from './ddl.js';

const FLAG = '--schema';
/** Each level of structs takes three levels of JSON: the struct, its array of fields, and one field. */
const JSON_LEVELS_PER_TYPE = 3;

/** Spark's DDL, or the JSON of `df.schema.json()`. */
export function parseSchema(source: string): readonly Field[] {
  if (!source.trimStart().startsWith('{')) return parseDdl(source, FLAG);
  let json: Json;
  try {
    json = parseJson(source, { maxDepth: JSON_LEVELS_PER_TYPE * (MAX_DEPTH + 2) });
  } catch (error) {
    throw error instanceof SyntaxError ? new UsageError(`${FLAG}: ${error.message}`) : error;
  }
  const type = typeOf(json, 0);
  if (type.kind !== 'struct') throw malformed(json);
  return type.fields;
}

function malformed(json: Json): UsageError {
  return new UsageError(`${FLAG}: ${excerpt(jsonText(json))} is not what Spark's df.schema.json() writes`);
}

function typeOf(json: Json, depth: number): DataType {
  if (typeof json === 'string') return parseTypeText(json, FLAG);
  if (!(json instanceof Map)) throw malformed(json);
  if (depth > MAX_DEPTH) throw new UsageError(`${FLAG}: ${TOO_DEEP}`);
  const inner = (key: string): DataType => typeOf(json.get(key) ?? null, depth + 1);
  const fields = json.get('fields');
  switch (json.get('type')) {
    case 'array':
      return { kind: 'list', item: inner('elementType'), itemsRequired: json.get('containsNull') === false };
    case 'map':
      return {
        kind: 'map',
        key: inner('keyType'),
        value: inner('valueType'),
        itemsRequired: json.get('valueContainsNull') === false,
      };
    case 'udt':
      return inner('sqlType');
    default:
      if (!Array.isArray(fields)) throw malformed(json);
      return { kind: 'struct', fields: fieldsOf(fields, depth) };
  }
}

function fieldsOf(list: readonly Json[], depth: number): Field[] {
  const seen = new Set<string>();
  return list.map((field) => {
    const name = field instanceof Map ? field.get('name') : undefined;
    if (!(field instanceof Map) || typeof name !== 'string') throw malformed(field);
    if (seen.has(name)) throw new UsageError(`${FLAG}: ${quote(name)} is declared twice`);
    seen.add(name);
    return {
      name,
      type: typeOf(field.get('type') ?? null, depth + 1),
      required: field.get('nullable') === false,
    };
  });
}
