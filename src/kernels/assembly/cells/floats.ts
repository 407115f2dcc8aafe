// The shortest decimal that reads back as the same float, by Raffaello Giulietti's Schubfach method: scale the
// float and the two ends of its rounding interval by one power of ten, then pick among four candidates.
import { Power } from '../../cells-codes';
import { copy, LETTER_E, MINUS, matches, PLUS, POINT, put, ZERO } from '../bytes';
import { multiplyHigh, writeFraction, writePadded, writeUnsigned } from './digits';

const POWERS = memory.data((Power.Most - Power.Least + 1) * 16, 16);
const DIGITS = memory.data(64, 16);

// Logarithms as fixed-point multipliers: log10(2) and log10(4/3) times 2^22, log2(10) times 2^19.
const LOG10_OF_2 = 1262611;
const LOG10_OF_FOUR_THIRDS = 524031;
const LOG2_OF_10 = 1741647;

// Python writes an exponent outside this range of places for the point.
const MOST_WHOLE_DIGITS = 16;
const MOST_LEADING_ZEROS = 3;

/** The caller fills it with the top 128 bits of each power of ten, rounded up, the low word first. */
export function powersOfTen(): usize {
  return POWERS;
}

/** The top 64 bits of the product, the last one set if anything was cut off. */
function scale(power: usize, factor: u64): u64 {
  const high = load<u64>(power, 8);
  const carried = multiplyHigh(load<u64>(power), factor);
  const middle = high * factor + carried;
  return (multiplyHigh(high, factor) + u64(middle < carried)) | u64(middle > 1);
}

/** A finite value of a format with `precision` bits, whose smallest step is two to the `leastExponent`. */
export function writeFloat(start: usize, value: f64, precision: i32, leastExponent: i32): usize {
  const bits = reinterpret<u64>(value);
  const out = bits >> 63 ? put(start, MINUS) : start;
  if (value === 0) return put(put(put(out, ZERO), POINT), ZERO);

  // Prices and measurements have few decimals. No two decimals of 15 digits are the same double, so one that
  // reads back is the shortest, once its zeros are gone.
  const millionths = nearest(abs(value) * 1e6);
  if (precision === 53 && millionths < 1e15 && millionths >= 100 && millionths / 1e6 === abs(value)) {
    return writeMillionths(out, abs(value), millionths);
  }

  const biased = ((bits >> 52) & 0x7ff) as i32;
  const doubleExponent = max(biased, 1) - 1075;
  const exponent = max(doubleExponent + 53 - precision, leastExponent);
  const significand = ((bits & 0xfffffffffffff) | (u64(biased > 0) << 52)) >> (exponent - doubleExponent);
  // At a power of two the float below is half as far away as the one above.
  const lopsided = significand === (1 as u64) << (precision - 1) && exponent > leastExponent;

  const tens = (exponent * LOG10_OF_2 - (lopsided ? LOG10_OF_FOUR_THIRDS : 0)) >> 22;
  const shift = exponent + ((-tens * LOG2_OF_10) >> 19) + 1;
  const power = POWERS + ((-tens - Power.Least) << 4);
  // In quarters of a unit. A tie reads back as the even neighbour, so an odd float excludes both ends.
  const odd = significand & 1;
  const exact = scale(power, (4 * significand) << shift);
  const lowest = scale(power, (4 * significand - 2 + u64(lopsided)) << shift) + odd;
  const highest = scale(power, (4 * significand + 2) << shift) - odd;

  const below = exact >> 2;
  const coarse = multiplyHigh(below, 0xcccccccccccccccd) >> 3;
  const coarseAboveFits = 40 * coarse + 40 <= highest;
  const takesCoarse = i32(coarse > 0) & (i32(lowest <= 40 * coarse) ^ i32(coarseAboveFits));
  const aboveFits = 4 * below + 4 <= highest;
  const aboveIsNearer = exact + (below & 1) > 4 * below + 2;
  const fine = below + u64(select(aboveFits, aboveIsNearer, i32(lowest <= 4 * below) ^ i32(aboveFits)));
  // Which candidate wins is as good as random, so it is selected and not branched on.
  return writeDecimal(out, select(10 * (coarse + u64(coarseAboveFits)), fine, takesCoarse), tens);
}

function writeMillionths(start: usize, value: f64, millionths: f64): usize {
  const whole = floor(value);
  const point = put(writeUnsigned(start, whole as i64), POINT);
  return writeFraction(point, ((millionths - whole * 1e6) as i32) * 100);
}

function writeDecimal(start: usize, digits: u64, tens: i32): usize {
  const written = (writeUnsigned(DIGITS, digits) - DIGITS) as i32;
  v128.store(DIGITS + written, i8x16.splat(ZERO));
  const zeros = matches(v128.load(DIGITS), ZERO) | (matches(v128.load(DIGITS, 16), ZERO) << 16);
  const count = 32 - clz(~zeros & ((1 << written) - 1));
  const point = written + tens;

  if (point > 0 && point <= MOST_WHOLE_DIGITS) {
    return copy(put(copy(start, DIGITS, point), POINT), DIGITS + point, max(count - point, 1));
  }
  if (point <= 0 && -point <= MOST_LEADING_ZEROS) {
    v128.store(start, i8x16.splat(ZERO));
    store<u8>(start + 1, POINT);
    return copy(start + 2 - point, DIGITS, count);
  }
  let out = put(start, load<u8>(DIGITS));
  if (count > 1) out = copy(put(out, POINT), DIGITS + 1, count - 1);
  out = put(put(out, LETTER_E), point > 0 ? PLUS : MINUS);
  const exponent = abs(point - 1);
  return writePadded(out, exponent, exponent > 99 ? 3 : 2);
}
