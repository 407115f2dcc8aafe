import type { Orient } from '../frame/orients.js';

export type Format = 'csv' | 'tsv' | 'json' | 'jsonl' | 'json5' | 'python' | 'parquet' | 'arrow' | 'xlsx';

/** The one that PySpark reads. */
export const TOKEN_VARIABLE = 'SPARK_CONNECT_AUTHENTICATE_TOKEN';

/** How an input is read. Each is the flag of the same name; what is left out is detected. */
export interface InputOptions {
  readonly from?: Format;
  readonly encoding?: string;
  readonly names?: readonly string[];

  readonly delimiter?: string;
  /** A character, or `none`. */
  readonly quote?: string;
  readonly escape?: string;
  readonly comment?: string;
  readonly skipRows?: number;
  readonly headerRows?: number;
  readonly header?: boolean;
  readonly trim?: boolean;
  readonly keepEmptyRows?: boolean;
  readonly badLines?: 'error' | 'skip';
  readonly null?: readonly string[];
  readonly decimal?: '.' | ',';
  readonly infer?: boolean;
  readonly skipFooter?: number;
  readonly keepNoise?: boolean;
  readonly unwrap?: boolean;
  readonly unescape?: boolean;

  /** A name, or a position from 1. */
  readonly sheet?: string;

  readonly fromOrient?: Orient;
  readonly path?: string;

  readonly sql?: string;
  /** The name of a table in Spark, or the position of a table in a file, from 1. */
  readonly table?: string;
  /** For `sc://` inputs whose address has none. */
  readonly token?: string;
}
