// Skips one value of any size, a window at a time. It only counts brackets, because any value that is used is
// validated when it is scanned.
import {
  BACKSLASH,
  CLOSE_BRACE,
  CLOSE_BRACKET,
  COMMA,
  LF,
  LOWER_CASE,
  matches,
  OPEN_BRACE,
  QUOTE,
  SPACE,
} from '../bytes';

/** Set in a mask of 16 lanes, it makes a search stop at the last lane if nothing matches earlier. */
const LAST_LANE: u32 = 1 << 15;

let depth = 0;
let deepest = 0;
let inString = false;
let escaped = false;
let stringBytes = 0;
let lines = 0;

export function beginSkip(): void {
  depth = 0;
  deepest = 0;
  inString = false;
  escaped = false;
  stringBytes = 0;
  lines = 0;
}

export function skippedLines(): i32 {
  return lines;
}

export function skippedDepth(): i32 {
  return deepest;
}

/** The length so far of the string that the window ended in. */
export function openStringBytes(): i32 {
  return inString ? stringBytes : 0;
}

/** The end of the value, or 0 if it goes on past `end`. */
export function skip(start: usize, end: usize): usize {
  for (let at = start; at < end; at++) {
    if (inString && !escaped) {
      const vector = v128.load(at);
      const plain = min(
        ctz(matches(vector, QUOTE) | matches(vector, BACKSLASH) | LAST_LANE) as usize,
        end - at - 1,
      );
      at += plain;
      stringBytes += (plain as i32) + 1;
    }
    const byte = load<u8>(at);
    if (escaped) escaped = false;
    else if (inString) {
      escaped = byte === BACKSLASH;
      inString = byte !== QUOTE;
      if (!inString && !depth) return at + 1;
    } else if (byte === QUOTE) {
      inString = true;
      stringBytes = 0;
    } else if (!depth && (byte <= SPACE || byte === COMMA || byte === CLOSE_BRACE || byte === CLOSE_BRACKET))
      return at;
    // In ASCII, `[` and `{` differ only in the lower-case bit, and so do `]` and `}`.
    else if ((byte | LOWER_CASE) === OPEN_BRACE) deepest = max(deepest, ++depth);
    else if ((byte | LOWER_CASE) === CLOSE_BRACE && !--depth) return at + 1;
    else lines += i32(byte === LF);
  }
  return 0;
}
