import { DataError } from '../../errors/errors.js';
import type { TableTop } from '../layout/top.js';
import type { Text } from '../text/encoding.js';

/** As a delimiter, this stands for any run of spaces and tabs. */
export const SPACES = '\\s+';

/** How a table is drawn for people to read, with bars between its cells. */
export interface Drawing {
  readonly style: 'markdown' | 'psql' | 'mysql' | 'spark';
  /** Each row starts and ends with a bar. */
  readonly hasBorder: boolean;
}

/** How cells are written. */
export interface Syntax {
  readonly delimiter: string;
  /** Empty when nothing is quoted. */
  readonly quote: string;
  /** What comes before a quote inside quotes: usually another quote. */
  readonly escape: string;
  readonly comment: string;
  readonly trim: 'none' | 'left' | 'both';
  /** Backslash escapes are decoded, as in a database dump. */
  readonly unescape?: boolean;
  readonly drawing?: Drawing;
}

/** The start of a line of a text. */
export interface Position {
  readonly offset: number;
  readonly line: number;
}

/** What a tokenizer says of the rows that it has put in the grid. */
export interface Block {
  readonly isLast: boolean;
  /** The text that was read for these rows. */
  readonly text: Buffer;
  /** It starts as the count of rows. If the consumer lowers it, the next block starts with the remaining rows. */
  usedRows: number;
}

export type Warning = readonly [cause: string, message: string];

/** All that detection found out about one file. */
export interface Dialect extends Syntax {
  readonly text: Text;
  /** Where the data rows begin in the text, and on which line. */
  readonly dataStart: number;
  readonly dataLine: number;
  /** Nothing so far has shown how a quote is escaped. */
  readonly escapeIsGuess: boolean;
  readonly top: TableTop;
  /** If another syntax would suit the file better, what shows that and which flag chooses it. */
  readonly advice?: string;
  /** The flags that would give this dialect without detection. */
  readonly flags: readonly string[];
  /** They are held back until the rest of the file has confirmed the dialect. */
  readonly warnings: readonly Warning[];
}

/** A fault that a different dialect may explain. It is reported as an error if the file cannot be read again. */
export class DialectMismatch extends DataError {
  constructor(
    message: string,
    readonly about: 'encoding' | 'escape',
  ) {
    super(message);
  }
}

export function unclosedQuote(place: string): DataError {
  return new DataError(
    `${place}: a quote opens here and is never closed; if quotes are plain text, use --quote none`,
  );
}
