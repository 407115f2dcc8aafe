// Chooses the delimiter, the quote and the escape. Like DuckDB's sniffer and data.table's fread, it splits a sample
// with each candidate and prefers rows of one width. Like CleverCSV, it breaks ties by how clean the cells look.
import type { InputOptions } from '../input-options.js';
import { withoutLaterTables } from '../layout/breaks.js';
import { usualWidth } from '../layout/columns.js';
import { hasHeader } from '../layout/input.js';
import { labelsValue } from '../layout/names.js';
import { isBlank, isNumberLike, type Row } from '../layout/row.js';
import { findTableStart } from '../layout/titles.js';
import { SPACES, type Syntax } from './dialect.js';
import { prefersBackslash, type SampleRow, sampleRows } from './sample.js';

/** In order of preference, where they score the same. */
const DELIMITERS = [',', '\t', ';', '||', '|', '\x01', '::'];
/** Another delimiter must beat this score to be chosen for a file that is named as TSV. */
const CONVINCING_SCORE = 0.95;
/** A delimiter of two characters is chosen only if this share of the rows has one width. */
const MIN_SHARE_FOR_PAIR = 0.8;

interface Split {
  readonly syntax: Syntax;
  readonly rows: SampleRow[];
}

/** The syntax that the options give, completed by what suits the sample best, and the sample's rows under it. */
export function detectSyntax(sample: string, firstLine: number, options: InputOptions): Split {
  const isTsv = options.from === 'tsv';
  const usual = options.delimiter ?? (isTsv ? '\t' : ',');
  const others =
    options.delimiter === undefined
      ? DELIMITERS.filter((mark) => mark !== usual && sample.includes(mark))
      : [];
  const splitWith = (delimiter: string): Split => {
    const syntax = syntaxFor(delimiter, sample, options);
    return { syntax, rows: splitSample(sample, syntax, firstLine) };
  };
  let best = splitWith(usual);
  // A file named as TSV that has no tabs may be one column of text with commas in it.
  let bestScore = others.length === 0 ? 0 : scoreOf(best, options) || (isTsv ? CONVINCING_SCORE : 0);
  for (const split of others.map(splitWith)) {
    const score = scoreOf(split, options);
    if (score > bestScore) [best, bestScore] = [split, score];
  }
  return best;
}

/** The rows of the first table in a sample, without titles and blank rows. */
export function tableRows<SomeRow extends Row & { readonly unclosed?: boolean }>(
  sample: readonly SomeRow[],
  options: InputOptions,
): SomeRow[] {
  const rows = withoutLaterTables(sample);
  const start = options.skipRows === undefined ? findTableStart(rows, hasHeader(options)) : 0;
  return rows.slice(start).filter((row) => !isBlank(row) && !row.unclosed);
}

/** A header written by hand may have spaces before its quoted names, although the rows below have none. */
function splitSample(sample: string, syntax: Syntax, firstLine: number): SampleRow[] {
  const rows = sampleRows(sample, syntax, firstLine);
  if (syntax.trim !== 'none' || syntax.quote === '') return rows;
  const startsSpaced = (cell: string): boolean =>
    cell[0] === ' ' && cell.trimStart().startsWith(syntax.quote);
  return rows.map((row, at) => {
    if (!row.cells.some((cell, column) => !row.quoted[column] && startsSpaced(cell))) return row;
    const source = sample.slice(rows[at - 1]?.end ?? 0, row.end);
    const [trimmed] = sampleRows(source, { ...syntax, trim: 'both' }, row.line, 1);
    return trimmed.irregular || trimmed.unclosed
      ? row
      : { ...row, cells: trimmed.cells, quoted: trimmed.quoted };
  });
}

function syntaxFor(delimiter: string, sample: string, options: InputOptions): Syntax {
  // A dump with tabs has no quoting, so a quote at the start of a cell is text.
  const usualQuote = options.unescape && delimiter === '\t' ? '' : detectQuote(sample, delimiter);
  const quote = options.quote === 'none' ? '' : (options.quote ?? usualQuote);
  let syntax: Syntax = {
    delimiter,
    quote,
    escape: options.escape ?? quote,
    comment: options.comment ?? '',
    trim: options.trim ? 'both' : 'none',
    unescape: options.unescape,
  };
  if (delimiter === SPACES)
    return options.escape === undefined && prefersBackslash(sample, { ...syntax, delimiter: ' ' })
      ? { ...syntax, escape: '\\' }
      : syntax;
  if (!options.trim && sample.includes(`${delimiter} `) && spaceFollowsEach(sample, syntax)) {
    syntax = { ...syntax, trim: 'left' };
  }
  return options.escape === undefined && prefersBackslash(sample, syntax)
    ? { ...syntax, escape: '\\' }
    : syntax;
}

/** Single quotes count only if they wrap every cell of the first line. */
function detectQuote(sample: string, delimiter: string): string {
  if (!sample.startsWith("'")) return '"';
  const [first] = sampleRows(sample, { delimiter, quote: "'", escape: "'", comment: '', trim: 'left' }, 1, 1);
  return first.cells.length > 1 && first.quoted.every(Boolean) && !first.irregular ? "'" : '"';
}

/** Whether a space follows every delimiter. A quoted or empty cell without one does not count against that. */
function spaceFollowsEach(sample: string, syntax: Syntax): boolean {
  const all = sampleRows(sample, { ...syntax, trim: 'left' }).flatMap(({ cells, quoted, spaced }) =>
    spaced.filter((isSpaced, at) => at > 0 && (isSpaced || (cells[at] !== '' && !quoted[at]))),
  );
  return all.length > 0 && !all.includes(false);
}

/** From 0, for a delimiter that makes no table of these rows, to about 1. */
function scoreOf({ syntax, rows }: Split, options: InputOptions): number {
  const table = tableRows(rows, options);
  const width = usualWidth(table);
  if (width === 1 || options.names?.length === 1) return 0;
  const share = (test: (row: SampleRow) => boolean): number => table.filter(test).length / table.length;
  const even = share((row) => row.cells.length === width && !row.irregular);
  // A first row without the delimiter means one column of text that happens to hold it, unless most rows agree.
  const firstIsSplit = table[0].cells.length > 1;
  const hasRowNames = syntax.delimiter === '\t' && table.length > 2 && table.slice(1).every(labelsValue);
  if (!firstIsSplit && !hasRowNames && (width === 2 || even <= 0.5)) return 0;
  // `std::vector` is one value, and `1||3` has an empty cell, unless a header or more cells show otherwise.
  const isShown =
    firstIsSplit &&
    even >= MIN_SHARE_FOR_PAIR &&
    (width > 2 || hasHeader(options) || options.names?.length === width);
  const hasOneName = table[0] === rows[1] && /^\S+$/.test(rows[0].cells.join(' '));
  if (syntax.delimiter.length > 1 && (!isShown || hasOneName)) return 0;
  if (!hasHeader(options) && even <= 0.5 && options.names?.length !== width) return 0;

  // With the wrong delimiter, the right one turns up inside cells, as in the `5;2` of `1,5;2,5`.
  const clean = share((row) =>
    row.cells.every((cell, at) => row.quoted[at] || !/[,;\t|"]/.test(cell) || isNumberLike(cell)),
  );
  const headerMatches = Math.abs(table[0].cells.length - width) <= 1 && firstIsSplit;
  const namesMatch = options.names?.length === width;
  return (
    0.6 * even +
    0.3 * Number(headerMatches) +
    0.08 * clean +
    0.02 * Number(table[0] === rows[0]) +
    Number(namesMatch)
  );
}
