// Lays out compact JSON as `JSON.stringify` would. The text may arrive in pieces that end anywhere.
import {
  BACKSLASH,
  CLOSE_BRACE,
  COLON,
  COMMA,
  filled,
  LF,
  LOWER_CASE,
  matches,
  OPEN_BRACE,
  put,
  QUOTE,
  SPACE,
} from '../bytes';

/** Set in a mask of 16 lanes, it makes a search stop at the last lane if nothing matches earlier. */
const LAST_LANE: u32 = 1 << 15;

let margin: usize = 0;
let inString = false;
let isEscaped = false;
let afterOpener = false;
let reached: usize = 0;

/** Where the last `indent` stopped reading. */
export function indentedTo(): usize {
  return reached;
}

function breakLine(out: usize): usize {
  store<u8>(out, LF);
  for (let done: usize = 0; done < margin; done += 16) v128.store(out + done, filled(SPACE), 1);
  return out + 1 + margin;
}

/** Goes on until the text ends or the output passes `limit`. Returns the end of the output. */
export function indent(start: usize, end: usize, width: usize, outStart: usize, limit: usize): usize {
  let at = start;
  let out = outStart;
  while (at < end) {
    if (out >= limit) break;
    if (inString) {
      const text = v128.load(at);
      v128.store(out, text);
      const stops = isEscaped ? 1 : matches(text, QUOTE) | matches(text, BACKSLASH);
      const length = min<usize>(ctz(stops | LAST_LANE) + 1, end - at);
      at += length;
      out += length;
      inString = isEscaped || load<u8>(at - 1) !== QUOTE;
      isEscaped = !isEscaped && load<u8>(at - 1) === BACKSLASH;
      continue;
    }
    const byte = load<u8>(at++);
    // In ASCII, `]` and `}` differ only in the lower-case bit, and so do `[` and `{`.
    if ((byte | LOWER_CASE) === CLOSE_BRACE) {
      margin -= width;
      if (!afterOpener) out = breakLine(out);
    } else if (afterOpener) out = breakLine(out);
    out = put(out, byte);
    afterOpener = (byte | LOWER_CASE) === OPEN_BRACE;
    if (afterOpener) margin += width;
    else if (byte === QUOTE) inString = true;
    else if (byte === COMMA) out = breakLine(out);
    else if (byte === COLON) out = put(out, SPACE);
  }
  reached = at;
  return out;
}
