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
interface Shapes<AsMap, Row> {
  dict: Mapping<AsMap, string, Mapping<AsMap, Cell, Cell>>;
  list: Mapping<AsMap, string, Cell[]>;
  series: Mapping<AsMap, string, { name: string; dtype: string; index: Cell[]; data: Cell[] }>;
  split: AsMap extends true ? Map<string, Cell[]> : Split;
  tight: AsMap extends true
    ? Map<string, Cell[]>
    : Split & { index_names?: (string | null)[]; column_names: null[] };
  records: AsMap extends true ? Map<string, Cell>[] : Row[];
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
export type WriteOptions = OutputOptions;

/** A path, a file URL, or a Node or web stream. */
export type WriteTarget =
  | string
  | URL
  | WritableStream<Uint8Array>
  | { write(chunk: Uint8Array, done: (error?: Error | null) => void): unknown };

export interface SeparatorOptions {
  /** What separates the pieces of a name, instead of a dot. */
  readonly keySeparator?: string;
}

/** A row whose columns the caller has not described. */
export type AnyRow = Record<string, Cell>;

export interface ToDictOptions<Target extends Into = Into>
  extends Pick<OutputOptions, 'duplicates' | 'index' | 'omitNulls' | 'nestKeys' | 'keySeparator'> {
  readonly into?: Target;
}

type MakesMaps<Target> = Target extends ObjectConstructor
  ? false
  : Target extends () => infer Made
    ? Made extends Map<unknown, unknown>
      ? true
      : false
    : true;

/**
 * A table and the steps to run on it. Nothing is read until a result is asked for. A step takes what its flag takes.
 * `Row` is the caller's description of a record and is not checked. A step that changes the columns takes a new one.
 */
export interface DataFrame<Row = AnyRow> {
  explode<Result = AnyRow>(...arrays: string[]): DataFrame<Result>;
  /** Rules as `--replace` takes them, a dict, or a Map from old values to new ones. They apply at once. */
  replace(...rules: (string | Map<unknown, unknown> | Readonly<Record<string, unknown>>)[]): DataFrame<Row>;
  where(condition: string): DataFrame<Row>;
  countBy<Result = AnyRow>(...keys: string[]): DataFrame<Result>;
  /** A row for each group. An `agg` straight after it aggregates each group. */
  groupBy<Result = AnyRow>(...keys: string[]): DataFrame<Result>;
  agg<Result = AnyRow>(...aggregates: string[]): DataFrame<Result>;
  select<Result = AnyRow>(...items: string[]): DataFrame<Result>;
  drop<Result = AnyRow>(...columns: string[]): DataFrame<Result>;
  /** Text such as `old=new`, or a mapping from old names to new ones. */
  rename<Result = AnyRow>(
    ...renames: (string | Map<string, string> | Readonly<Record<string, string>>)[]
  ): DataFrame<Result>;
  setIndex<Result = AnyRow>(...columns: string[]): DataFrame<Result>;
  /** Keeps the columns of the index in the data too. */
  keepIndex<Result = AnyRow>(): DataFrame<Result>;
  resetIndex<Result = AnyRow>(): DataFrame<Result>;
  sort(...keys: string[]): DataFrame<Row>;
  /** The first of equal rows, or with keys the same as `distinctOn`. */
  distinct(...keys: string[]): DataFrame<Row>;
  distinctOn(...keys: string[]): DataFrame<Row>;
  offset(count: number): DataFrame<Row>;
  limit(count: number): DataFrame<Row>;
  flatten<Result = AnyRow>(options?: SeparatorOptions): DataFrame<Result>;
  nest<Result = AnyRow>(options?: SeparatorOptions): DataFrame<Result>;
  /** Keeps the rows in memory once they have been read. As in Spark, it returns this same frame. */
  cache(): DataFrame<Row>;

  /** The DDL that `--print-schema` prints. */
  schema(): Promise<string>;
  toDict<Name extends Orient = 'dict', Target extends Into = ObjectConstructor>(
    orient?: Name,
    options?: ToDictOptions<Target>,
  ): Promise<Shapes<MakesMaps<Target>, Row>[Name]>;
  /** The `map` orient, as a Map unless `into` says otherwise. */
  collectAsMap<Target extends Into = MapConstructor>(
    options?: ToDictOptions<Target>,
  ): Promise<MakesMaps<Target> extends true ? Map<Cell, Cell> : Record<string, Cell>>;
  /** The records one at a time, in flat memory. Leaving the loop closes the input. */
  rows(): AsyncIterableIterator<Row>;
  /** The first record, or null if there is none. */
  first(): Promise<Row | null>;
  count(): Promise<number>;
  /** Writes what the command would print. A file is replaced as by `--output`, and a stream is left open. */
  write(target: WriteTarget, options?: WriteOptions): Promise<void>;
}
