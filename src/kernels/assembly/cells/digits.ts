const ASCII_ZEROS: u64 = 0x3030303030303030;
const EIGHT_DIGITS: u64 = 100_000_000;

/**
 * The eight digits of a number below 1e8, a byte each, the first in the lowest. Each step splits every lane of
 * the word in two at once: 4+4 digits, 2+2, 1+1. The multiplications and shifts divide by 100 and by 10.
 */
function spreadDigits(value: u32): u64 {
  const fours = ((value / 10000) as u64) | (((value % 10000) as u64) << 32);
  const hundreds = ((fours * 10486) >> 20) & 0x0000007f0000007f;
  const twos = hundreds | ((fours - hundreds * 100) << 16);
  const tens = ((twos * 103) >> 10) & 0x000f000f000f000f;
  return tens | ((twos - tens * 10) << 8);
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

function writeShort(out: usize, value: u32): usize {
  const digits = spreadDigits(value);
  const leadingZeros = ctz(digits | ((1 as u64) << 56)) >> 3;
  store<u64>(out, (digits | ASCII_ZEROS) >> (leadingZeros << 3));
  return out + 8 - (leadingZeros as usize);
}

export function writeUnsigned(start: usize, value: u64): usize {
  if (value < EIGHT_DIGITS) return writeShort(start, value as u32);
  const high = overHundredMillion(value);
  const top = overHundredMillion(high);
  const out = top
    ? writePadded(writeShort(start, top as u32), (high - top * EIGHT_DIGITS) as u32, 8)
    : writeShort(start, high as u32);
  return writePadded(out, (value - high * EIGHT_DIGITS) as u32, 8);
}

/** Node 20 does not turn a 64-bit division by a constant into a multiplication. */
function overHundredMillion(value: u64): u64 {
  return multiplyHigh(value, 0xabcc77118461cefd) >> 26;
}

/** The upper half of a 128-bit product. */
export function multiplyHigh(a: u64, b: u64): u64 {
  const aLow = a & 0xffffffff;
  const bLow = b & 0xffffffff;
  const middle = (a >> 32) * bLow + ((aLow * bLow) >> 32);
  return (a >> 32) * (b >> 32) + (middle >> 32) + ((aLow * (b >> 32) + (middle & 0xffffffff)) >> 32);
}
