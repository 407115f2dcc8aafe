// White space around cells. It is the same set as JavaScript's `trim` removes, which csv-parse uses too.
import { CR, LF, SPACE, TAB } from '../bytes';

const NO_BREAK_SPACE: u16 = 0xa0c2;
const FIRST_NON_ASCII: u8 = 0x80;

export function mayBePadding(byte: u8): bool {
  return byte <= SPACE || byte >= FIRST_NON_ASCII;
}

/** The end of the white space from `start` on. It stops at a line end and at the byte `stop`. */
export function skipPadding(start: usize, stop: i32): usize {
  let at = start;
  while (true) {
    const byte = load<u8>(at);
    if (!mayBePadding(byte) || byte === stop) return at;
    const length = spaceLength(at);
    if (!length) return at;
    at += length;
  }
}

/** The end of the text from `start` to `end` without the white space that it ends in. */
export function withoutPadding(start: usize, end: usize): usize {
  let at = end;
  while (at > start) {
    if (!mayBePadding(load<u8>(at - 1))) break;
    if (spaceLength(at - 1) === 1) at -= 1;
    else if (at - start >= 2 && spaceLength(at - 2) === 2) at -= 2;
    else if (at - start >= 3 && spaceLength(at - 3) === 3) at -= 3;
    else break;
  }
  return at;
}

/** The length in UTF-8 of the white space character at `at`, or 0 if another character is there. */
function spaceLength(at: usize): usize {
  const byte: u32 = load<u8>(at);
  if (byte <= SPACE) return usize(byte === SPACE || (byte >= TAB && byte < CR && byte !== LF));
  if (load<u16>(at) === NO_BREAK_SPACE) return 2;
  if ((byte & 0xf0) !== 0xe0) return 0;
  const code = ((byte & 0x0f) << 12) | (((load<u8>(at, 1) as u32) & 0x3f) << 6) | (load<u8>(at, 2) & 0x3f);
  return isWideSpace(code) ? 3 : 0;
}

function isWideSpace(code: u32): bool {
  if (code >= 0x2000 && code <= 0x200a) return true;
  if (code === 0x2028 || code === 0x2029 || code === 0x202f || code === 0x205f) return true;
  return code === 0x1680 || code === 0x3000 || code === 0xfeff;
}
