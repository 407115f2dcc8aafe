import { utf8Fault } from '../text/encoding.js';
import { placeOf } from '../text/lines.js';
import { type Dialect, DialectMismatch } from './dialect.js';
import { prefersBackslash } from './sample.js';

const EVIDENCE_BYTES = 64 * 1024;

/** Throws unless these bytes, which start on `line`, are UTF-8. */
export function checkEncoding(bytes: Buffer, dialect: Dialect, line: number): void {
  const fault = utf8Fault(bytes, dialect.text.part, line);
  if (fault) throw new DialectMismatch(fault.message, 'encoding');
}

/** Throws if backslashes before quotes would explain why these rows are malformed. */
export function checkEscape(rows: Buffer, dialect: Dialect, line: number): void {
  if (!dialect.escapeIsGuess || !prefersBackslash(rows.toString('utf8', 0, EVIDENCE_BYTES), dialect)) return;
  const place = placeOf(dialect.text.part, line);
  throw new DialectMismatch(
    `${place}: a quote is escaped with a backslash, unlike in the first rows; use --escape '\\'`,
    'escape',
  );
}
