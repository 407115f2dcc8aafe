import type { Orient } from '../frame/orients.js';
import { type Json, JsonNumber } from '../json/tree.js';
import type { Cell } from './api.js';
import { putEntry } from './into.js';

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

/** Turns the JSON of an orient, whose mappings are objects or entries, into values whose mappings `make` makes. */
export function revive(
  json: Json,
  orient: Orient,
  levels: number,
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
  const labelled = (inner: Reviver, left = levels): Reviver =>
    mapping(left > 1 ? labelled(inner, left - 1) : isGrouped ? each(inner) : inner);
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
  return revivers[orient](json);
}
