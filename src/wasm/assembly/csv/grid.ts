import { CellBits, RowField } from '../../csv-codes';
import { intAt, SPACE, TAB } from '../bytes';

// The grid: some text, an entry for each cell, and the rows. One byte parts a cell from the next, and the entry
// before the first cell's is -1, so a cell starts one past the end of the one before it.
export let text: usize = 0;
export let cells: usize = 0;
export let rows: usize = 0;
/** -1 when nothing is quoted. */
export let quote: i32 = -1;
/** What stands before a quote inside quotes. */
export let escapeMark: i32 = -1;
/** How many cells each row starts after the one before, if all rows are alike. Otherwise 0. */
export let stride = 0;
/** False if no row of those that are alike starts with a blank or an empty cell. */
let mayHaveBlanks = true;
/** The offsets of the line ends that are inside quotes. */
let innerLines: usize = 0;
export let innerLinesEnd: usize = 0;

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
  useStride(0, true);
  store<i32>(cells - 4, -1);
}

export function useStride(cellCount: i32, withBlanks: bool): void {
  stride = cellCount;
  mayHaveBlanks = withBlanks;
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

/** The first row from `from` on that is blank or is not `width` cells wide; `count` if there is none. */
export function nextOddRow(from: i32, count: i32, width: i32): i32 {
  if (!mayHaveBlanks && intAt(rows, RowField.CellCount) === width) return count;
  for (let row = from; row < count; row++) {
    if (intAt(rowAt(row), RowField.CellCount) !== width) return row;
    if (isBlankFrom(row, 0)) return row;
  }
  return count;
}

/** Whether the row has nothing but spaces in the cells from `column` on. */
export function isBlankFrom(row: i32, column: i32): bool {
  const first = intAt(rowAt(row), RowField.FirstCell);
  const end = first + intAt(rowAt(row), RowField.CellCount);
  for (let cell = first + column; cell < end; cell++) {
    for (let at = startOf(cell); at < endOf(cell); at++) {
      const byte = load<u8>(text + at);
      if (byte !== SPACE && byte !== TAB) return false;
    }
  }
  return true;
}
