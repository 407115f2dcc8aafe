import { BACKSLASH, LETTER_U, put, SPACE, ZERO } from './bytes';

/** The letters of `\b \t \n \f \r`, from 0x08 on. 0x0b has none. */
const SHORT_ESCAPES = memory.data<u8>([0x62, 0x74, 0x6e, 0, 0x66, 0x72]);
const FIRST_SHORT: u32 = 0x08;
const LETTER_A: u32 = 0x61;

/** A quote, a backslash, a control character or half a surrogate pair, spelled as `JSON.stringify` does. */
export function writeEscape(start: usize, code: u32): usize {
  let out = put(start, BACKSLASH);
  if (code >= SPACE && code < 0x80) return put(out, code);
  const letter: u32 = code - FIRST_SHORT < 6 ? load<u8>(SHORT_ESCAPES + code - FIRST_SHORT) : 0;
  if (letter) return put(out, letter);
  out = put(out, LETTER_U);
  for (let shift = 12; shift >= 0; shift -= 4) {
    const nibble = (code >> shift) & 15;
    out = put(out, nibble < 10 ? nibble + ZERO : nibble - 10 + LETTER_A);
  }
  return out;
}
