import type { SampleRow } from './sample.js';

const MAX_TITLE_ROWS = 50;
const NUMBER = /^[-+]?[\d.,]*\d[\d.,]*(?:e[-+]?\d+)?%?$/i;
const DATE = /^\d{4}-\d\d-\d\d|^\d\d?[/.]\d\d?[/.]\d{2,4}/;
const YEAR = /^(?:1[89]|2[01])\d\d$/;
const NO_VALUE = /^(?:|na|n\/a|#n\/a|nan|null|none|\\n|-)$/i;

function filledCount(row: SampleRow): number {
  return row.cells.filter((cell) => cell.trim() !== '').length;
}

export function isBlank(row: SampleRow): boolean {
  return row.cells.every((cell, at) => cell.trim() === '' && !row.quoted[at]);
}

export function isNumberLike(cell: string): boolean {
  return cell.length < 64 && NUMBER.test(cell.trim());
}

function isFigure(cell: string): boolean {
  return isNumberLike(cell) || DATE.test(cell.trim());
}

/** The commonest width. Rows of one cell may be titles and notes, so they count only if there is no other. */
export function usualWidth(rows: readonly SampleRow[]): number {
  const counts = new Map<number, number>();
  for (const row of rows) {
    if (row.cells.length > 1 && !isBlank(row) && !isSpacedComment(row))
      counts.set(row.cells.length, (counts.get(row.cells.length) ?? 0) + 1);
  }
  return [...counts].reduce((best, next) => (next[1] > best[1] ? next : best), [1, 0])[0];
}

/**
 * The position of the table's first row: its header, if `hasHeader`. Rows above are given up as titles only
 * on evidence, since a table that starts with a short or sparse header looks much the same.
 */
export function findTableStart(rows: readonly SampleRow[], hasHeader: boolean): number {
  const first = rows.findIndex((row) => !isBlank(row));
  if (first < 0) return rows.length;
  const width = usualWidth(rows);
  if (width === 1) return first + startOfOneColumn(rows.slice(first));

  let fullest = 0;
  for (const row of rows)
    if (fullest < width && row.cells.length === width) fullest = Math.max(fullest, filledCount(row));
  const couldStart = (row: SampleRow, at: number): boolean => {
    if (isRemark(row, rows[at + 1]) || row.cells.length < width - 1) return false;
    if (row.cells.length !== width && !fitsButForLastSeparator(row, rows[at + 1])) return false;
    const isLoneCell = filledCount(row) === 1 && row.cells[0].trim() !== '' && fullest > 1;
    return !isLoneCell && filledCount(row) * 2 >= fullest && !endsPreamble(rows, at) && !isOutdone(rows, at);
  };
  const start = rows.slice(0, MAX_TITLE_ROWS).findIndex(couldStart);
  if (start <= first) return first;

  const above = rows.slice(first, start);
  const plainTitles = above.every(
    (row) => isBlank(row) || isComment(row) || (filledCount(row) === 1 && isTitle(row, above)),
  );
  if (!hasHeader) return plainTitles ? start : first;
  const header = rows[start];
  const holdsFigures = header.cells.some((cell) => isFigure(cell) && !YEAR.test(cell.trim()));
  if (headsFigures(rows, start) && (!holdsFigures || plainTitles)) return start;
  const allLone = above.every(
    (row) => isBlank(row) || (filledCount(row) === 1 && row.cells[0].trim() !== ''),
  );
  const isPadded =
    above.every((row) => isBlank(row) || row.cells.length === width) && rows.length > start + 1;
  return !holdsFigures && (plainTitles || (allLone && (width > 2 || isPadded))) ? start : first;
}

/** Whether a supposed header reads as a row of data. */
export function looksLikeData(rows: readonly SampleRow[], at: number): boolean {
  const { cells } = rows[at];
  const filled = cells.filter((cell) => cell.trim() !== '');
  if (filled.length > 0 && filled.every(isNumberLike)) return true;
  const below = rows.slice(at + 1).filter((row) => row.cells.length === cells.length);
  if (below.length < 2 || headsFigures(rows, at)) return false;
  const countsOn =
    /^\d+$/.test(cells[0]) &&
    below.slice(0, 2).every((row, step) => Number(row.cells[0]) === Number(cells[0]) + step + 1);
  const repeatsDate = cells.some(
    (cell, column) => DATE.test(cell) && below.every((row) => DATE.test(row.cells[column])),
  );
  return (
    countsOn || repeatsDate || (isNumberLike(cells[0]) && below.every((row) => isNumberLike(row.cells[0])))
  );
}

/** Whether the row has a word above a column of numbers or dates, which is how a header differs from data. */
function headsFigures(rows: readonly SampleRow[], at: number): boolean {
  const below = rows.slice(at + 1, at + 21);
  return rows[at].cells.some((name, column) => {
    if (NO_VALUE.test(name.trim()) || isFigure(name)) return false;
    const values = below.map((row) => row.cells[column]?.trim() ?? '').filter((cell) => !NO_VALUE.test(cell));
    return values.length > 0 && isFigure(values[0]) && values.filter(isFigure).length >= 0.8 * values.length;
  });
}

function isComment(row: SampleRow): boolean {
  return !row.quoted[0] && /^(?:#|\/\/|```)/.test(row.cells[0]);
}

function isSpacedComment(row: SampleRow): boolean {
  return isComment(row) && /^\S+ /.test(row.cells[0]) && !/^# of /i.test(row.cells[0]);
}

/** A comment that is not the header, as `#id,name` is, and as NumPy's `# x,y` above numbers is. */
function isRemark(row: SampleRow, next: SampleRow | undefined): boolean {
  if (!isSpacedComment(row) || next === undefined) return false;
  return isComment(next) || !next.cells.some(isFigure) || /^\S+ \S.* /.test(row.cells[0]);
}

/** Whether the row ends in empty cells, as a padded title does, and the next is a fuller header of figures. */
function isOutdone(rows: readonly SampleRow[], at: number): boolean {
  const next = rows.findIndex((row, other) => other > at && !isBlank(row));
  if (next < 0 || rows[at].cells.at(-1)?.trim() !== '' || filledCount(rows[next]) <= filledCount(rows[at]))
    return false;
  return !rows[next].cells.some(isFigure) && headsFigures(rows, next);
}

function isTitle(row: SampleRow, preamble: readonly SampleRow[]): boolean {
  return preamble.length > 1 || /\S[ :]/.test(row.cells[0].trim()) || row.cells.length > 2;
}

function fitsButForLastSeparator(row: SampleRow, next: SampleRow | undefined): boolean {
  if (next === undefined) return false;
  const [shorter, longer] = row.cells.length < next.cells.length ? [row, next] : [next, row];
  return longer.cells.length === shorter.cells.length + 1 && longer.cells.at(-1)?.trim() === '';
}

/** Whether the row is one of a few lines, such as `Exported,today`, that a blank line parts from a header. */
function endsPreamble(rows: readonly SampleRow[], at: number): boolean {
  const blank = rows.slice(at, at + 10).findIndex(isBlank);
  if (blank < 0) return false;
  const header = rows.findIndex((row, other) => other > at + blank && !isBlank(row));
  if (header < 0 || rows[header].cells.some(isFigure) || filledCount(rows[header]) < filledCount(rows[at]))
    return false;
  return headsFigures(rows, header) && !headsFigures(rows.slice(0, at + blank), at);
}

function startOfOneColumn(rows: readonly SampleRow[]): number {
  if (rows.length > 3 && isBlank(rows[1]) && headsFigures(rows, 2)) return 2;
  const start = rows.findIndex((row) => !isBlank(row) && !/^(?:# |```)/.test(row.cells[0]));
  return start > 0 && (!isFigure(rows[start].cells[0]) || rows[0].cells[0].startsWith('```')) ? start : 0;
}
