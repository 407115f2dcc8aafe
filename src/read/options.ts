import type { Orient } from '../frame/orients.js';
import type { ReadContext } from './table.js';

export const FORMATS = ['csv', 'tsv', 'json', 'jsonl', 'parquet', 'arrow'] as const;
export type Format = (typeof FORMATS)[number];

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

export interface ReadOptions extends InputOptions, ReadContext {
  /** The names in `--schema`. */
  readonly declared?: readonly string[];
  /** The output shows or keeps the columns' types. */
  readonly needsTypes?: boolean;
  readonly stdin?: () => NodeJS.ReadableStream & { destroy(): void };
  readonly onRead?: (bytes: number) => void;
  /** Takes what must be released even if the process is interrupted. */
  readonly onExit?: (release: () => Promise<void>) => void;
  /** Takes what must be released when the work ends, however it ends. */
  readonly defer: (release: () => void | Promise<void>) => void;
}

/** With `--limit`, at least this many rows decide the types. */
const FEWEST_TYPING_ROWS = 10_000;

export function typingRows(options: ReadContext): number {
  return Math.max(options.rowLimit, FEWEST_TYPING_ROWS);
}
