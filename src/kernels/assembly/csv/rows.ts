// Groups the cells into rows.
import { CellBits, RowField } from '../../csv-codes';
import { CR, intAt, LF, setIntAt } from '../bytes';
import { cellCount, findCells, rowEndCount } from './cells';
import { cells, endOf, ROW_BYTES, rows, startOf, text, useStride } from './grid';

const CRLF: u16 = 0x0a0d;

let consumed = 0;
let nextLine = 0;
let cellsLeft = 0;

/** The bytes of the rows found. */
export function consumedBytes(): i32 {
  return consumed;
}

/** The line after those rows, counted from 0. */
export function consumedLines(): i32 {
  return nextLine;
}

/** The cells of the row that the text ended in. */
export function unfinishedCells(): i32 {
  return cellsLeft;
}

/** Fills the grid with the complete rows of the text, and returns their count. The arguments are `findCells`'. */
export function tokenize(
  length: i32,
  delimiter: u8,
  hasReturns: bool,
  enoughRows: i32,
  innerLines: usize,
): i32 {
  findCells(length, delimiter, hasReturns, enoughRows, innerLines);
  if (!findEvenRows(length, delimiter)) findAnyRows(length, delimiter);
  numberLines(innerLines);
  return rowEndCount;
}

function lastCellFrom(first: i32, delimiter: u8): i32 {
  let cell = first;
  while (load<u8>(text + endOf(cell)) === delimiter) cell++;
  return cell;
}

function endsInPair(cell: i32, length: i32): bool {
  return endOf(cell) + 1 < length && load<u16>(text + endOf(cell)) === CRLF;
}

function finishAt(lastCell: i32, length: i32): void {
  const pair = i32(lastCell >= 0 && endsInPair(lastCell, length));
  consumed = startOf(lastCell + 1) + pair;
  cellsLeft = max(cellCount - lastCell - 1 - pair, 0);
}

/**
 * Tries whether each row is as wide as the first, and ends as it does, by looking at just one cell of each. Since
 * the count of row ends is known, finding one in each expected place proves that there are no others.
 */
function findEvenRows(length: i32, delimiter: u8): bool {
  const count = rowEndCount;
  if (count === 0) return false;
  const width = lastCellFrom(0, delimiter) + 1;
  const isPair = endsInPair(width - 1, length);
  const step = width + i32(isPair);
  if ((count as i64) * step - step + width > cellCount) return false;
  // Without a CR in front, an LF cannot be the second half of a pair.
  const ending: u32 = isPair ? CRLF : LF;
  const endingBits: u32 = isPair ? 0xffff : 0xff;
  const base = text;
  const lastCells = cells + (((width - 1) as usize) << 2);
  for (let row = rows, first = 0; first < count * step; row += ROW_BYTES, first += step) {
    const end = base + (intAt(lastCells, first) & CellBits.End);
    if (((load<u16>(end) as u32) & endingBits) !== ending) return false;
    if (!isPair) if (load<u8>(end - 1) === CR) return false;
    setIntAt(row, RowField.FirstCell, first);
    setIntAt(row, RowField.CellCount, width);
  }
  useStride(step);
  finishAt((count - 1) * step + width - 1, length);
  return true;
}

function findAnyRows(length: i32, delimiter: u8): void {
  let last = -1;
  for (let row = 0, first = 0; row < rowEndCount; row++) {
    last = lastCellFrom(first, delimiter);
    setIntAt(rows + row * ROW_BYTES, RowField.FirstCell, first);
    setIntAt(rows + row * ROW_BYTES, RowField.CellCount, last + 1 - first);
    first = last + 1 + i32(endsInPair(last, length));
  }
  finishAt(last, length);
}

/** A row's line is its position, plus the line ends inside the quotes before it. */
function numberLines(innerLines: usize): void {
  const count = rowEndCount;
  let inner = 0;
  for (let row = 0, fields = rows; row < count; row++, fields += ROW_BYTES) {
    const start = startOf(intAt(fields, RowField.FirstCell));
    while (intAt(innerLines, inner) < start) inner++;
    setIntAt(fields, RowField.Line, row + inner);
  }
  while (intAt(innerLines, inner) < consumed) inner++;
  nextLine = count + inner;
}
