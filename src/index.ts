import { fileURLToPath } from 'node:url';
import type { DataFrame } from './api/api.js';
import { dataFrame } from './api/data-frame.js';
import { checkOptions, checkTexts, type OptionKinds } from './api/misuse.js';
import { linesOf } from './api/records.js';
import { UsageError } from './errors/errors.js';
import type { Job } from './plan/run.js';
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
export interface ReadOptions extends RecordOptions, InputOptions {}

const RECORD_OPTIONS: OptionKinds<RecordOptions> = {
  names: 'array',
  schema: 'string',
  types: 'string',
  dateOrder: 'string',
  onWarning: 'function',
};
const READ_OPTIONS: OptionKinds<ReadOptions> = {
  ...RECORD_OPTIONS,
  from: 'string',
  encoding: 'string',
  fromOrient: 'string',
  path: 'string',
  infer: 'boolean',
  delimiter: 'string',
  quote: 'string',
  escape: 'string',
  comment: 'string',
  decimal: 'string',
  null: 'array',
  skipRows: 'number',
  headerRows: 'number',
  header: 'boolean',
  trim: 'boolean',
  keepEmptyRows: 'boolean',
  badLines: 'string',
  skipFooter: 'number',
  keepNoise: 'boolean',
  unwrap: 'boolean',
  unescape: 'boolean',
  sheet: 'string',
  sql: 'string',
  table: 'string',
  token: 'string',
};

/** A table from files, folders or one `sc://` address. */
export function read(input: string | URL | readonly (string | URL)[], options: ReadOptions = {}): DataFrame {
  checkOptions('read', options, READ_OPTIONS);
  const paths = [input].flat().map((path) => (path instanceof URL ? fileURLToPath(path) : path));
  checkTexts('read', paths);
  return frameOf(paths, { token: process.env[TOKEN_VARIABLE] || undefined, ...options });
}

/** A table from objects, or from arrays whose columns `names` or `schema` names. */
export function fromRecords(rows: Iterable<unknown>, options: RecordOptions = {}): DataFrame {
  checkOptions('fromRecords', options, RECORD_OPTIONS);
  if (typeof rows !== 'object' || !rows?.[Symbol.iterator])
    throw new UsageError('fromRecords takes an array, or another synchronous iterable');
  const part = memoryFile('the records', linesOf(rows));
  return frameOf(
    async (context) => (await (await import('./read/json/read.js')).openJson([part], context))[0],
    options,
  );
}

function frameOf(
  source: Job['source'],
  { schema, types, dateOrder, onWarning = emitWarning, ...options }: ReadOptions,
): DataFrame {
  return dataFrame(
    { source, options, stages: [{ schema, types: types === undefined ? [] : [types], dateOrder }] },
    onWarning,
  );
}

function emitWarning(message: string): void {
  process.emitWarning(message, 'TodictWarning');
}
