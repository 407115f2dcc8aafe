import type { Orient } from '../frame/orients.js';
import type { Style } from './restyle.js';

export const OUTPUT_FORMATS = [
  'json',
  'jsonl',
  'csv',
  'tsv',
  'markdown',
  'python',
  'table',
  'parquet',
  'arrow',
] as const;
export type OutputFormat = (typeof OUTPUT_FORMATS)[number];

export const DUPLICATES = ['last', 'first', 'error', 'group'] as const;
export type Duplicates = (typeof DUPLICATES)[number];

/** How a frame is written. Each is the flag of the same name. */
export interface OutputOptions {
  readonly to?: OutputFormat;
  readonly orient?: Orient;
  readonly into?: 'object' | 'entries';
  readonly duplicates?: Duplicates;
  /** False leaves the index out of `split` and `tight`. */
  readonly index?: boolean;
  readonly first?: boolean;
  readonly omitNulls?: boolean;
  readonly indent?: number;
  readonly bom?: boolean;
  readonly formulas?: 'escape' | 'keep';
  readonly nestKeys?: boolean;
  readonly keySeparator?: string;
}

/** What a writer is told: the user's options, and what the command or the library has worked out for it. */
export interface WriterOptions extends OutputOptions, Style {
  /** Arrow's file format instead of its stream format. */
  readonly arrowFile?: boolean;
  /** How many rows a table shows. All of them by default. */
  readonly maxRows?: number;
  /** How many columns of text a table may fill. Any number by default. */
  readonly terminalWidth?: number;
  /** With `into: 'entries'`, numbers that are equal are one key however they are spelled, as in a Map. */
  readonly keysByValue?: boolean;
}
