// Judges which rows at the top of a table belong to its header.
import { cellsAmongFigures, columnShapes, headsFigures, valuesOf } from './columns.js';
import {
  cellAt,
  filledCells,
  isDateLike,
  isMeasure,
  isNumberLike,
  isWord,
  kindOf,
  type Row,
  sameCells,
} from './row.js';

const MAX_HEADER_ROWS = 4;

/** How many rows the header seems to have. `table` starts with the header, and has no blank rows. */
export function countHeaderRows(table: readonly Row[], nullWords: readonly string[] = []): number {
  for (let count = Math.min(MAX_HEADER_ROWS, table.length - 1); count > 1; count--) {
    if (isHeader(table.slice(0, count), table.slice(count), nullWords)) return count;
  }
  return 1;
}

function isHeader(header: readonly Row[], body: readonly Row[], nullWords: readonly string[]): boolean {
  const [first, ...others] = header;
  if (others.some((row) => row.cells.some(isMeasure))) return false;
  const columns = columnShapes(body, first.cells.length);
  // A word that comes again further down, such as `pending`, stands for a missing figure.
  const labelsOfFigures = (row: Row): string[] =>
    row.cells.filter(
      (cell, at) =>
        columns[at]?.holds === 'figures' &&
        isWord(cell) &&
        !nullWords.includes(cell) &&
        !valuesOf(body, at).includes(cell.trim()),
    );
  const leavesGap = (row: Row): boolean =>
    columns.some(({ isAlwaysFilled }, at) => isAlwaysFilled && cellAt(row, at) === '');
  const isLabelRow = (row: Row, at: number): boolean => {
    const labels = labelsOfFigures(row).length;
    const mayBeData = cellsAmongFigures(row, columns).length > labels;
    if (splitsMergedCells(header[at], row) && (leavesGap(row) || (labels > 0 && !mayBeData))) return true;
    // pandas writes the name of the index on a row of its own, under the levels of the columns.
    if (at > 0 && kindOf(row) === 'lone' && cellAt(row, 0) !== '')
      return columns.every((c) => c.isAlwaysFilled);
    // One word among figures in the second row is as likely to be an odd value as a unit.
    return !mayBeData && (labels > 1 || (labels === 1 && (at > 0 || leavesGap(row))));
  };
  return others.every(isLabelRow);
}

/** Whether `row` names the columns that a merged cell above it spans, as `,Air,Rail` does under `Date,Travel,`. */
function splitsMergedCells(above: Row, row: Row): boolean {
  const gaps = above.cells.flatMap((cell, at) => (at > 0 && cell.trim() === '' ? [at] : []));
  return gaps.length > 0 && gaps.every((at) => cellAt(row, at) !== '' && cellAt(row, at - 1) !== '');
}

/** Whether a row that could be a title labels groups of the columns below it, as `,Q1,,Q2,` does. */
export function labelsGroups(row: Row, below: Row): boolean {
  if (row.cells.length !== below.cells.length || row.cells.some(isMeasure)) return false;
  const spans = row.cells.filter((cell, at) => cell.trim() !== '' && row.cells[at + 1]?.trim() === '').length;
  const namesAreIncomplete = new Set(filledCells(below)).size < below.cells.length;
  const isIndented = cellAt(row, 0) === '';
  return spans > 0 && (isIndented || spans > 1 || (namesAreIncomplete && filledCells(row).length > 1));
}

/** Whether the row under a header is a rule. A row of `-`, or of dashes that other rows hold too, is data. */
export function isRuleUnder(header: Row, [row, ...body]: readonly Row[]): boolean {
  if (row === undefined || kindOf(row) !== 'rule') return false;
  const dashes = filledCells(row);
  const standsForNull = (other: Row): boolean =>
    kindOf(other) !== 'rule' && other.cells.some((cell, at) => cell.trim() === dashes[at]);
  if (new Set(dashes.map((cell) => cell.includes('='))).size > 1 || (body[0] && sameCells(row, body[0])))
    return false;
  if (dashes.every((cell) => cell.length === 1) || body.some(standsForNull)) return false;
  return (
    dashes.some((cell) => cell.length > 2) ||
    dashes.every((cell, at) => cell.length === cellAt(header, at).length)
  );
}

/** Whether the first row, which is taken as the header, reads as a row of data. */
export function looksLikeData(table: readonly Row[]): boolean {
  const { cells } = table[0];
  const filled = filledCells(table[0]);
  if (filled.length > 0 && filled.every(isNumberLike)) return true;
  const below = table.slice(1).filter((row) => row.cells.length === cells.length);
  if (below.length < 2 || headsFigures(table, 0)) return false;
  const startsCount =
    /^\d+$/.test(cells[0]) &&
    below.slice(0, 2).every((row, step) => Number(row.cells[0]) === Number(cells[0]) + step + 1);
  const topsDates = cells.some(
    (cell, column) => isDateLike(cell) && below.every((row) => isDateLike(row.cells[column])),
  );
  return startsCount || topsDates || [table[0], ...below].every((row) => isNumberLike(row.cells[0]));
}
