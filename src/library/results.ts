import type { Orient } from '../frame/orients.js';
import { type Json, JsonNumber } from '../json/tree.js';
import { putEntry } from './into.js';

/** A cell, as its JSON would be parsed, but that integers beyond 2^53 are `bigint`. */
export type Cell = null | boolean | number | bigint | string | Cell[] | { [key: string]: Cell };

type Mapping<AsMap, Key, Value> = AsMap extends true ? Map<Key, Value> : Record<string, Value>;

interface Split {
  index?: Cell[];
  columns: string[];
  data: Cell[][];
}

/** What each orient gives, with an index of one level and no grouped duplicates. */
export interface Shapes<AsMap> {
  dict: Mapping<AsMap, string, Mapping<AsMap, Cell, Cell>>;
  list: Mapping<AsMap, string, Cell[]>;
  series: Mapping<AsMap, string, { name: string; dtype: string; index: Cell[]; data: Cell[] }>;
  split: AsMap extends true ? Map<string, Cell[]> : Split;
  tight: AsMap extends true
    ? Map<string, Cell[]>
    : Split & { index_names?: (string | null)[]; column_names: null[] };
  records: Mapping<AsMap, string, Cell>[];
  index: Mapping<AsMap, Cell, Mapping<AsMap, string, Cell>>;
  values: Cell[][];
  map: Mapping<AsMap, Cell, Cell>;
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
