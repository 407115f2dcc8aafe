// Takes one column out of the grid, as the range of each cell without its quotes.
import { CellBits, RowField } from '../../csv-codes';
import { firstLanes, intAt, matches, sameBytes, setIntAt } from '../bytes';
import { cells, rowAt, stride, text } from './grid';

/** A validity byte of this value marks a cell that is valid and has not been unescaped yet. */
export const HAS_ESCAPES: u8 = 2;
/** The two entries of a cell with nothing in it. */
const EMPTY_CELL = memory.data<i32>([-1, 0]);

// The words of `--null`: their bytes, and where each ends.
let nullWords: usize = 0;
let nullWordEnds: usize = 0;
let nullWordCount = 0;

export function useNullWords(bytes: usize, ends: usize, count: i32): void {
  nullWords = bytes;
  nullWordEnds = ends;
  nullWordCount = count;
}

/** The address of the entry before a cell's own. A row that lacks the cell gets that of an empty one. */
function entriesOf(row: i32, count: i32, column: i32): usize {
  if (row >= count || column >= intAt(rowAt(row), RowField.CellCount)) return EMPTY_CELL;
  return cells + (((intAt(rowAt(row), RowField.FirstCell) + column - 1) as usize) << 2);
}

/**
 * Writes each cell's start, end and validity, four rows at a time, so each array needs space for a multiple of four.
 * `""` is valid only if `keepsEmpty`.
 */
export function findRanges(
  column: i32,
  count: i32,
  keepsEmpty: bool,
  starts: usize,
  ends: usize,
  valid: usize,
): void {
  const step = (stride as usize) << 2;
  const evenRows = step && column < intAt(rowAt(0), RowField.CellCount) ? count & ~3 : 0;
  const endBits = i32x4.splat(CellBits.End);
  const ones = i32x4.splat(1);
  const emptyIsValid = i32x4.splat(-i32(keepsEmpty));
  for (let row = 0, at = cells + ((column - 1) << 2); row < count; row += 4, at += 4 * step) {
    // A cell's range comes from its own entry and the one before. Each vector holds that pair for two rows.
    let front: v128;
    let back: v128;
    if (row < evenRows) {
      front = pairsAt(at, at + step);
      back = pairsAt(at + 2 * step, at + 3 * step);
    } else {
      front = pairsAt(entriesOf(row, count, column), entriesOf(row + 1, count, column));
      back = pairsAt(entriesOf(row + 2, count, column), entriesOf(row + 3, count, column));
    }
    const before = i32x4.shuffle(front, back, 0, 2, 4, 6);
    const own = i32x4.shuffle(front, back, 1, 3, 5, 7);
    // A lane is -1 where the cell is quoted, so subtracting and adding it steps inside the quotes.
    const quoted = i32x4.shr_s(own, 31);
    const start = i32x4.sub(v128.and(i32x4.add(before, ones), endBits), quoted);
    const end = i32x4.add(v128.and(own, endBits), quoted);
    v128.store(starts + (row << 2), start);
    v128.store(ends + (row << 2), end);

    const isValid = v128.or(i32x4.lt_s(start, end), v128.and(quoted, emptyIsValid));
    // A valid lane is -1, so this gives 0 for null, 1 for valid and `HAS_ESCAPES` where the escapes bit is set too.
    const hasEscapes = v128.and(i32x4.shr_u(own, 30), ones);
    const lanes = i32x4.sub(hasEscapes, isValid);
    const halves = i16x8.narrow_i32x4_s(lanes, lanes);
    v128.store32_lane(valid + row, i8x16.narrow_i16x8_s(halves, halves), 0);
  }
}

function pairsAt(first: usize, second: usize): v128 {
  return v128.load64_lane(second, v128.load64_zero(first), 1);
}

function isNullWord(start: usize, end: usize): bool {
  for (let word = 0, from = 0; word < nullWordCount; from = intAt(nullWordEnds, word++)) {
    const length = (intAt(nullWordEnds, word) - from) as usize;
    if (length === end - start && sameBytes(nullWords + from, start, length)) return true;
  }
  return false;
}

/** Makes the cells that `--null` names empty and null. */
export function clearNullWords(count: i32, starts: usize, ends: usize, valid: usize): void {
  for (let row = 0; nullWordCount > 0 && row < count; row++) {
    if (!isNullWord(text + intAt(starts, row), text + intAt(ends, row))) continue;
    setIntAt(ends, row, intAt(starts, row));
    store<u8>(valid + row, 0);
  }
}

/** A bit for each of the sixteen rows from `row` on whose validity is `value`. */
export function rowsWith(value: u8, valid: usize, row: i32, count: i32): u32 {
  return matches(v128.load(valid + row), value) & firstLanes(count - row);
}
