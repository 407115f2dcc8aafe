import { CellBits, RowField } from '../../csv-codes';
import { intAt } from '../bytes';

// The grid is some text, an entry for each cell, and the rows. One byte separates a cell from the next, and the entry
// before the first cell's is -1, so every cell starts one byte past the end of the one before it.
export let text: usize = 0;
export let cells: usize = 0;
export let rows: usize = 0;
/** -1 when nothing is quoted. */
export let quote: i32 = -1;
/** What stands before a quote inside quotes. */
export let escapeMark: i32 = -1;
/** The count of entries from the start of one row to the next, if it is the same for all rows. Otherwise 0. */
export let stride = 0;
/** All rows are equally wide, and none starts as a blank row or the header does. */
export let startsAreUsual = false;
/** The offsets of the line ends that are inside quotes. */
let innerLines: usize = 0;
export let innerLinesEnd: usize = 0;

// How the last call of a tokenizer ended.
let bytesConsumed = 0;
let linesConsumed = 0;
let cellsUnfinished = 0;
let declined = false;

export const ROW_BYTES: usize = RowField.Count * 4;

export function useGrid(
  textAt: usize,
  cellsAt: usize,
  rowsAt: usize,
  innerLinesAt: usize,
  quoteByte: i32,
  escapeByte: i32,
): void {
  text = textAt;
  cells = cellsAt;
  rows = rowsAt;
  quote = quoteByte;
  escapeMark = escapeByte;
  innerLines = innerLinesAt;
  innerLinesEnd = innerLinesAt;
  useStride(0, false);
  store<i32>(cells - 4, -1);
}

export function useStride(cellCount: i32, areUsual: bool): void {
  stride = cellCount;
  startsAreUsual = areUsual;
}

export function useInnerLinesTo(end: usize): void {
  innerLinesEnd = end;
}

export function innerLinesBefore(offset: i32): i32 {
  let low = 0;
  for (let high = ((innerLinesEnd - innerLines) >> 2) as i32; low < high; ) {
    const middle = (low + high) >> 1;
    if (intAt(innerLines, middle) < offset) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function rowAt(row: i32): usize {
  return rows + (row as usize) * ROW_BYTES;
}

export function startOf(cell: i32): i32 {
  return (intAt(cells, cell - 1) + 1) & CellBits.End;
}

export function endOf(cell: i32): i32 {
  return intAt(cells, cell) & CellBits.End;
}

/** The line on which a row starts, counted from 0. */
export function lineOf(row: i32): i32 {
  return intAt(rowAt(row), RowField.Line) + innerLinesBefore(startOf(intAt(rowAt(row), RowField.FirstCell)));
}

export function setOutcome(bytes: i32, lines: i32, unfinished: i32, hasIrregularRow: bool): void {
  bytesConsumed = bytes;
  linesConsumed = lines;
  cellsUnfinished = unfinished;
  declined = hasIrregularRow;
}

/** The length of the text of the rows that were found. */
export function consumedBytes(): i32 {
  return bytesConsumed;
}

export function consumedLines(): i32 {
  return linesConsumed;
}

/** The count of cells in the row that the text ended in. */
export function unfinishedCells(): i32 {
  return cellsUnfinished;
}

/** Whether the next row has text after a closing quote, which is left for csv-parse to read. */
export function hasDeclined(): bool {
  return declined;
}
