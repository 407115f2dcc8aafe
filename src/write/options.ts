import type { Orient } from '../frame/orients.js';

export const OUTPUT_FORMATS = ['json', 'jsonl', 'table', 'parquet', 'arrow'] as const;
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
  /** Arrow's file format instead of its stream format. `--output` implies it, but for `.arrows`. */
  readonly arrowFile?: boolean;
}
