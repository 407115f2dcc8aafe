import type { InputOptions } from '../options.js';
import type { Syntax } from './dialect.js';
import { findTableStart, isBlank, isNumberLike, usualWidth } from './header.js';
import { prefersBackslash, type SampleRow, sampleRows } from './sample.js';

/** In order of preference, where they fit equally well. */
const DELIMITERS = [',', '\t', ';', '|'];

const CONVINCING_FIT = 0.95;

export function hasHeader(options: InputOptions): boolean {
  return options.header !== false && options.names === undefined && options.headerRows !== 0;
}

/** The syntax that the options give, completed by what fits the sample best. */
export function detectSyntax(sample: string, options: InputOptions): Syntax {
  const preferred = options.from === 'tsv' ? ['\t', ...DELIMITERS] : DELIMITERS;
  const candidates = options.delimiter === undefined ? preferred.filter((mark) => sample.includes(mark)) : [];
  let best = { syntax: syntaxFor(options.delimiter ?? preferred[0], sample, options), fit: 0 };
  for (const delimiter of candidates) {
    const syntax = delimiter === best.syntax.delimiter ? best.syntax : syntaxFor(delimiter, sample, options);
    const fit = fitOf(sampleRows(sample, syntax), options);
    // A file named as TSV whose first line has no tab may be one column of text with commas in it.
    if (options.from === 'tsv' && delimiter !== '\t' && fit < CONVINCING_FIT) continue;
    if (fit > best.fit) best = { syntax, fit };
  }
  return best.syntax;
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

function spaceFollowsEach(sample: string, syntax: Syntax): boolean {
  const rows = sampleRows(sample, syntax);
  const later = rows.flatMap((row) => row.cells.map((cell, at) => (row.quoted[at] ? '"' : cell)).slice(1));
  return later.some((cell) => cell !== '') && later.every((cell) => cell === '' || cell.startsWith(' '));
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
