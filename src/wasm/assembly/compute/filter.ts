// Tests cells against constants, without a JavaScript value for each.
import { Order, Storage } from '../../cells-codes';
import { filled, firstLanes, intAt, MINUS, sameBytes, setIntAt, skipDigits, ZERO } from '../bytes';
import { countAt, floatAt, storage } from '../values';
import { cellLength, cellStart, isNull, valid } from './cells';

/** Two different numbers of up to this many characters are never the same double. */
const EXACT_LENGTH: u32 = 15;
/** It is more than any difference of two positions in a mask, so that the count of whole digits decides first. */
const WHOLE_DIGIT_WEIGHT = 64;

let constant: f64 = 0;
let passing = 0;
let validity: usize = 0;
let selection: usize = 0;

/** `orders` are the `Order` bits that pass. `validAt` is 0 if no row is null, and `rows` is 0 to test every row. */
export function useComparison(value: f64, orders: i32, validAt: usize, rows: usize): void {
  constant = value;
  passing = orders;
  validity = validAt;
  selection = rows;
}

/** The row is always written, and the output advances only if it passes. That avoids a branch that is unpredictable. */
function appendIfPasses(out: usize, row: i32, value: f64): usize {
  // Both comparisons are false for NaN, which makes it greater than any constant, as in Spark.
  const order = Order.Greater >> (i32(value <= constant) + i32(value < constant));
  store<i32>(out, row);
  return out + (usize((order & passing) !== 0) << 2);
}

/** Tests `count` rows of the current values. Lists those that pass, and returns the end of the list. */
export function filterValues(count: i32, start: usize): usize {
  let out = start;
  for (let at = 0; at < count; at++) {
    const row = selection ? intAt(selection, at) : at;
    if (validity) if (!load<u8>(validity + row)) continue;
    if (storage >= Storage.Float32) out = appendIfPasses(out, row, floatAt(row));
    else
      out = appendIfPasses(
        out,
        row,
        storage === Storage.Uint64 ? (countAt(row) as u64 as f64) : (countAt(row) as f64),
      );
  }
  return out;
}

/**
 * How far the output advances for a number: 4 bytes if it passes, else 0. The index is 0, 1 or 2 as its magnitude is
 * below, equal to or above the constant's, plus 4 if it has a minus sign.
 */
const ADVANCES = memory.data(8);

function fillAdvances(): void {
  for (let index = 0; index < 3; index++) {
    store<u8>(ADVANCES + index, passing & (constant < 0 ? Order.Greater : Order.Less << index) ? 4 : 0);
    store<u8>(ADVANCES + index, passing & (constant > 0 ? Order.Less : Order.Greater >> index) ? 4 : 0, 4);
  }
}

/** The count of digits before the point. `inText` is the mask of the number's characters. */
function wholeDigits(characters: v128, inText: u32): i32 {
  const points = i8x16.bitmask(i8x16.lt_s(characters, filled(ZERO)));
  return ctz(points | ~inText);
}

/** Whether the first characters of a long number are enough to compare it with the constant. */
function prefixDecides(first: usize, length: u32, digits: usize): bool {
  if (sameBytes(first, digits, EXACT_LENGTH) || sameBytes(first, digits + 16, EXACT_LENGTH)) return false;
  return skipDigits(first + EXACT_LENGTH) >= first + length;
}

/**
 * Like `filterValues`, but for JSON numbers, which it compares as text. `digits` holds sixteen characters of the
 * constant's magnitude, and then sixteen of a double just below that. Returns 0 if a number has an exponent, or if it is
 * long and starts like one of those two, because it may then round to the constant.
 */
export function filterDigits(
  bytes: usize,
  starts: usize,
  ends: usize,
  count: i32,
  digits: usize,
  start: usize,
): usize {
  const wanted = v128.load(digits);
  const wantedWhole = wholeDigits(wanted, firstLanes(EXACT_LENGTH));
  const wantedNonZero = i8x16.bitmask(i8x16.gt_s(wanted, filled(ZERO)));
  const rows = selection;
  const validAt = validity;
  let out = start;
  fillAdvances();
  for (let at = 0; at < count; at++) {
    const row = rows ? intAt(rows, at) : at;
    if (validAt) if (!load<u8>(validAt + row)) continue;
    const negative = i32(load<u8>(bytes + intAt(starts, row)) === MINUS);
    const first = bytes + intAt(starts, row) + negative;
    let length = (bytes + intAt(ends, row) - first) as u32;
    if (length > EXACT_LENGTH) {
      if (!prefixDecides(first, length, digits)) return 0;
      length = EXACT_LENGTH;
    }
    const inText = (1 << length) - 1;
    const characters = v128.load(first);
    const letters = i8x16.bitmask(i8x16.gt_s(characters, filled(ZERO + 9))) & inText;
    if (letters) return 0;
    const above = i8x16.bitmask(i8x16.gt_s(characters, wanted)) & inText;
    // Past its end the number counts as zeros, which are below any other digit of the constant.
    const below = (i8x16.bitmask(i8x16.lt_s(characters, wanted)) & inText) | (wantedNonZero & ~inText);
    // The number with more whole digits is larger. With as many, the first character that differs decides.
    const order =
      WHOLE_DIGIT_WEIGHT * (wholeDigits(characters, inText) - wantedWhole) + ctz(below) - ctz(above);
    store<i32>(out, row);
    out += load<u8>(ADVANCES + 4 * negative + i32(order >= 0) + i32(order > 0));
  }
  return out;
}

/** Writes `position` into `found` for each current cell whose bytes are those of `text`. */
export function findText(count: i32, text: usize, length: usize, position: i32, found: usize): void {
  for (let row = 0; row < count; row++) {
    if (cellLength(row) !== length) continue;
    if (isNull(valid, row)) continue;
    if (sameBytes(cellStart(row), text, length)) setIntAt(found, row, position);
  }
}

/** Makes the range of each row whose pick is not -1 cover that one of the current cells. Ranges count from `base`. */
export function replaceRanges(
  picks: usize,
  count: i32,
  base: usize,
  starts: usize,
  ends: usize,
  validAt: usize,
): void {
  for (let row = 0; row < count; row++) {
    const pick = intAt(picks, row);
    if (pick < 0) continue;
    const start = cellStart(pick) - base;
    setIntAt(starts, row, start as i32);
    setIntAt(ends, row, (start + cellLength(pick)) as i32);
    store<u8>(validAt + row, u8(!isNull(valid, pick)));
  }
}
