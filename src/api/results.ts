import { constants } from 'node:buffer';
import { MAX_DEPTH } from '../errors/limits.js';
import type { Orient } from '../frame/orients.js';
import { parseJson } from '../json/parse.js';
import { type Json, JsonNumber } from '../json/tree.js';
import type { Cell } from './api.js';
import { putEntry } from './into.js';

/** Each level of an index adds an array of entries and an entry around the cells. */
const PARSE_OPTIONS = { maxDepth: 2 * MAX_DEPTH };
/** An integer that a double may not hold. A match inside a string only costs time. */
const LONG_INTEGER = /[:,[]-?\d{16,}[,\]}]/;

/** Compact JSON as plain objects and arrays, with a `bigint` for each integer beyond 2^53. */
export function plainValue(json: Buffer): unknown {
  const text = json.length < constants.MAX_STRING_LENGTH ? json.toString() : undefined;
  return text === undefined || LONG_INTEGER.test(text)
    ? cell(parseJson(json, PARSE_OPTIONS))
    : JSON.parse(text);
}

type Reviver = (json: Json) => unknown;

function cell(json: Json): Cell {
  if (json instanceof JsonNumber) {
    const number = Number(json.text);
    return Number.isSafeInteger(number) || /[.e]/i.test(json.text) ? number : BigInt(json.text);
  }
  if (Array.isArray(json)) return json.map(cell);
  if (!(json instanceof Map)) return json;
  const object = {};
  for (const [key, value] of json) putEntry(object, key, cell(value));
  return object;
}

/**
 * Turns the JSON of an orient, whose mappings are objects or entries, into values whose mappings `make` makes.
 * `levels` is how deep the labels nest. Where that varies, every object under a label is a mapping.
 */
export function withMappings(
  json: Buffer,
  orient: Orient,
  levels: number | 'any',
  isGrouped: boolean,
  make: () => object,
): unknown {
  const mapping =
    (inner: Reviver): Reviver =>
    (entries) => {
      const made = make();
      for (const [key, value] of entries as Iterable<[Json, Json]>) putEntry(made, cell(key), inner(value));
      return made;
    };
  const each =
    (inner: Reviver): Reviver =>
    (items) =>
      (items as Json[]).map((item) => inner(item));
  const anyDepth: Reviver = (value) => (value instanceof Map ? mapping(anyDepth) : cell)(value);
  const labelled = (inner: Reviver, left = levels): Reviver =>
    left === 'any'
      ? anyDepth
      : mapping(left > 1 ? labelled(inner, left - 1) : isGrouped ? each(inner) : inner);
  const flat = mapping(cell);
  const revivers: Record<Orient, Reviver> = {
    dict: mapping(labelled(cell)),
    list: flat,
    series: flat,
    split: flat,
    tight: flat,
    records: each(flat),
    index: labelled(flat),
    values: cell,
    map: labelled(cell),
  };
  return revivers[orient](parseJson(json, PARSE_OPTIONS));
}
