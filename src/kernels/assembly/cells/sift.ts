// Tests cells against constants, without a JavaScript value for each.
import { Order, Storage } from '../../cells-codes';
import { filled, intAt, MINUS, nonDigits, POINT, sameBytes, setIntAt, skipDigits, ZERO } from '../bytes';
import { countAt, floatAt, storage } from './values';

/** This many characters, and the power of ten that scales them, are exact doubles. */
const EXACT_LENGTH = 15;
const POWERS_OF_TEN = memory.data<f64>([
  1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14,
]);
const LANES_FROM_END = memory.data<i8>(
  [-16, -15, -14, -13, -12, -11, -10, -9, -8, -7, -6, -5, -4, -3, -2, -1],
  16,
);
const BY_HUNDREDS = memory.data<i16>([100, 1, 100, 1, 100, 1, 100, 1], 16);
const BY_TEN_THOUSANDS = memory.data<i16>([10000, 1, 10000, 1, 10000, 1, 10000, 1], 16);
/** Multiplying a pair of digits by this puts ten times the first plus the second in its upper byte. */
const TENS_AND_ONES = memory.data<i16>([0xa01, 0xa01, 0xa01, 0xa01, 0xa01, 0xa01, 0xa01, 0xa01], 16);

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

/** The first `count` digits of some text, as one number. The byte at `point` is passed over. */
function digitsValue(text: v128, count: u32, point: u32): f64 {
  // The digits move to the end of the vector. A negative position brings in a zero.
  const positions = i8x16.add(v128.load(LANES_FROM_END), filled(count as u8));
  const pastPoint = i8x16.gt_s(positions, filled((point - 1) as u8));
  const ones = i8x16.swizzle(i8x16.sub(text, filled(ZERO)), i8x16.sub(positions, pastPoint));
  const twos = i16x8.shr_u(i16x8.mul(ones, v128.load(TENS_AND_ONES)), 8);
  const fours = i32x4.dot_i16x8_s(twos, v128.load(BY_HUNDREDS));
  const eights = i32x4.dot_i16x8_s(i16x8.narrow_i32x4_s(fours, fours), v128.load(BY_TEN_THOUSANDS));
  return ((i32x4.extract_lane(eights, 0) as i64) * 100_000_000 + i32x4.extract_lane(eights, 1)) as f64;
}

/** The same for JSON numbers. Returns 0 if one has an exponent, or if its first digits do not decide. */
export function siftDigits(bytes: usize, starts: usize, ends: usize, count: i32, start: usize): usize {
  let out = start;
  for (let at = 0; at < count; at++) {
    const row = picked ? intAt(picked, at) : at;
    if (valid) if (!load<u8>(valid + row)) continue;
    const negative = load<u8>(bytes + intAt(starts, row)) === MINUS;
    const first = bytes + intAt(starts, row) + usize(negative);
    const end = bytes + intAt(ends, row);
    const length = min((end - first) as u32, EXACT_LENGTH);
    const text = v128.load(first);
    const others = nonDigits(text) & ((1 << length) - 1);
    const point = ctz(others | (1 << length));
    if (others & (others - 1)) return 0;
    if (others) if (load<u8>(first + point) !== POINT) return 0;

    const digits = length - u32(others !== 0);
    const scale = load<f64>(POWERS_OF_TEN + ((digits - point) << 3));
    const size = digitsValue(text, digits, point) / scale;
    const value = reinterpret<f64>(reinterpret<u64>(size) | (u64(negative) << 63));
    if (first + length < end) {
      if (!others || skipDigits(first + length) < end || abs(value - limit) * scale < 2) return 0;
    }
    out = keep(out, row, value);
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
 * own. Both have a validity.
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
): void {
  for (let row = 0; row < count; row++) {
    const pick = intAt(picks, row);
    if (pick < 0) continue;
    setIntAt(starts, row, intAt(otherStarts, pick) + shift);
    setIntAt(ends, row, intAt(otherEnds, pick) + shift);
    store<u8>(validAt + row, load<u8>(otherValid + pick));
  }
}
