// Finds the rows that may not be data, so that JavaScript looks at those alone.
import { CellBits, RowField } from '../../csv-codes';
import { intAt, SPACE, sameBytes, TAB } from '../bytes';
import { cells, endOf, quote, rowAt, rows, startOf, startsAreUsual, text } from './grid';

const OPENING_PARENTHESIS: u8 = 0x28;
const CLOSING_PARENTHESIS: u8 = 0x29;
const BACKTICK: u8 = 0x60;
const BYTE_ORDER_MARK_START: u8 = 0xef;

// Up to four bytes that the header starts with after any opening quote, and a mask of how many they are.
let headerStart: u32 = 0;
let headerStartMask: u32 = 0;

export function watchForStart(bytes: u32, length: i32): void {
  headerStartMask = length < 4 ? (1 << (8 * length)) - 1 : u32.MAX_VALUE;
  headerStart = bytes & headerStartMask;
}

/**
 * 1 if the row at `at` starts as a blank row, a row count or the header does. The tokenizers ask while the row is in the processor's
 * cache, which spares most blocks a second pass over their rows.
 */
export function startsUnusually(at: usize, delimiter: u8): i32 {
  const byte = load<u8>(at);
  const isLikeHeader = (load<u32>(at + usize(byte === quote)) & headerStartMask) === headerStart;
  return (
    i32(byte <= SPACE) |
    i32(byte === delimiter) |
    i32(byte === OPENING_PARENTHESIS) |
    i32(byte === BYTE_ORDER_MARK_START) |
    i32(isLikeHeader)
  );
}

// Some cells of the header: their bytes, where each one ends, and the column of the first.
let names: usize = 0;
let nameEnds: usize = 0;
let nameCount = 0;
let firstNameColumn = 0;

export function watchForNames(bytes: usize, ends: usize, count: i32, column: i32): void {
  names = bytes;
  nameEnds = ends;
  nameCount = count;
  firstNameColumn = column;
}

/** The first row from `from` on that is blank, is not `width` cells wide or may be noise; `count` if there is none. */
export function nextUnusualRow(from: i32, count: i32, width: i32): i32 {
  if (startsAreUsual && width > 1 && intAt(rows, RowField.CellCount) === width) return count;
  for (let row = from; row < count; row++) {
    if (intAt(rowAt(row), RowField.CellCount) !== width) return row;
    const first = intAt(rowAt(row), RowField.FirstCell);
    if (nameCount && hasNames(first + firstNameColumn)) return row;
    // The last cell shows most rows to be filled without a look at the others.
    const last = first + width - 1;
    const lastByte = load<u8>(text + endOf(last) - 1);
    if ((lastByte <= SPACE || startOf(last) === endOf(last)) && isBlankFrom(row, 0)) return row;
    // The width does not always give away `(2 rows)` or a code fence.
    if (lastByte === CLOSING_PARENTHESIS && load<u8>(text + startOf(first)) === OPENING_PARENTHESIS)
      return row;
    if (width === 1 && lastByte === BACKTICK) return row;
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

/** Only the end of each cell is compared, because a byte-order mark or padding may come before a name. */
function hasNames(firstCell: i32): bool {
  for (let name = 0, from = 0; name < nameCount; from = intAt(nameEnds, name++)) {
    const entry = intAt(cells, firstCell + name);
    const length = intAt(nameEnds, name) - from;
    const cellEnd = (entry & CellBits.End) - i32((entry & CellBits.Quoted) !== 0);
    if (cellEnd - length < startOf(firstCell + name)) return false;
    if (!sameBytes(text + cellEnd - length, names + from, length)) return false;
  }
  return true;
}
