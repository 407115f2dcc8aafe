// Helpers that work on sixteen bytes at a time. Comparing two vectors gives a mask with a bit for each byte. The first
// byte is the lowest bit, so `ctz` of a mask is the position of the first match, and `mask & (mask - 1)` removes it.

const BACKSPACE: u8 = 0x08;
export const TAB: u8 = 0x09;
export const LF: u8 = 0x0a;
const FORM_FEED: u8 = 0x0c;
export const CR: u8 = 0x0d;
export const SPACE: u8 = 0x20;
export const QUOTE: u8 = 0x22;
export const PLUS: u8 = 0x2b;
export const COMMA: u8 = 0x2c;
export const MINUS: u8 = 0x2d;
export const POINT: u8 = 0x2e;
export const ZERO: u8 = 0x30;
export const COLON: u8 = 0x3a;
export const OPEN_BRACKET: u8 = 0x5b;
export const BACKSLASH: u8 = 0x5c;
export const CLOSE_BRACKET: u8 = 0x5d;
const LETTER_B: u8 = 0x62;
export const LETTER_E: u8 = 0x65;
export const LETTER_F: u8 = 0x66;
export const LETTER_N: u8 = 0x6e;
const LETTER_R: u8 = 0x72;
export const LETTER_T: u8 = 0x74;
export const LETTER_U: u8 = 0x75;
export const OPEN_BRACE: u8 = 0x7b;
export const CLOSE_BRACE: u8 = 0x7d;

/** Setting this bit turns an ASCII capital into its small letter. */
export const LOWER_CASE: u8 = 0x20;

// Four letters, as one little-endian load sees them.
export const WORD_NULL: u32 = 0x6c6c756e;
export const WORD_TRUE: u32 = 0x65757274;
export const WORD_FALS: u32 = 0x736c6166;

/** Exported because JavaScript's own `fill` writes to shared memory a byte at a time. */
export function fill(address: usize, byte: u8, length: usize): void {
  memory.fill(address, byte, length);
}

export function intAt(array: usize, index: i32): i32 {
  return load<i32>(array + ((index as usize) << 2));
}

export function setIntAt(array: usize, index: i32, value: i32): void {
  store<i32>(array + ((index as usize) << 2), value);
}

export function put(out: usize, byte: u32): usize {
  store<u8>(out, byte);
  return out + 1;
}

export function isDigit(byte: u32): bool {
  return byte - ZERO < 10;
}

const FILLED = memory.data(256 * 16, 16);
for (let byte = 0; byte < 256; byte++) v128.store(FILLED + (byte << 4), i8x16.splat(byte as u8));

/** A vector of sixteen copies of this byte. Node 20 rebuilds a constant vector at each use, so one load from a table is quicker. */
export function filled(byte: u8): v128 {
  return v128.load(FILLED + ((byte as usize) << 4));
}

export function matches(vector: v128, byte: u8): u32 {
  return i8x16.bitmask(i8x16.eq(vector, filled(byte)));
}

/** Joins the masks of four consecutive vectors. */
export function joinMasks(first: u32, second: u32, third: u32, fourth: u32): u64 {
  return ((first | (second << 16)) as u64) | (((third | (fourth << 16)) as u64) << 32);
}

/** A bit for each of the 64 bytes at `at` that equals the bytes of `wanted`. */
export function find(at: usize, wanted: v128): u64 {
  return joinMasks(
    i8x16.bitmask(i8x16.eq(v128.load(at), wanted)),
    i8x16.bitmask(i8x16.eq(v128.load(at, 16), wanted)),
    i8x16.bitmask(i8x16.eq(v128.load(at, 32), wanted)),
    i8x16.bitmask(i8x16.eq(v128.load(at, 48), wanted)),
  );
}

/** The mask of the first `count` of 64 bytes. */
export function firstBits(count: usize): u64 {
  return count < 64 ? ((1 as u64) << count) - 1 : u64.MAX_VALUE;
}

/** The mask of the first `count` of a vector's sixteen bytes. */
export function firstLanes(count: i32): u32 {
  return (1 << min(count, 16)) - 1;
}

export function nonDigits(vector: v128): u32 {
  // Adding 0x46 moves the ten digits, and nothing else, to the top of the signed range.
  return i8x16.bitmask(i8x16.lt_s(i8x16.add(vector, filled(0x46)), filled(0x76)));
}

/** Quotes, backslashes and control characters: the bytes that a JSON string cannot hold as they are. */
export function jsonSpecials(vector: v128): u32 {
  // Flipping bit 1 turns the quote into 0x20 and keeps the controls below it, and flipping bit 7 moves all of
  // those to the bottom of the signed range, so one comparison finds them.
  const quotesAndControls = i8x16.lt_s(v128.xor(vector, filled(0x82)), filled(0xa1));
  return i8x16.bitmask(v128.or(quotesAndControls, i8x16.eq(vector, filled(BACKSLASH))));
}

export function copy64(out: usize, from: usize): void {
  v128.store(out, v128.load(from));
  v128.store(out, v128.load(from, 16), 16);
  v128.store(out, v128.load(from, 32), 32);
  v128.store(out, v128.load(from, 48), 48);
}

/** Returns the end of the copy. It may write up to 16 bytes past that. */
export function copy(out: usize, from: usize, length: usize): usize {
  v128.store(out, v128.load(from));
  for (let done: usize = 16; done < length; done += 16) v128.store(out + done, v128.load(from + done));
  return out + length;
}

/** A bit for each of the sixteen bytes at `a` that differs from the one at `b`. */
export function differences(a: usize, b: usize): u32 {
  return i8x16.bitmask(i8x16.eq(v128.load(a), v128.load(b))) ^ 0xffff;
}

export function sameBytes(a: usize, b: usize, length: usize): bool {
  for (let done: usize = 0; done < length; done += 16) {
    const different = differences(a + done, b + done);
    if (different) return done + ctz(different) >= length;
  }
  return true;
}

export function skipDigits(start: usize): usize {
  let at = start;
  let others = nonDigits(v128.load(at));
  while (!others) {
    at += 16;
    others = nonDigits(v128.load(at));
  }
  return at + ctz(others);
}

/** Whether these digits, which have no leading zero, make a signed 64-bit integer. */
export function fitsInt64(digits: usize, count: usize, negative: bool): bool {
  if (count !== 19) return count < 19;
  let value: u64 = 0;
  for (let at: usize = 0; at < count; at++) value = value * 10 + (load<u8>(digits + at) - ZERO);
  return value <= (i64.MAX_VALUE as u64) + u64(negative);
}

/** The byte that a backslash and this letter stand for in JSON. */
export function escapedByte(letter: u8): u8 {
  if (letter === LETTER_N) return LF;
  if (letter === LETTER_R) return CR;
  if (letter === LETTER_T) return TAB;
  if (letter === LETTER_B) return BACKSPACE;
  return letter === LETTER_F ? FORM_FEED : letter;
}
