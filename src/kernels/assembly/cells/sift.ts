// Tests cells against constants, without a JavaScript value for each.
import { Order, Storage } from '../../cells-codes';
import { filled, intAt, MINUS, nonDigits, POINT, sameBytes, setIntAt, skipDigits, ZERO } from '../bytes';
import { countAt, floatAt, storage } from './values';

/** No two numbers of this many characters are the same double. */
const EXACT_LENGTH: u32 = 15;

let limit: f64 = 0;
let passing = 0;
let valid: usize = 0;
let picked: usize = 0;

/** `orders` are the `Order` bits that pass. `validAt` is 0 if no row is null, and `rows` is 0 for all of them. */
export function useTest(constant: f64, orders: i32, validAt: usize, rows: usize): void {
  limit = constant;
  passing = orders;
  valid = validAt;
  picked = rows;
}

/** Every row is written and only one that passes is counted, which spares a branch that cannot be predicted. */
function keep(out: usize, row: i32, value: f64): usize {
  // NaN is above all else.
  const order = Order.Greater >> (i32(value <= limit) + i32(value < limit));
  store<i32>(out, row);
  return out + (usize((order & passing) !== 0) << 2);
}

/** Lists the rows that pass among `count` of the column of `useValues`, and returns the end of the list. */
export function siftValues(count: i32, start: usize): usize {
  let out = start;
  for (let at = 0; at < count; at++) {
    const row = picked ? intAt(picked, at) : at;
    if (valid) if (!load<u8>(valid + row)) continue;
    if (storage >= Storage.Float32) out = keep(out, row, floatAt(row));
    else
      out = keep(out, row, storage === Storage.Uint64 ? (countAt(row) as u64 as f64) : (countAt(row) as f64));
  }
  return out;
}

/** The position of the point, or of the end, among the first `length` characters. -1 for an exponent. */
function wholeDigits(first: usize, length: u32): i32 {
  const others = nonDigits(v128.load(first)) & ((1 << length) - 1);
  if (!others) return length;
  if (others & (others - 1)) return -1;
  return load<u8>(first + ctz(others)) === POINT ? ctz(others) : -1;
}

/**
 * The same for JSON numbers, which are compared as text. At `size` are sixteen characters of the constant without its
 * sign, and sixteen of a double just below that. Returns 0 if a number has an exponent, or is longer and starts like
 * one of those, since it may round to the constant.
 */
export function siftDigits(
  bytes: usize,
  starts: usize,
  ends: usize,
  count: i32,
  size: usize,
  start: usize,
): usize {
  const wanted = v128.load(size);
  const wantedWhole = wholeDigits(size, EXACT_LENGTH);
  const wantedValues = i8x16.bitmask(i8x16.gt_s(wanted, filled(ZERO)));
  // The orders of size that pass, for a number without a minus and then for one with.
  const flipped = (passing & Order.Equal) | ((passing & Order.Less) << 2) | (passing >> 2);
  const ifAllAbove = passing & Order.Greater ? 7 : 0;
  const ifAllBelow = passing & Order.Less ? 7 : 0;
  const passingSizes = (limit < 0 ? ifAllAbove : passing) | ((limit > 0 ? ifAllBelow : flipped) << 3);
  const rows = picked;
  const validity = valid;
  let out = start;
  for (let at = 0; at < count; at++) {
    const row = rows ? intAt(rows, at) : at;
    if (validity) if (!load<u8>(validity + row)) continue;
    const negative = i32(load<u8>(bytes + intAt(starts, row)) === MINUS);
    const first = bytes + intAt(starts, row) + negative;
    const fullLength = (bytes + intAt(ends, row) - first) as u32;
    const length = min(fullLength, EXACT_LENGTH);
    const whole = wholeDigits(first, length);
    if (whole < 0) return 0;
    const inText = (1 << length) - 1;
    const above = i8x16.bitmask(i8x16.gt_s(v128.load(first), wanted)) & inText;
    const below = (i8x16.bitmask(i8x16.lt_s(v128.load(first), wanted)) & inText) | (wantedValues & ~inText);
    if (fullLength > EXACT_LENGTH) {
      if (sameBytes(first, size, EXACT_LENGTH) || sameBytes(first, size + 16, EXACT_LENGTH)) return 0;
      if (skipDigits(first + EXACT_LENGTH) < first + fullLength) return 0;
    }
    // More whole digits decide, and among as many the first character that differs.
    const excess = 64 * (whole - wantedWhole) + ctz(below) - ctz(above);
    store<i32>(out, row);
    out += ((passingSizes >> (3 * negative + i32(excess >= 0) + i32(excess > 0))) & 1) << 2;
  }
  return out;
}

/** Writes `position` into `found` at each row whose bytes are those of `text`. */
export function findText(
  bytes: usize,
  starts: usize,
  ends: usize,
  validAt: usize,
  count: i32,
  text: usize,
  length: i32,
  position: i32,
  found: usize,
): void {
  for (let row = 0; row < count; row++) {
    if (intAt(ends, row) - intAt(starts, row) !== length) continue;
    if (validAt) if (!load<u8>(validAt + row)) continue;
    if (sameBytes(bytes + intAt(starts, row), text, length)) setIntAt(found, row, position);
  }
}

/**
 * Points each row whose pick is not -1 at that one of some other cells, whose bytes are `shift` further on than its
 * own. Both have a validity. Returns the bytes that the rows then have in all.
 */
export function repoint(
  picks: usize,
  count: i32,
  starts: usize,
  ends: usize,
  validAt: usize,
  shift: i32,
  otherStarts: usize,
  otherEnds: usize,
  otherValid: usize,
): f64 {
  let total: i64 = 0;
  for (let row = 0; row < count; row++) {
    const pick = intAt(picks, row);
    if (pick >= 0) {
      setIntAt(starts, row, intAt(otherStarts, pick) + shift);
      setIntAt(ends, row, intAt(otherEnds, pick) + shift);
      store<u8>(validAt + row, load<u8>(otherValid + pick));
    }
    total += max(intAt(ends, row) - intAt(starts, row), 0);
  }
  return total as f64;
}
