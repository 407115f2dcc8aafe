// Converts between columns and rows, a column at a time. `cursors` holds the address of each row's next cell.
// A cell of fixed width is a validity byte and its value. Any other cell is a length and its bytes.
import { RowHeader } from '../../compute-codes';
import { copy, intAt, put, setIntAt } from '../bytes';
import { bytes, cellLength, cellStart, copyExactly, ends, fourLengths, isNull, starts, valid } from './cells';

/** A length is one byte: 0 for null, the length plus one, or this mark with a 32-bit length after it. */
const LONG_MARK: usize = 255;
const SIZE_BYTES: usize = 4;

function cursorAt(cursors: usize, row: i32): usize {
  return intAt(cursors, row) as usize;
}

/**
 * Adds the length of each current cell to `sizes`, and with `prefixed` the bytes that hold that length. It works on
 * four rows at a time, which the alignment of `sizes` leaves space for.
 */
export function addSizes(sizes: usize, count: i32, prefixed: bool): void {
  const maxShort = i32x4.splat((LONG_MARK - 2) as i32);
  const shortPrefix = i32x4.splat(prefixed ? 1 : 0);
  const longPrefix = i32x4.splat(prefixed ? 5 : 0);
  for (let row = 0; row < count; row += 4) {
    const lengths = fourLengths(row);
    const prefixes = v128.bitselect(longPrefix, shortPrefix, i32x4.gt_s(lengths, maxShort));
    v128.store(sizes + 4 * row, i32x4.add(v128.load(sizes + 4 * row), i32x4.add(lengths, prefixes)));
  }
}

/** Writes the offsets of rows that have these sizes plus `extra`, and returns their total size. */
export function sumSizes(sizes: usize, count: i32, extra: i32, offsets: usize): f64 {
  let total: i64 = 0;
  setIntAt(offsets, 0, 0);
  for (let row = 0; row < count; row++) {
    total += intAt(sizes, row) + extra;
    setIntAt(offsets, row + 1, total as i32);
  }
  return total as f64;
}

/** Points the cursors at the rows' starts. With `sized`, it writes each row's size there and steps over that. */
export function startRows(cursors: usize, count: i32, offsets: usize, out: usize, sized: bool): void {
  for (let row = 0; row < count; row++) {
    const start = out + intAt(offsets, row);
    if (sized) store<i32>(start, intAt(offsets, row + 1) - intAt(offsets, row));
    setIntAt(cursors, row, (sized ? start + SIZE_BYTES : start) as i32);
  }
}

/** Completes each row's header, and writes the current cells as the rows' keys. */
export function writeRowKeys(cursors: usize, count: i32, layout: i32): void {
  for (let row = 0; row < count; row++) {
    const start = cursorAt(cursors, row) - SIZE_BYTES;
    store<i32>(start + RowHeader.Layout, layout);
    store<u32>(start + RowHeader.KeyLength, cellLength(row));
    setIntAt(cursors, row, copyExactly(start + RowHeader.Key, cellStart(row), cellLength(row)) as i32);
  }
}

export function writeCells(cursors: usize, count: i32, prefixed: bool): void {
  const text = bytes;
  const startsAt = starts;
  const endsAt = ends;
  const validity = valid;
  for (let row = 0; row < count; row++) {
    let out = cursorAt(cursors, row);
    if (isNull(validity, row)) {
      if (prefixed) setIntAt(cursors, row, put(out, 0) as i32);
      continue;
    }
    const start = intAt(startsAt, row);
    const length: usize = intAt(endsAt, row) - start;
    const mark = out;
    const isLong = length + 1 >= LONG_MARK;
    if (prefixed) out += isLong ? 5 : 1;
    setIntAt(cursors, row, copyExactly(out, text + start, length) as i32);
    if (!prefixed) continue;
    store<u8>(mark, isLong ? LONG_MARK : length + 1);
    if (isLong) store<u32>(mark, length, 1);
  }
}

function copyValue(out: usize, from: usize, width: usize): void {
  if (width === 8) store<u64>(out, load<u64>(from));
  else if (width === 4) store<u32>(out, load<u32>(from));
  else if (width === 2) store<u16>(out, load<u16>(from));
  else if (width === 1) store<u8>(out, load<u8>(from));
}

export function writeFixed(cursors: usize, count: i32, values: usize, width: usize, validity: usize): void {
  for (let row = 0; row < count; row++) {
    const out = put(cursorAt(cursors, row), u32(!isNull(validity, row)));
    copyValue(out, values + row * width, width);
    setIntAt(cursors, row, (out + width) as i32);
  }
}

/** Returns the count of nulls. */
export function readFixed(cursors: usize, count: i32, values: usize, width: usize, validity: usize): i32 {
  let present = 0;
  for (let row = 0; row < count; row++) {
    const at = cursorAt(cursors, row);
    store<u8>(validity + row, load<u8>(at));
    present += load<u8>(at);
    copyValue(values + row * width, at + 1, width);
    setIntAt(cursors, row, (at + 1 + width) as i32);
  }
  return count - present;
}

/** Writes the cells' ranges, counted from `base`, and returns the count of nulls. The bytes stay where they are. */
export function readCells(
  cursors: usize,
  count: i32,
  base: usize,
  outStarts: usize,
  outEnds: usize,
  validity: usize,
): i32 {
  let nulls = 0;
  for (let row = 0; row < count; row++) {
    let at = cursorAt(cursors, row);
    const mark: usize = load<u8>(at++);
    let length = mark - usize(mark !== 0);
    if (mark === LONG_MARK) {
      length = load<u32>(at);
      at += 4;
    }
    store<u8>(validity + row, u8(mark !== 0));
    nulls += i32(mark === 0);
    setIntAt(outStarts, row, (at - base) as i32);
    setIntAt(outEnds, row, (at + length - base) as i32);
    setIntAt(cursors, row, (at + length) as i32);
  }
  return nulls;
}

/** The count of rows that lie one after another from `start` to `end`. */
export function countRows(start: usize, end: usize): i32 {
  let count = 0;
  for (let row = start; row < end; row += load<u32>(row)) count++;
  return count;
}

/** Points a cursor at the first cell of each of those rows, and lists their layouts. */
export function findRows(start: usize, end: usize, cursors: usize, layouts: usize): void {
  let count = 0;
  for (let row = start; row < end; row += load<u32>(row)) {
    setIntAt(layouts, count, load<i32>(row + RowHeader.Layout));
    setIntAt(cursors, count++, (row + RowHeader.Key + load<u32>(row + RowHeader.KeyLength)) as i32);
  }
}

/** Each current cell is the items of a list. Writes the lists' offsets, and returns the count of items. */
export function countItems(count: i32, offsets: usize): i32 {
  let total = 0;
  setIntAt(offsets, 0, 0);
  for (let row = 0; row < count; row++) {
    total += countRows(cellStart(row), cellStart(row) + cellLength(row));
    setIntAt(offsets, row + 1, total);
  }
  return total;
}

/** Points a cursor at the first cell of each of those items. */
export function findItems(count: i32, cursors: usize): void {
  let total = 0;
  for (let row = 0; row < count; row++) {
    const end = cellStart(row) + cellLength(row);
    for (let item = cellStart(row); item < end; item += load<u32>(item))
      setIntAt(cursors, total++, (item + SIZE_BYTES) as i32);
  }
}

/** Copies the current cells to lie one after another, and writes their offsets. A null cell becomes empty. */
export function compactCells(count: i32, offsets: usize, start: usize): void {
  let out = start;
  setIntAt(offsets, 0, 0);
  for (let row = 0; row < count; row++) {
    if (!isNull(valid, row)) out = copy(out, cellStart(row), cellLength(row));
    setIntAt(offsets, row + 1, (out - start) as i32);
  }
}
