const ASCII_ZEROS: u64 = 0x3030303030303030;
export const EIGHT_DIGITS: u64 = 100_000_000;
// These keep the quotient in each 32-bit lane, and in each 16-bit lane, of a word.
const HUNDREDS_MASK: u64 = 0x0000007f0000007f;
const TENS_MASK: u64 = 0x000f000f000f000f;
/** With this bit set, the last of eight digits never counts as a leading zero. */
const LAST_DIGIT_BIT: u64 = 1 << 56;

function splitFours(value: u32): u64 {
  const high = value / 10000;
  return (high as u64) | (((value - high * 10000) as u64) << 32);
}

/**
 * The eight digits of a number below 1e8, one in each byte, with the first in the lowest byte. Each step splits every
 * lane of the word in two: 4+4 digits, then 2+2, then 1+1. Multiplying by 10486 and shifting by 20 divides by 100, and
 * multiplying by 103 and shifting by 10 divides by 10.
 */
function spreadDigits(value: u32): u64 {
  const fours = splitFours(value);
  const hundreds = ((fours * 10486) >> 20) & HUNDREDS_MASK;
  const twos = hundreds | ((fours - hundreds * 100) << 16);
  const tens = ((twos * 103) >> 10) & TENS_MASK;
  return tens | ((twos - tens * 10) << 8);
}

const PER_HUNDRED = memory.data<i32>([10486, 10486, 10486, 10486], 16);
const PER_TEN = memory.data<i16>([103, 103, 103, 103, 103, 103, 103, 103], 16);
// These are 1 - (100 << 16) and 1 - (10 << 8). Adding a quotient times one of them to the shifted value puts the
// quotient in the lower half of the lane, and leaves the remainder in the upper half.
const SPLIT_HUNDREDS = memory.data<i32>([-6553599, -6553599, -6553599, -6553599], 16);
const SPLIT_TENS = memory.data<i16>([-2559, -2559, -2559, -2559, -2559, -2559, -2559, -2559], 16);

/** The same as `spreadDigits`, for two numbers at once. */
export function sixteenDigits(front: u32, back: u32): v128 {
  const fours = i64x2(splitFours(front), splitFours(back));
  const hundreds = i32x4.shr_u(i32x4.dot_i16x8_s(fours, v128.load(PER_HUNDRED)), 20);
  const twos = i32x4.add(i32x4.shl(fours, 16), i32x4.mul(hundreds, v128.load(SPLIT_HUNDREDS)));
  const tens = i16x8.shr_u(i16x8.mul(twos, v128.load(PER_TEN)), 10);
  return i16x8.add(i16x8.shl(twos, 8), i16x8.mul(tens, v128.load(SPLIT_TENS)));
}

/** The digits of 00 to 99. */
export const PAIRS = memory.data(200, 2);
for (let pair = 0; pair < 100; pair++) store<u16>(PAIRS + 2 * pair, (spreadDigits(pair) | ASCII_ZEROS) >> 48);

/** The two digits of a number below 100. */
export function writePair(out: usize, value: u32): usize {
  store<u16>(out, load<u16>(PAIRS + (value << 1)));
  return out + 2;
}

/** The last `width` digits, at most eight, with zeros in front. */
export function writePadded(out: usize, value: u32, width: i32): usize {
  store<u64>(out, (spreadDigits(value) | ASCII_ZEROS) >> ((8 - width) << 3));
  return out + width;
}

/** Eight digits after a point, without the zeros at their end, but at least one. */
export function writeFraction(out: usize, value: u32): usize {
  const digits = spreadDigits(value);
  store<u64>(out, digits | ASCII_ZEROS);
  return out + 8 - ((clz(digits | 1) >> 3) as usize);
}

/** A number below 1e8. */
export function writeShort(out: usize, value: u32): usize {
  const digits = spreadDigits(value);
  const leadingZeros = ctz(digits | LAST_DIGIT_BIT) >> 3;
  store<u64>(out, (digits | ASCII_ZEROS) >> (leadingZeros << 3));
  return out + 8 - (leadingZeros as usize);
}

export function writeUnsigned(start: usize, value: u64): usize {
  return value < EIGHT_DIGITS ? writeShort(start, value as u32) : writeLong(start, value);
}

function writeLong(start: usize, value: u64): usize {
  const high = value / EIGHT_DIGITS;
  const top: u64 = high < EIGHT_DIGITS ? 0 : high / EIGHT_DIGITS;
  const out = top
    ? writePadded(writeShort(start, top as u32), (high - top * EIGHT_DIGITS) as u32, 8)
    : writeShort(start, high as u32);
  return writePadded(out, (value - high * EIGHT_DIGITS) as u32, 8);
}

/** The upper half of a 128-bit product. */
export function multiplyHigh(a: u64, b: u64): u64 {
  const aLow = a & 0xffffffff;
  const bLow = b & 0xffffffff;
  const middle = (a >> 32) * bLow + ((aLow * bLow) >> 32);
  return (a >> 32) * (b >> 32) + (middle >> 32) + ((aLow * (b >> 32) + (middle & 0xffffffff)) >> 32);
}
