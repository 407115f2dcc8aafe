import { MAX_COLUMNS } from '../../errors/limits.js';
import type { Row } from '../layout/row.js';
import { countLineEnds } from '../text/lines.js';
import type { Syntax } from './dialect.js';

export const SAMPLE_ROWS = 100;
const MAX_CELLS = 4000;
const MIN_ROWS = 8;

export interface SampleRow extends Row {
  /** The line after the row. */
  readonly nextLine: number;
  readonly quoted: readonly boolean[];
  /** Whether the cell has a space before it. */
  readonly spaced: readonly boolean[];
  /** The offset after the row's line end. */
  readonly end: number;
  /** Text follows a closing quote. */
  readonly irregular: boolean;
  /** The count of cells that hold a quote and do not start with one. */
  readonly strays: number;
  /** The text ended inside quotes. */
  readonly unclosed: boolean;
}

type Cells = Omit<SampleRow, 'line' | 'nextLine'>;

/**
 * Splits the first rows of some text under a syntax that may well be wrong. The tokenizers are no use for that:
 * they stop at a malformed row, whereas detection has to count how many rows are malformed.
 */
export function sampleRows(text: string, syntax: Syntax, firstLine = 1, maxRows = SAMPLE_ROWS): SampleRow[] {
  const rows: SampleRow[] = [];
  const cellEnd = new RegExp(`${literally(syntax.delimiter)}|\\r\\n?|\\n|$`, 'g');
  const lineEnd = /\r\n?|\n|$/g;
  let cells = 0;
  let line = firstLine;
  for (
    let at = 0;
    at < text.length && rows.length < maxRows && (cells < MAX_CELLS || rows.length < MIN_ROWS);
  ) {
    lineEnd.lastIndex = at;
    const source = text.slice(at, (lineEnd.exec(text) as RegExpExecArray).index);
    if (syntax.comment !== '' && source.startsWith(syntax.comment)) {
      at = lineEnd.lastIndex;
      line++;
      continue;
    }
    const isPlain = syntax.trim === 'none' && (syntax.quote === '' || !source.includes(syntax.quote));
    const row = isPlain
      ? plainRow(source.split(syntax.delimiter, MAX_COLUMNS + 2), lineEnd.lastIndex)
      : splitRow(text, at, syntax, cellEnd);
    const nextLine = line + (isPlain ? 1 : Math.max(countLineEnds(text.slice(at, row.end)), 1));
    rows.push({ ...row, line, nextLine });
    cells += row.cells.length;
    at = row.end;
    line = nextLine;
  }
  return rows;
}

/** How many things in these rows suggest that the quoting is misread. */
function quoteFaults(rows: readonly SampleRow[]): number {
  return rows.reduce((sum, row) => sum + Number(row.irregular) + Number(row.unclosed) + row.strays, 0);
}

/** Whether the text makes better sense with quotes escaped by a backslash, as Spark writes them. */
export function prefersBackslash(text: string, syntax: Syntax): boolean {
  if (syntax.quote === '' || !text.includes(`\\${syntax.quote}`)) return false;
  const faults = (escapeMark: string): number =>
    quoteFaults(sampleRows(text, { ...syntax, escape: escapeMark }));
  return faults('\\') < faults(syntax.quote);
}

function literally(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&');
}

function plainRow(cells: readonly string[], end: number): Cells {
  const none = new Array<boolean>(cells.length).fill(false);
  return { cells, quoted: none, spaced: none, end, irregular: false, strays: 0, unclosed: false };
}

function splitRow(text: string, start: number, syntax: Syntax, cellEnd: RegExp): Cells {
  const row = {
    cells: [] as string[],
    quoted: [] as boolean[],
    spaced: [] as boolean[],
    end: start,
    irregular: false,
    strays: 0,
    unclosed: false,
  };
  for (let more = true; more && row.cells.length <= MAX_COLUMNS + 1; ) {
    let at = row.end;
    row.spaced.push(text[at] === ' ');
    while (syntax.trim !== 'none' && text[at] === ' ' && syntax.delimiter !== ' ') at++;
    const isQuoted = syntax.quote !== '' && text.startsWith(syntax.quote, at);
    const inside = isQuoted ? readQuoted(text, at + syntax.quote.length, syntax) : { value: '', end: at };
    row.unclosed = inside.end > text.length;
    cellEnd.lastIndex = Math.min(inside.end, text.length);
    const mark = cellEnd.exec(text) as RegExpExecArray;
    const rest = text.slice(inside.end, mark.index);
    const isIrregular = isQuoted && (syntax.trim === 'both' ? rest.trim() : rest) !== '';
    if (!isQuoted && syntax.quote !== '' && rest.includes(syntax.quote)) row.strays++;
    row.irregular ||= isIrregular;
    row.cells.push(isQuoted && !isIrregular ? inside.value : text.slice(at, mark.index));
    row.quoted.push(isQuoted);
    row.end = cellEnd.lastIndex;
    more = mark[0] === syntax.delimiter;
  }
  return row;
}

/** `end` is after the closing quote, and past the end of the text if there is none. */
function readQuoted(
  text: string,
  start: number,
  { quote, escape: escapeMark }: Syntax,
): { value: string; end: number } {
  let value = '';
  let from = start;
  for (let at = start; at < text.length; at++) {
    if (text[at] === escapeMark && (escapeMark !== quote || text[at + 1] === quote)) {
      value += text.slice(from, at);
      from = ++at;
    } else if (text[at] === quote) return { value: value + text.slice(from, at), end: at + 1 };
  }
  return { value, end: text.length + 1 };
}
