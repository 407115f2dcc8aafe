// Groups the cells into rows.
import { CellBits, RowField } from '../../csv-codes';
import { CR, intAt, LF, setIntAt } from '../bytes';
import { cellCount, findCells, rowEndCount } from './cells';
import {
  cells,
  endOf,
  innerLinesBefore,
  ROW_BYTES,
  rowAt,
  rows,
  setOutcome,
  startOf,
  text,
  useStride,
} from './grid';
import { sawIrregularQuote } from './quotes';
import { startsUnusually } from './unusual';

const CRLF: u16 = 0x0a0d;

/** Fills the grid with the complete rows of the text, and returns their count. It stops soon after `enoughRows`. */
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

function endsInCrlf(cell: i32, length: i32): bool {
  return endOf(cell) + 1 < length && load<u16>(text + endOf(cell)) === CRLF;
}

function finishAt(lastCell: i32, length: i32): void {
  const lineFeed = i32(lastCell >= 0 && endsInCrlf(lastCell, length));
  const consumed = startOf(lastCell + 1) + lineFeed;
  const unfinished = max(cellCount - lastCell - 1 - lineFeed, 0);
  setOutcome(consumed, rowEndCount + innerLinesBefore(consumed), unfinished, sawIrregularQuote);
}

/**
 * Fills in the rows if each is as wide as the first and has the same line end, which takes a look at only one cell of
 * each. The count of row ends is known, so finding one in every expected place proves that there are no others.
 */
function findEvenRows(length: i32, delimiter: u8): bool {
  const count = rowEndCount;
  if (count === 0) return false;
  const width = lastCellFrom(0, delimiter) + 1;
  const hasCrlf = endsInCrlf(width - 1, length);
  const step = width + i32(hasCrlf);
  if ((count as i64) * step - step + width > cellCount) return false;
  const base = text;
  const lastCells = cells + (((width - 1) as usize) << 2);
  let fields = i32x4(0, width, 0, 0);
  const advance = i32x4(step, 0, 1, 0);
  let unusual = 0;
  let start = base;
  for (let row = rows, first = 0; first < count * step; row += ROW_BYTES, first += step) {
    const end = base + (intAt(lastCells, first) & CellBits.End);
    if (hasCrlf) {
      if (load<u16>(end) !== CRLF) return false;
    } else {
      // An LF after a CR would be the second half of a CRLF, and so not the end of a row.
      if (load<u8>(end) !== LF) return false;
      if (load<u8>(end - 1) === CR) return false;
    }
    unusual |= startsUnusually(start, delimiter);
    start = end + 1 + usize(hasCrlf);
    v128.store(row, fields);
    fields = i32x4.add(fields, advance);
  }
  useStride(step, unusual === 0);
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
    first = last + 1 + i32(endsInCrlf(last, length));
  }
  finishAt(last, length);
}
