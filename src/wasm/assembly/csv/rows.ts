// Groups the cells into rows.
import { CellBits, RowField } from '../../csv-codes';
import { CR, intAt, LF, SPACE, setIntAt } from '../bytes';
import { cellCount, findCells, rowEndCount } from './cells';
import { cells, endOf, innerLinesBefore, ROW_BYTES, rowAt, rows, startOf, text, useStride } from './grid';

const CRLF: u16 = 0x0a0d;

let consumed = 0;
let cellsLeft = 0;

/** The bytes of the rows found. */
export function consumedBytes(): i32 {
  return consumed;
}

/** The line after those rows, counted from 0. */
export function consumedLines(): i32 {
  return rowEndCount + innerLinesBefore(consumed);
}

/** The line on which a row starts, counted from 0. */
export function lineOf(row: i32): i32 {
  return intAt(rowAt(row), RowField.Line) + innerLinesBefore(startOf(intAt(rowAt(row), RowField.FirstCell)));
}

/** The cells of the row that the text ended in. */
export function unfinishedCells(): i32 {
  return cellsLeft;
}

/** Fills the grid with the complete rows of the text, and returns their count. The arguments are `findCells`'. */
export function tokenize(length: i32, delimiter: u8, hasReturns: bool, enoughRows: i32): i32 {
  findCells(length, delimiter, hasReturns, enoughRows);
  if (!findEvenRows(length, delimiter)) findAnyRows(length, delimiter);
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
  const base = text;
  const lastCells = cells + (((width - 1) as usize) << 2);
  let fields = i32x4(0, width, 0, 0);
  const advance = i32x4(step, 0, 1, 0);
  let mayHaveBlanks = mayStartBlank(load<u8>(base), delimiter);
  for (let row = rows, first = 0; first < count * step; row += ROW_BYTES, first += step) {
    const end = base + (intAt(lastCells, first) & CellBits.End);
    if (isPair) {
      if (load<u16>(end) !== CRLF) return false;
    } else {
      // Without a CR in front, an LF cannot be the second half of a pair.
      if (load<u8>(end) !== LF) return false;
      if (load<u8>(end - 1) === CR) return false;
    }
    mayHaveBlanks |= mayStartBlank(load<u8>(end + (step - width), 1), delimiter);
    v128.store(row, fields);
    fields = i32x4.add(fields, advance);
  }
  useStride(step, mayHaveBlanks !== 0);
  finishAt((count - 1) * step + width - 1, length);
  return true;
}

function findAnyRows(length: i32, delimiter: u8): void {
  let last = -1;
  for (let row = 0, first = 0; row < rowEndCount; row++) {
    last = lastCellFrom(first, delimiter);
    setIntAt(rowAt(row), RowField.FirstCell, first);
    setIntAt(rowAt(row), RowField.CellCount, last + 1 - first);
    setIntAt(rowAt(row), RowField.Line, row);
    first = last + 1 + i32(endsInPair(last, length));
  }
  finishAt(last, length);
}

function mayStartBlank(byte: u8, delimiter: u8): i32 {
  return i32(byte <= SPACE) | i32(byte === delimiter);
}
