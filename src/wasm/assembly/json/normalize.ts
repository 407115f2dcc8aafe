// Rewrites valid JSON with no blanks and the fewest escapes, so that equal strings are equal bytes.
import {
  BACKSLASH,
  isDigit,
  jsonSpecials,
  LETTER_U,
  LOWER_CASE,
  MINUS,
  put,
  QUOTE,
  SPACE,
  WORD_NULL,
  ZERO,
} from '../bytes';
import { writeEscape } from '../escape';

export const LETTER_A: u32 = 0x61;
/** The upper six bits of the first and the second code unit of a surrogate pair. */
const HIGH_SURROGATE: u32 = 0xd800 >> 10;
const LOW_SURROGATE: u32 = 0xdc00 >> 10;
/** Set above a mask of 16 lanes, it makes `ctz` give 16 if no lane matches. */
const PAST_LAST_LANE: u32 = 1 << 16;

export const CAPITAL_I: u8 = 0x49;
export const CAPITAL_N: u8 = 0x4e;
export const SLASH: u8 = 0x2f;

/** Returns 16 for a byte that is not a hexadecimal digit. */
export function hexValue(byte: u32): u32 {
  if (isDigit(byte)) return byte - ZERO;
  const letter = (byte | LOWER_CASE) - LETTER_A;
  return letter < 6 ? letter + 10 : 16;
}

function codeUnitAt(escaped: usize): u32 {
  let unit: u32 = 0;
  for (let at = escaped + 2; at < escaped + 6; at++) unit = (unit << 4) | hexValue(load<u8>(at));
  return unit;
}

function writeCodePoint(start: usize, code: u32): usize {
  const isSurrogate = code >> 10 === HIGH_SURROGATE || code >> 10 === LOW_SURROGATE;
  if (code < SPACE || code === QUOTE || code === BACKSLASH || isSurrogate) return writeEscape(start, code);
  if (code < 0x80) return put(start, code);
  const following = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  // UTF-8's first byte starts with a one for each byte of the sequence, and each later byte holds six bits.
  let out = put(start, (0xff80 >> following) | (code >> (6 * following)));
  for (let shift = 6 * following - 6; shift >= 0; shift -= 6) out = put(out, 0x80 | ((code >> shift) & 0x3f));
  return out;
}

/** Returns the end of the rewritten text, which is at most a third longer. */
export function normalize(start: usize, end: usize, to: usize): usize {
  let out = to;
  let at = start;
  while (at < end) {
    const byte = load<u8>(at++);
    if (byte === QUOTE) {
      out = put(out, QUOTE);
      while (true) {
        const vector = v128.load(at);
        v128.store(out, vector);
        const plain = ctz(jsonSpecials(vector) | PAST_LAST_LANE) as usize;
        at += plain;
        out += plain;
        if (plain === 16) continue;
        if (load<u8>(at) === QUOTE) break;
        const letter = load<u8>(at, 1);
        if (letter !== LETTER_U) {
          out = put(letter === SLASH ? out : put(out, BACKSLASH), letter);
          at += 2;
          continue;
        }
        let code = codeUnitAt(at);
        at += 6;
        const escapeFollows = load<u8>(at) === BACKSLASH && load<u8>(at, 1) === LETTER_U;
        if (code >> 10 === HIGH_SURROGATE && escapeFollows && codeUnitAt(at) >> 10 === LOW_SURROGATE) {
          code = 0x10000 + ((code & 0x3ff) << 10) + (codeUnitAt(at) & 0x3ff);
          at += 6;
        }
        out = writeCodePoint(out, code);
      }
      out = put(out, load<u8>(at++));
    } else if (byte === CAPITAL_N || byte === CAPITAL_I) {
      // `NaN`, `Infinity` and `-Infinity` become null. A minus has been copied already, so it is taken back.
      if (load<u8>(at - 2) === MINUS && at - 2 >= start) out--;
      store<u32>(out, WORD_NULL);
      out += 4;
      at += byte === CAPITAL_N ? 2 : 7;
    } else if (byte > SPACE) out = put(out, byte);
  }
  return out;
}
