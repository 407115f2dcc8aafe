import type { InputOptions } from '../input-options.js';
import type { Syntax } from './dialect.js';
import { findTableStart, isBlank, isNumberLike, usualWidth } from './header.js';
import { prefersBackslash, type SampleRow, sampleRows } from './sample.js';

/** In order of preference, where they fit equally well. */
const DELIMITERS = [',', '\t', ';', '|'];

const CONVINCING_FIT = 0.95;

export function hasHeader(options: InputOptions): boolean {
  return options.header !== false && options.names === undefined && options.headerRows !== 0;
}

/** The syntax that the options give, completed by what fits the sample best, and the sample's rows under it. */
export function detectSyntax(sample: string, options: InputOptions): { syntax: Syntax; rows: SampleRow[] } {
  const isTsv = options.from === 'tsv';
  const usual = options.delimiter ?? (isTsv ? '\t' : ',');
  const others =
    options.delimiter === undefined
      ? DELIMITERS.filter((mark) => mark !== usual && sample.includes(mark))
      : [];
  const readingWith = (delimiter: string): { syntax: Syntax; rows: SampleRow[] } => {
    const syntax = syntaxFor(delimiter, sample, options);
    return { syntax, rows: sampleRows(sample, syntax) };
  };
  let best = readingWith(usual);
  // A file named as TSV that has no tabs may be one column of text with commas in it.
  let bestFit = others.length === 0 ? 0 : fitOf(best.rows, options) || (isTsv ? CONVINCING_FIT : 0);
  for (const reading of others.map(readingWith)) {
    const fit = fitOf(reading.rows, options);
    if (fit > bestFit) [best, bestFit] = [reading, fit];
  }
  return best;
}

function syntaxFor(delimiter: string, sample: string, options: InputOptions): Syntax {
  const quote = options.quote === 'none' ? '' : (options.quote ?? detectQuote(sample, delimiter));
  let syntax: Syntax = {
    delimiter,
    quote,
    escape: options.escape ?? quote,
    comment: options.comment ?? '',
    trim: options.trim ? 'both' : 'none',
  };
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
  const [first] = sampleRows(sample, { delimiter, quote: "'", escape: "'", comment: '', trim: 'left' }, 1);
  return first.cells.length > 1 && first.quoted.every(Boolean) && !first.irregular ? "'" : '"';
}

/** Quoted and empty cells say nothing either way, unless they have the space too. */
function spaceFollowsEach(sample: string, syntax: Syntax): boolean {
  const evidence = (maxRows?: number): boolean[] =>
    sampleRows(sample, { ...syntax, trim: 'left' }, maxRows).flatMap(({ cells, quoted, spaced }) =>
      spaced.filter((isSpaced, at) => at > 0 && (isSpaced || (cells[at] !== '' && !quoted[at]))),
    );
  // The first row alone nearly always says no.
  if (evidence(1).includes(false)) return false;
  const all = evidence();
  return all.length > 0 && !all.includes(false);
}

/** From 0, for a delimiter that makes no table of these rows, to about 1. */
function fitOf(rows: readonly SampleRow[], options: InputOptions): number {
  const start = options.skipRows === undefined ? findTableStart(rows, hasHeader(options)) : 0;
  const table = rows.slice(start).filter((row) => !isBlank(row) && !row.unclosed);
  const width = usualWidth(table);
  if (width === 1 || options.names?.length === 1) return 0;
  const share = (test: (row: SampleRow) => boolean): number => table.filter(test).length / table.length;
  const even = share((row) => row.cells.length === width && !row.irregular);
  // A first row without the delimiter means one column of text that happens to hold it, unless most rows agree.
  const firstIsSplit = table[0].cells.length > 1;
  if (!firstIsSplit && (width === 2 || even <= 0.5)) return 0;
  if (!hasHeader(options) && even <= 0.5 && options.names?.length !== width) return 0;

  // With the wrong delimiter, the right one turns up inside cells, as in the `5;2` of `1,5;2,5`.
  const clean = share((row) =>
    row.cells.every((cell, at) => row.quoted[at] || !/[,;\t|"]/.test(cell) || isNumberLike(cell)),
  );
  const headerFits = Math.abs(table[0].cells.length - width) <= 1 && firstIsSplit;
  const namesFit = options.names?.length === width;
  return 0.6 * even + 0.3 * Number(headerFits) + 0.08 * clean + 0.02 * Number(start === 0) + Number(namesFit);
}
