// Tests cells against constants, without a JavaScript value for each.
import { Order, Storage } from '../../cells-codes';
import { filled, firstLanes, intAt, MINUS, sameBytes, setIntAt, skipDigits, ZERO } from '../bytes';
import { countAt, floatAt, storage } from '../values';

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
export function filterValues(count: i32, start: usize): usize {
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

/** For a number without a minus and then for one with: 4 if it passes by being smaller in size, as large, or larger. */
const STEPS = memory.data(8);

function findSteps(): void {
  for (let size = 0; size < 3; size++) {
    store<u8>(STEPS + size, passing & (limit < 0 ? Order.Greater : Order.Less << size) ? 4 : 0);
    store<u8>(STEPS + size, passing & (limit > 0 ? Order.Less : Order.Greater >> size) ? 4 : 0, 4);
  }
}

/** The position of the point, or of the end. `inText` is the mask of the number's characters. */
function wholeDigits(characters: v128, inText: u32): i32 {
  return ctz(i8x16.bitmask(i8x16.lt_s(characters, filled(ZERO))) | ~inText);
}

/** Whether the start of a long number settles how it stands to the constant. */
function startDecides(first: usize, length: u32, size: usize): bool {
  if (sameBytes(first, size, EXACT_LENGTH) || sameBytes(first, size + 16, EXACT_LENGTH)) return false;
  return skipDigits(first + EXACT_LENGTH) >= first + length;
}

/**
 * The same for JSON numbers, which are compared as text. At `size` are sixteen characters of the constant without its
 * sign, and sixteen of a double just below that. Returns 0 if a number has an exponent, or is longer and starts like
 * one of those, since it may round to the constant.
 */
export function filterDigits(
  bytes: usize,
  starts: usize,
  ends: usize,
  count: i32,
  size: usize,
  start: usize,
): usize {
  const wanted = v128.load(size);
  const wantedWhole = wholeDigits(wanted, firstLanes(EXACT_LENGTH));
  const wantedValues = i8x16.bitmask(i8x16.gt_s(wanted, filled(ZERO)));
  const rows = picked;
  const validity = valid;
  let out = start;
  findSteps();
  for (let at = 0; at < count; at++) {
    const row = rows ? intAt(rows, at) : at;
    if (validity) if (!load<u8>(validity + row)) continue;
    const negative = i32(load<u8>(bytes + intAt(starts, row)) === MINUS);
    const first = bytes + intAt(starts, row) + negative;
    let length = (bytes + intAt(ends, row) - first) as u32;
    if (length > EXACT_LENGTH) {
      if (!startDecides(first, length, size)) return 0;
      length = EXACT_LENGTH;
    }
    const inText = (1 << length) - 1;
    const characters = v128.load(first);
    if (i8x16.bitmask(i8x16.gt_s(characters, filled(ZERO + 9))) & inText) return 0;
    const above = i8x16.bitmask(i8x16.gt_s(characters, wanted)) & inText;
    const below = (i8x16.bitmask(i8x16.lt_s(characters, wanted)) & inText) | (wantedValues & ~inText);
    // More whole digits decide, and among as many the first character that differs.
    const excess = 64 * (wholeDigits(characters, inText) - wantedWhole) + ctz(below) - ctz(above);
    store<i32>(out, row);
    out += load<u8>(STEPS + 4 * negative + i32(excess >= 0) + i32(excess > 0));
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
