import type { Orient } from '../frame/orients.js';

export const FORMATS = ['csv', 'tsv', 'json', 'jsonl', 'parquet', 'arrow'] as const;
export type Format = (typeof FORMATS)[number];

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

  readonly fromOrient?: Orient;
  readonly path?: string;

  readonly sql?: string;
  readonly table?: string;
  /** For `sc://` inputs whose address has none. */
  readonly token?: string;
}
