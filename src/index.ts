import type { AnyRow, DataFrame } from './api/api.js';
import { checkOptionTypes, typesOf } from './api/arguments.js';
import { dataFrame } from './api/data-frame.js';
import { linesOf } from './api/records.js';
import { inputsOf } from './api/sources.js';
import { UsageError } from './errors/errors.js';
import { INPUT_OPTIONS, STEP_OPTIONS } from './options/table.js';
import type { Job } from './plan/job.js';
import { type InputOptions, TOKEN_VARIABLE } from './read/input-options.js';
import { memoryFile } from './read/source/memory.js';

export type { Cell, DataFrame, ToDictOptions, WriteOptions } from './api/api.js';
export { DataError, UsageError } from './errors/errors.js';
export type { Orient } from './frame/orients.js';

/** How rows are typed. Each is the flag of the same name. */
export interface RecordOptions extends Pick<InputOptions, 'names'> {
  readonly schema?: string;
  readonly types?: string;
  readonly dateOrder?: 'dmy' | 'mdy';
  /** Receives each warning; throwing makes it an error. By default they go to `process.emitWarning`. */
  readonly onWarning?: (message: string) => void;
}

/** Each is the flag of the same name. `header: false` is `--no-header`, and `infer: false` is `--no-infer`. */
export interface ReadOptions extends RecordOptions, Omit<InputOptions, 'sheet' | 'table'> {
  /** A name, or a position from 1. */
  readonly sheet?: string | number;
  /** The name of a table in Spark, or the position of a table in a file, from 1. */
  readonly table?: string | number;
}

/** A path or an `sc://` address, a file URL, bytes, a Blob, or a Node or web stream. */
type Source =
  | string
  | URL
  | Uint8Array
  | ArrayBuffer
  | Blob
  | ReadableStream<Uint8Array>
  | AsyncIterable<Uint8Array | string>;

const RECORD_OPTIONS = {
  ...typesOf(INPUT_OPTIONS, ['names']),
  ...typesOf(STEP_OPTIONS, ['schema', 'dateOrder']),
  types: 'a string',
  onWarning: 'a function',
} as const;
const READ_OPTIONS = {
  ...RECORD_OPTIONS,
  ...typesOf(INPUT_OPTIONS),
  sheet: 'a string or a number',
  table: 'a string or a number',
} as const;

/** A table from one source, or from several that are stacked. */
export function read<Row = AnyRow>(
  input: Source | readonly Source[],
  options: ReadOptions = {},
): DataFrame<Row> {
  checkOptionTypes('read', options, READ_OPTIONS);
  return frameOf(inputsOf(input), { token: process.env[TOKEN_VARIABLE] || undefined, ...options });
}

/** A table from objects, or from arrays whose columns `names` or `schema` names. */
export function fromRecords<Row = AnyRow>(
  rows: Iterable<unknown>,
  options: RecordOptions = {},
): DataFrame<Row> {
  checkOptionTypes('fromRecords', options, RECORD_OPTIONS);
  if (typeof rows !== 'object' || typeof rows?.[Symbol.iterator] !== 'function')
    throw new UsageError('fromRecords takes an array, or another synchronous iterable');
  const file = memoryFile('the records', linesOf(rows));
  return frameOf(
    async (context) => (await (await import('./read/json/read.js')).openJson([file], context))[0],
    options,
  );
}

function frameOf(
  source: Job['source'],
  { schema, types, dateOrder, sheet, table, onWarning = emitWarning, ...others }: ReadOptions,
): DataFrame<never> {
  const options = { ...others, sheet: sheet?.toString(), table: table?.toString() };
  return dataFrame(
    { source, options, stages: [{ schema, types: types === undefined ? [] : [types], dateOrder }] },
    onWarning,
  );
}

function emitWarning(message: string): void {
  process.emitWarning(message, 'TodictWarning');
}
