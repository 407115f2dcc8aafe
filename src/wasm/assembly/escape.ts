import { BACKSLASH, LETTER_U, put, SPACE, ZERO } from './bytes';

/** The letter that escapes each of `\b \t \n \f \r`, indexed by character code. Other codes have 0. */
const SHORT_ESCAPES = memory.data<u8>([0, 0, 0, 0, 0, 0, 0, 0, 0x62, 0x74, 0x6e, 0, 0x66, 0x72, 0]);
const PAST_SHORT_ESCAPES: u32 = 14;
const LETTER_A: u32 = 0x61;

/** Writes a quote, a backslash, a control character or a lone surrogate, escaped as `JSON.stringify` does. */
export function writeEscape(start: usize, code: u32): usize {
  let out = put(start, BACKSLASH);
  const short: u32 = load<u8>(SHORT_ESCAPES + min(code, PAST_SHORT_ESCAPES));
  // A printable character, which here is a quote or a backslash, is its own letter.
  const letter = select<u32>(code, short, code - SPACE < 0x80 - SPACE);
  if (letter) return put(out, letter);
  out = put(out, LETTER_U);
  for (let shift = 12; shift >= 0; shift -= 4) {
    const nibble = (code >> shift) & 15;
    out = put(out, nibble < 10 ? nibble + ZERO : nibble - 10 + LETTER_A);
  }
  return out;
}
