// The types that the package exports.
import type { Orient } from '../frame/orients.js';
import type { OutputOptions } from '../write/options.js';

/** A cell, as its JSON would be parsed, but that integers beyond 2^53 are `bigint`. */
export type Cell = null | boolean | number | bigint | string | Cell[] | { [key: string]: Cell };

type Mapping<AsMap, Key, Value> = AsMap extends true ? Map<Key, Value> : Record<string, Value>;

interface Split {
  index?: Cell[];
  columns: string[];
  data: Cell[][];
}

/** What each orient gives, with an index of one level and no grouped duplicates. */
interface Shapes<AsMap> {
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

/**
 * What each mapping of a shape is made as: `Object`, `Map`, a subclass of `Map`, an empty instance of one, or a
 * function that makes an empty mapping.
 */
export type Into =
  ObjectConstructor | (new () => Map<unknown, unknown>) | Map<unknown, unknown> | (() => object);

/** Each is the flag of the same name. */
export type WriteOptions = Omit<OutputOptions, 'arrowFile'>;

export interface ToDictOptions<Target extends Into = Into>
  extends Pick<OutputOptions, 'duplicates' | 'index' | 'omitNulls'> {
  readonly into?: Target;
}

type MakesMaps<Target> = Target extends ObjectConstructor
  ? false
  : Target extends () => infer Made
    ? Made extends Map<unknown, unknown>
      ? true
      : false
    : true;

/** A table and the steps to run on it. Nothing is read until a result is asked for. */
export interface DataFrame {
  /** Rules as `--replace` takes them, a dict, or a Map from old values to new ones. They apply at once. */
  replace(...rules: (string | Map<unknown, unknown> | Readonly<Record<string, unknown>>)[]): DataFrame;
  where(condition: string): DataFrame;
  countBy(...columns: string[]): DataFrame;
  select(...items: string[]): DataFrame;
  drop(...columns: string[]): DataFrame;
  setIndex(...columns: string[]): DataFrame;
  resetIndex(): DataFrame;
  limit(count: number): DataFrame;
  /** Keeps the rows in memory once they have been read. As in Spark, it returns this same frame. */
  cache(): DataFrame;
  /** The DDL that `--print-schema` prints. */
  schema(): Promise<string>;
  toDict<Name extends Orient = 'dict', Target extends Into = ObjectConstructor>(
    orient?: Name,
    options?: ToDictOptions<Target>,
  ): Promise<Shapes<MakesMaps<Target>>[Name]>;
  /** The `map` orient, as a Map unless `into` says otherwise. */
  collectAsMap<Target extends Into = MapConstructor>(
    options?: ToDictOptions<Target>,
  ): Promise<MakesMaps<Target> extends true ? Map<Cell, Cell> : Record<string, Cell>>;
  /** Writes what the command would print. The stream is left open. */
  write(
    stream: { write(chunk: Uint8Array, done: (error?: Error | null) => void): unknown },
    options?: WriteOptions,
  ): Promise<void>;
}
