// The key of a number is its decimal exponent and then its significant digits, so it is exact at any length and the
// same for every spelling.
import { isDigit, LETTER_E, LOWER_CASE, MINUS, PLUS, POINT, put, ZERO } from '../bytes';
import { MAX_TAG_EXPONENT, Tag } from './key-tags';

const SIGN_BIT: u64 = (1 as u64) << 63;
/** Digits wait this far ahead of the key that is being written, which never catches up with them. */
const DIGITS_AHEAD: usize = 16;
const MAX_UINT64_DIGITS: usize = 20;
/** An exponent stops growing here, so that it cannot overflow. */
const MAX_EXPONENT: i64 = 100_000_000_000_000_000;

/** The end of the text that `writeNumberKey` last read. */
export let numberEnd: usize = 0;

/**
 * Writes the key of 0.DIGITS times ten to the `exponent`, where the first digit is not 0. Each byte holds two digits,
 * doubled, plus 1 if more follow, so the key needs no terminator.
 */
function writeDigits(start: usize, negative: bool, exponent: i64, first: usize, digitsEnd: usize): usize {
  if (first === digitsEnd) return put(start, Tag.Zero);
  let end = digitsEnd;
  while (!load<u8>(end - 1)) end--;
  store<u8>(end, 0);
  const flip: i32 = negative ? -1 : 0;
  let out = start + 1;
  let tag: i32 = Tag.Number + (exponent as i32);
  if (abs(exponent) > MAX_TAG_EXPONENT) {
    tag = exponent < 0 ? Tag.Tiny : Tag.Huge;
    store<u64>(out, bswap<u64>((exponent as u64) ^ SIGN_BIT ^ (flip as i64 as u64)));
    out += 8;
  }
  store<u8>(start, negative ? 256 - tag : tag);
  for (let at = first; at < end; at += 2) {
    const pair = (load<u8>(at) as i32) * 10 + (load<u8>(at, 1) as i32);
    out = put(out, (2 * pair + i32(at + 2 < end)) ^ flip);
  }
  return out;
}

/** Writes the key of the JSON number at `text`, and returns the key's end. */
export function writeNumberKey(out: usize, text: usize, end: usize): usize {
  const negative = load<u8>(text) === MINUS;
  const first = out + DIGITS_AHEAD;
  let next = first;
  let at = text + usize(negative);
  if (load<u8>(at) === ZERO) at++;
  for (; at < end && isDigit(load<u8>(at)); at++) next = put(next, load<u8>(at) - ZERO);
  let exponent = (next - first) as i64;
  if (at < end && load<u8>(at) === POINT) {
    for (at++; next === first && at < end && load<u8>(at) === ZERO; at++) exponent--;
    for (; at < end && isDigit(load<u8>(at)); at++) next = put(next, load<u8>(at) - ZERO);
  }
  numberEnd = at;
  if (at < end && (load<u8>(at) | LOWER_CASE) === LETTER_E) exponent += readExponent(at + 1, end);
  return writeDigits(out, negative, exponent, first, next);
}

function readExponent(start: usize, end: usize): i64 {
  const sign = load<u8>(start);
  let at = start + usize(sign === MINUS || sign === PLUS);
  let value: i64 = 0;
  for (; at < end && isDigit(load<u8>(at)); at++)
    value = min(value * 10 + (load<u8>(at) - ZERO), MAX_EXPONENT);
  numberEnd = at;
  return sign === MINUS ? -value : value;
}

/** Writes the key of an integer that has `scale` digits after the point. */
export function writeIntegerKey(out: usize, negative: bool, magnitude: u64, scale: i32): usize {
  const end = out + DIGITS_AHEAD + MAX_UINT64_DIGITS;
  let first = end;
  let long = magnitude;
  // Dividing 64 bits is several times slower than dividing 32.
  for (; long > u32.MAX_VALUE; long /= 10) store<u8>(--first, (long % 10) as u8);
  for (let short = long as u32; short; short /= 10) store<u8>(--first, short % 10);
  return writeDigits(out, negative, ((end - first) as i64) - scale, first, end);
}

/** Writes a double's bits so that they sort as it does, with one key for both zeros and one for every NaN. */
export function writeDoubleBits(out: usize, value: f64): usize {
  const bits = reinterpret<u64>(value + 0);
  const ordered = value < 0 ? ~bits : bits | SIGN_BIT;
  store<u64>(out, bswap<u64>(Number.isNaN(value) ? u64.MAX_VALUE : ordered));
  return out + 8;
}
