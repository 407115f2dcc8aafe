import type { InputOptions } from './input-options.js';
import type { Speculation } from './speculation.js';
import type { ScanContext } from './table.js';

export interface ReadContext extends InputOptions, ScanContext {
  /** The names in `--schema`. */
  readonly declared?: readonly string[];
  /** The output shows or keeps the columns' types. */
  readonly needsTypes?: boolean;
  /** The plan has a filter, which may rule out some files. */
  readonly mayPrune?: boolean;
  /** Offered only for a lone file, all of whose rows are read. */
  readonly speculation?: Speculation;
  readonly stdin?: () => NodeJS.ReadableStream & { destroy(): void };
  /** Takes the flags that would pin what was detected in an input. It is there under `--explain`. */
  readonly explain?: (inputName: string, flags: readonly string[]) => void;
  readonly onRead?: (bytes: number) => void;
  /** Takes what must be released even if the process is interrupted. */
  readonly onExit?: (release: () => Promise<void>) => void;
  /** Takes what must be released when the work ends, however it ends. */
  readonly defer: (release: () => void | Promise<void>) => void;
}

/** With `--limit`, at least this many rows decide the types. */
const MIN_TYPING_ROWS = 10_000;

export function typingRows(options: ScanContext): number {
  return Math.max(options.rowLimit, MIN_TYPING_ROWS);
}
