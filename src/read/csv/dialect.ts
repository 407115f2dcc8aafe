import { DataError } from '../../errors/errors.js';
import type { Text } from '../text/encoding.js';

/** How cells are written. */
export interface Syntax {
  readonly delimiter: string;
  /** Empty when nothing is quoted. */
  readonly quote: string;
  /** What comes before a quote inside quotes: usually another quote. */
  readonly escape: string;
  readonly comment: string;
  readonly trim: 'none' | 'left' | 'both';
}

/** All that detection found out about one file. */
export interface Dialect extends Syntax {
  readonly text: Text;
  /** Where the data rows begin in the text, and on which line. */
  readonly dataStart: number;
  readonly dataLine: number;
  /** Nothing so far has shown how a quote is escaped. */
  readonly escapeIsGuess: boolean;
  readonly names: readonly string[];
  /** How many of the last columns have no name, and so exist only if they hold something. */
  readonly unnamedTail: number;
  /** They hold nothing in the first rows. */
  readonly tailLooksEmpty: boolean;
  /** Told once the whole file has borne the dialect out. */
  readonly warnings: readonly (readonly [cause: string, message: string])[];
}

/** A fault that a different dialect may explain. It stands as an error if the file cannot be read again. */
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
