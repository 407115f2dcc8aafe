// Finds where a table starts. The rows above are given up as titles only on evidence, because a table that
// starts with a short or sparse header looks much the same.
import { tableIn } from './breaks.js';
import { headsFigures, usualWidth } from './columns.js';
import {
  cellAt,
  filledCells,
  isBlank,
  isFigure,
  isMeasure,
  isSpacedComment,
  kindOf,
  type Row,
} from './row.js';

const MAX_TITLE_ROWS = 50;
const MAX_DETAIL_ROWS = 10;

/** The position of the table's first row, which is its header if it has one. */
export function findTableStart(rows: readonly Row[], hasHeader: boolean): number {
  const first = rows.findIndex((row) => !isBlank(row));
  if (first < 0) return rows.length;
  if (usualWidth(rows) === 1) return first + startOfOneColumn(rows.slice(first));
  const start = firstFullRow(rows);
  return start > first && areTitles(rows.slice(first), start - first, hasHeader) ? start : first;
}

/** The first row that is as wide and about as full as most, and is not a remark on the table. -1 if there is none. */
export function firstFullRow(rows: readonly Row[]): number {
  const width = usualWidth(rows);
  const fullest = Math.max(...rows.filter((row) => row.cells.length === width).map(filledCount));
  return rows.slice(0, MAX_TITLE_ROWS).findIndex((row, at) => {
    const next = rows[at + 1];
    if (row.cells.length < width - 1 || isRemark(row, next)) return false;
    if (row.cells.length !== width && !differsByLastSeparator(row, next)) return false;
    if (filledCount(row) * 2 < fullest || (isLoneFirstCell(row) && fullest > 1)) return false;
    return !isDetail(rows, at) && !isPaddedTitle(rows, at);
  });
}

/** Whether the rows before `start` are better explained as titles than as the top of the table. */
function areTitles(rows: readonly Row[], start: number, hasHeader: boolean): boolean {
  const above = rows.slice(0, start);
  const filled = above.filter((row) => !isBlank(row));
  const arePlain = filled.every((row) => isCommentOrFence(row) || readsAsTitle(row, above.length));
  if (arePlain && !hasHeader) return true;
  if (!hasHeader || tableIn(above)) return false;

  const holdsMeasures = rows[start].cells.some(isMeasure);
  if (headsFigures(rows, start) && (!holdsMeasures || arePlain)) return true;
  const width = usualWidth(rows);
  const arePadded = filled.every((row) => row.cells.length === width) && rows.length > start + 1;
  return !holdsMeasures && (arePlain || (filled.every(isLoneFirstCell) && (width > 2 || arePadded)));
}

function filledCount(row: Row): number {
  return filledCells(row).length;
}

function isLoneFirstCell(row: Row): boolean {
  return filledCount(row) === 1 && cellAt(row, 0) !== '';
}

function isCommentOrFence(row: Row): boolean {
  return kindOf(row) === 'comment' || isFence(row);
}

function isFence(row: Row): boolean {
  return cellAt(row, 0).startsWith('```');
}

/** One word on the only line above a table could as well be a header that is too short. */
function readsAsTitle(row: Row, rowsAbove: number): boolean {
  return filledCount(row) === 1 && (rowsAbove > 1 || /\S[ :]/.test(cellAt(row, 0)) || row.cells.length > 2);
}

/** A comment that is not the header. `#id,name` is a header, and so is NumPy's `# x,y` above numbers. */
function isRemark(row: Row, next: Row | undefined): boolean {
  if (!isSpacedComment(row) || next === undefined) return false;
  return isCommentOrFence(next) || !next.cells.some(isFigure) || /^\S+ \S.* /.test(row.cells[0]);
}

/** Whether the row ends in empty cells, and the next is a fuller header above figures. */
function isPaddedTitle(rows: readonly Row[], at: number): boolean {
  const next = nextFilled(rows, at);
  if (next < 0 || rows[at].cells.at(-1)?.trim() !== '') return false;
  const isFuller = filledCount(rows[next]) > filledCount(rows[at]);
  return isFuller && !rows[next].cells.some(isFigure) && headsFigures(rows, next);
}

/** Whether the row is one of a few, such as `Exported,today`, that a blank row separates from a header. */
function isDetail(rows: readonly Row[], at: number): boolean {
  const count = rows.slice(at, at + MAX_DETAIL_ROWS).findIndex(isBlank);
  const header = count < 0 ? -1 : nextFilled(rows, at + count);
  if (header < 0 || rows[header].cells.some(isFigure) || filledCount(rows[header]) < filledCount(rows[at]))
    return false;
  return headsFigures(rows, header) && !headsFigures(rows.slice(0, at + count), at);
}

function nextFilled(rows: readonly Row[], after: number): number {
  return rows.findIndex((row, at) => at > after && !isBlank(row));
}

function differsByLastSeparator(row: Row, next: Row | undefined): boolean {
  if (next === undefined) return false;
  const [shorter, longer] = row.cells.length < next.cells.length ? [row, next] : [next, row];
  return longer.cells.length === shorter.cells.length + 1 && longer.cells.at(-1)?.trim() === '';
}

/** With one column every row is as wide as the table, so only a blank row or a comment mark sets a title off. */
function startOfOneColumn(rows: readonly Row[]): number {
  if (rows.length > 3 && isBlank(rows[1]) && headsFigures(rows, 2)) return 2;
  const start = rows.findIndex((row) => !isBlank(row) && !/^(?:#+ |```)/.test(row.cells[0]));
  return start > 0 && (!isFigure(rows[start].cells[0]) || isFence(rows[0])) ? start : 0;
}
