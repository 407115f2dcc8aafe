import { visible } from '../../errors/quote.js';
import type { Warn } from '../../errors/warnings.js';
import type { InputOptions } from '../input-options.js';

/** The file or sheet whose rows are looked at. */
export interface LayoutInput {
  /** `declared` has the names in `--schema`. */
  readonly options: InputOptions & { readonly declared?: readonly string[] };
  readonly name: string;
  readonly warn: Warn;
  /** What messages call a line, such as `sales.csv, line 3`. */
  place(line: number): string;
}

/** The causes of warnings that some rows are kept which are probably not data. */
export const NOT_DATA_CAUSES = ['header rows', 'footer', 'second table'] as const;

export function hasHeader(options: InputOptions): boolean {
  return options.header !== false && options.names === undefined && options.headerRows !== 0;
}

/** The value of `--table`, from 1. */
export function tableNumber({ table }: InputOptions): number | undefined {
  return table === undefined ? undefined : Number(table);
}

/** Text as one word of a shell command, safe to print. */
export function shellWord(text: string): string {
  return /^[\w.,:=/+@%-]+$/.test(text) ? text : `'${visible(text).replaceAll("'", "'\\''")}'`;
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
