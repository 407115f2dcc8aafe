// Decodes the escapes of database dumps and of Markdown. Each function writes one byte to `out`, and returns how many
// bytes at `at` it stood for.
import { BACKSLASH, CR, isDigit, LF, LOWER_CASE, TAB, ZERO } from '../bytes';

export const AMPERSAND: u8 = 0x26;
export const LESS_THAN: u8 = 0x3c;
const GREATER_THAN: u8 = 0x3e;
const SEMICOLON: u8 = 0x3b;

// Each is the little-endian load of the text that it is named after.
const LINE_BREAK_TAG: u32 = 0x3e72623c;
const LESS_THAN_ENTITY: u32 = 0x3b746c26;
const GREATER_THAN_ENTITY: u32 = 0x3b746726;
const AMPERSAND_ENTITY_NAME: u32 = 0x3b706d61;
const NUMERIC_ENTITY_START: u16 = 0x2326;

/** A backslash and what follows it, as PostgreSQL's COPY and MySQL's INTO OUTFILE write them. */
export function decodeDumpEscape(at: usize, out: usize): usize {
  store<u8>(out, escapedByte(load<u8>(at, 1)));
  return 2;
}

function escapedByte(letter: u8): u8 {
  switch (letter) {
    case 0x30: // \0
      return 0;
    case 0x5a: // \Z
      return 0x1a;
    case 0x62: // \b
      return 0x08;
    case 0x66: // \f
      return 0x0c;
    case 0x6e: // \n
      return LF;
    case 0x72: // \r
      return CR;
    case 0x74: // \t
      return TAB;
    case 0x76: // \v
      return 0x0b;
    default:
      return letter;
  }
}

/** A backslash before punctuation, `<br>`, or the entity of an ASCII character. Any other byte stands for itself. */
export function decodeMarkdown(at: usize, out: usize): usize {
  const four = load<u32>(at);
  if (load<u8>(at) === BACKSLASH && isPunctuation(load<u8>(at, 1))) return decoded(out, load<u8>(at, 1), 2);
  if (four === LINE_BREAK_TAG) return decoded(out, LF, 4);
  if (four === LESS_THAN_ENTITY) return decoded(out, LESS_THAN, 4);
  if (four === GREATER_THAN_ENTITY) return decoded(out, GREATER_THAN, 4);
  if (load<u8>(at) === AMPERSAND && load<u32>(at, 1) === AMPERSAND_ENTITY_NAME)
    return decoded(out, AMPERSAND, 5);
  if (load<u16>(at) === NUMERIC_ENTITY_START) {
    let end = at + 2;
    let code = 0;
    for (; end < at + 5 && isDigit(load<u8>(end)); end++) code = code * 10 + (load<u8>(end) - ZERO);
    if (code > 0 && code < 0x80 && load<u8>(end) === SEMICOLON) return decoded(out, code as u8, end + 1 - at);
  }
  return decoded(out, load<u8>(at), 1);
}

function decoded(out: usize, byte: u8, length: usize): usize {
  store<u8>(out, byte);
  return length;
}

function isPunctuation(byte: u32): bool {
  const isLetter = (byte | LOWER_CASE) - 0x61 < 26;
  return byte > 0x20 && byte < 0x7f && !isLetter && !isDigit(byte);
}
