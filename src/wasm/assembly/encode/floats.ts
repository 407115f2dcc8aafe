// Spells a float as Python does.
import { filled, LETTER_E, MINUS, matches, PLUS, POINT, put, ZERO } from '../bytes';
import { sixteenDigits, writeFraction, writePadded, writeShort } from './digits';
import { approximateDigits, decimalExponent, exactDigits } from './shortest';

// Python writes an exponent for a number with more whole digits, or more zeros after the point, than these.
const MAX_WHOLE_DIGITS = 16;
const MAX_LEADING_ZEROS = 3;

const FRACTION_BITS: u64 = (1 << 52) - 1;
const TWO_TO_THE_52: f64 = 4503599627370496;
// `writeMillionths` takes numbers from 0.0001, the least that has no exponent, up to those with eight whole digits.
const MIN_MILLIONTHS: u64 = 100;
const MAX_MILLIONTHS: u64 = 100_000_000_000_000;
const EXPONENT_MASK: u64 = 0x7ff;
/** A double is its 53-bit significand times two to the power of its exponent field, less this. */
const EXPONENT_BIAS = 1075;
const ALL_LANES: u32 = 0xffff;
const MAX_DIGITS = 17;
const SIXTEEN_DIGITS: u64 = 1_000_000_000_000_000;
const LANES = memory.data<u8>([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15], 16);

/** Writes a finite value of a format that has `precision` bits, and whose least value is two to the `minExponent`. */
export function writeFloat(start: usize, value: f64, precision: i32, minExponent: i32): usize {
  const bits = reinterpret<u64>(value);
  store<u8>(start, MINUS);
  const out = start + ((bits >> 63) as usize);
  if (!(bits << 1)) return put(put(put(out, ZERO), POINT), ZERO);

  const biased = ((bits >> 52) & EXPONENT_MASK) as i32;
  const doubleExponent = max(biased, 1) - EXPONENT_BIAS;
  const exponent = max(doubleExponent + 53 - precision, minExponent);
  const significand = ((bits & FRACTION_BITS) | (u64(biased > 0) << 52)) >> (exponent - doubleExponent);
  // At a power of two the float below is half as far away as the one above.
  const isAsymmetric = significand === (1 as u64) << (precision - 1) && exponent > minExponent;
  let tens = decimalExponent(exponent, isAsymmetric);
  let digits =
    significand > (1 as u64) << (precision - 1) ? approximateDigits(significand, exponent, tens) : 0;
  if (!digits) digits = exactDigits(significand, exponent, tens, isAsymmetric);

  // A double has sixteen or seventeen digits by now, unless it is subnormal.
  if (digits < SIXTEEN_DIGITS) {
    for (; digits < 1_000_000_000; tens -= 8) digits *= 100_000_000;
    for (; digits < SIXTEEN_DIGITS; tens -= 2) digits *= 100;
  }
  const isShort = digits < 10 * SIXTEEN_DIGITS;
  return writeDecimal(out, select(digits * 10, digits, isShort), MAX_DIGITS + tens - i32(isShort));
}

/**
 * A fast path for numbers with at most six decimals, such as prices. No two decimals of 15 digits are the same double,
 * so one that reads back as the value is the shortest, once its trailing zeros are dropped. Returns 0 for other values.
 */
export function writeMillionths(start: usize, value: f64): usize {
  // Adding 2^52 rounds to a whole number and leaves it in the low bits.
  const shifted = abs(value) * 1e6 + TWO_TO_THE_52;
  const millionths = reinterpret<u64>(shifted) - reinterpret<u64>(TWO_TO_THE_52);
  if (millionths - MIN_MILLIONTHS >= MAX_MILLIONTHS - MIN_MILLIONTHS) return 0;
  if ((shifted - TWO_TO_THE_52) / 1e6 !== abs(value)) return 0;
  const whole = (millionths / 1_000_000) as u32;
  store<u8>(start, MINUS);
  const point = writeShort(start + ((reinterpret<u64>(value) >> 63) as usize), whole);
  return writeFraction(put(point, POINT), ((millionths as u32) - whole * 1_000_000) * 100);
}

/** Writes seventeen digits without their trailing zeros. `point` is how many of them come before the point. */
function writeDecimal(start: usize, all: u64, point: i32): usize {
  const front = all / 1_000_000_000;
  const back = (all - front * 1_000_000_000) as u32;
  const digits = sixteenDigits(front as u32, back / 10);
  const last = back % 10;
  const count = select(MAX_DIGITS, 32 - clz(matches(digits, 0) ^ ALL_LANES), last);

  if (point <= 0 && -point <= MAX_LEADING_ZEROS) {
    v128.store(start, filled(ZERO));
    store<u8>(start + 1, POINT);
    const first = start + 2 - point;
    v128.store(first, v128.or(digits, filled(ZERO)));
    store<u8>(first + 16, ZERO + last);
    return first + count;
  }

  const isPlain = ((point - 1) as u32) < (MAX_WHOLE_DIGITS as u32);
  const whole = select(point, 1, isPlain);
  const fraction = i8x16.swizzle(digits, i8x16.add(v128.load(LANES), filled(whole as u8)));
  v128.store(start, v128.or(digits, filled(ZERO)));
  store<u8>(start + whole, POINT);
  v128.store(start + whole + 1, v128.or(fraction, filled(ZERO)));
  store<u8>(start + MAX_DIGITS, ZERO + last);
  if (isPlain) return start + 1 + max(count, whole + 1);

  const out = put(put(start + count + usize(count > 1), LETTER_E), point > 0 ? PLUS : MINUS);
  const exponent = abs(point - 1);
  return writePadded(out, exponent, exponent > 99 ? 3 : 2);
}
