// Each function checks one piece of JSON and returns its end, or 0 after recording the error. The text ends with
// a zero byte, which is valid nowhere, so no loop has to test for the end.
import { Capacity, Kind, Stop } from '../../json-codes';
import {
  BACKSLASH,
  CLOSE_BRACE,
  CLOSE_BRACKET,
  COLON,
  COMMA,
  CR,
  fitsInt64,
  intAt,
  isDigit,
  jsonSpecials,
  LETTER_E,
  LETTER_U,
  LF,
  LOWER_CASE,
  MINUS,
  matches,
  OPEN_BRACE,
  OPEN_BRACKET,
  PLUS,
  POINT,
  QUOTE,
  SPACE,
  setIntAt,
  skipDigits,
  TAB,
  WORD_FALS,
  WORD_NULL,
  WORD_TRUE,
  ZERO,
} from '../bytes';
import { CAPITAL_I, CAPITAL_N, hexValue, LETTER_A, normalize, SLASH } from './normalize';

/** `NaN` and `Infinity` as little-endian integers. */
const WORD_NAN: u32 = 0x4e614e;
const THREE_BYTES: u32 = 0xffffff;
const WORD_INFINITY: u64 = 0x7974696e69666e49;
/** `b`, `f`, `n`, `r` and `t`, as bits counted from `a`. */
const ESCAPE_LETTERS: u32 = 0xa2022;

/** An object with more keys than this is left for the caller to check for repeats. */
const CHECKED_KEYS = 256;
const KEY_HASHES = memory.data(Capacity.Depth * CHECKED_KEYS * 4, 16);

export let stop = Stop.Full;
export let stopAt: usize = 0;
/** The `Kind` bits above `Any` that were met since the caller last cleared them. */
export let noticed = 0;
export let lines = 0;
/** Free memory for rewritten text. */
export let scratch: usize = 0;

export function begin(scratchAt: usize): void {
  scratch = scratchAt;
  lines = 0;
}

export function clearNoticed(): void {
  noticed = 0;
}

export function fail(reason: Stop, at: usize): usize {
  stop = reason;
  stopAt = at;
  return 0;
}

export function skipBlanks(start: usize): usize {
  return load<u8>(start) > SPACE ? start : skipSomeBlanks(start);
}

function skipSomeBlanks(start: usize): usize {
  let at = start;
  for (let byte = load<u8>(at); byte <= SPACE; byte = load<u8>(at)) {
    if (byte === LF) lines++;
    else if (byte !== SPACE && byte !== CR && byte !== TAB) break;
    // The spaces that follow, such as a line's indentation, are skipped in one step.
    at += 1 + ctz(~matches(v128.load(at, 1), SPACE));
  }
  noticed |= Kind.Unnormalized;
  return at;
}

function skipString(start: usize): usize {
  let at = start + 1;
  while (true) {
    const specials = jsonSpecials(v128.load(at));
    if (!specials) {
      at += 16;
      continue;
    }
    at += ctz(specials);
    if (load<u8>(at) === QUOTE) return at + 1;
    at = skipEscape(at);
    if (!at) return 0;
  }
}

function skipEscape(start: usize): usize {
  if (load<u8>(start) !== BACKSLASH) return fail(Stop.ExpectedQuote, start);
  const letter: u32 = load<u8>(start, 1);
  if (letter === QUOTE || letter === BACKSLASH) return start + 2;
  if (letter - LETTER_A < 26 && (ESCAPE_LETTERS >> (letter - LETTER_A)) & 1) return start + 2;
  noticed |= Kind.Unnormalized;
  if (letter === SLASH) return start + 2;
  if (letter !== LETTER_U) return fail(Stop.ExpectedEscape, start + 1);
  for (let at = start + 2; at < start + 6; at++) {
    if (hexValue(load<u8>(at)) > 15) return fail(Stop.ExpectedEscape, at);
  }
  return start + 6;
}

/** The kind of the value that `skipValue` last skipped. */
export let kind = Kind.Null;

function skipNumber(start: usize, first: usize): usize {
  let at = load<u8>(first) === ZERO ? first + 1 : skipDigits(first);
  kind = at - first < 19 || fitsInt64(first, at - first, first > start) ? Kind.Whole : Kind.LongWhole;
  if (load<u8>(at) === POINT) {
    if (!isDigit(load<u8>(++at))) return fail(Stop.ExpectedDigit, at);
    at = skipDigits(at);
    kind = Kind.Fraction;
  }
  if ((load<u8>(at) | LOWER_CASE) !== LETTER_E) return at;
  at += load<u8>(at, 1) === PLUS || load<u8>(at, 1) === MINUS ? 2 : 1;
  kind = Kind.Fraction;
  return isDigit(load<u8>(at)) ? skipDigits(at) : fail(Stop.ExpectedDigit, at);
}

export function skipValue(start: usize, depth: i32): usize {
  const head = load<u8>(start);
  if (head === QUOTE) {
    kind = Kind.String;
    return skipString(start);
  }
  const first = start + usize(head === MINUS);
  return isDigit(load<u8>(first)) ? skipNumber(start, first) : skipOther(start, depth);
}

function skipOther(start: usize, depth: i32): usize {
  const head = load<u8>(start);
  const word = load<u32>(start);
  kind = Kind.Boolean;
  if (word === WORD_TRUE) return start + 4;
  if (word === WORD_FALS && load<u8>(start, 4) === LETTER_E) return start + 5;
  if (head === OPEN_BRACKET || head === OPEN_BRACE) {
    if (depth >= Capacity.Depth) return fail(Stop.TooDeep, start);
    const end = head === OPEN_BRACKET ? skipArray(start, depth) : skipObject(start, depth);
    kind = head === OPEN_BRACKET ? Kind.Array : Kind.Object;
    return end;
  }
  kind = Kind.Null;
  if (word === WORD_NULL) return start + 4;
  noticed |= Kind.Unnormalized;
  if (head === CAPITAL_N && (word & THREE_BYTES) === WORD_NAN) return start + 3;
  const unsigned = start + usize(head === MINUS);
  if (load<u8>(unsigned) !== CAPITAL_I || load<u64>(unsigned) !== WORD_INFINITY)
    return fail(Stop.ExpectedValue, start);
  noticed |= Kind.Infinite;
  return unsigned + 8;
}

function skipArray(start: usize, depth: i32): usize {
  let at = skipBlanks(start + 1);
  if (load<u8>(at) === CLOSE_BRACKET) return at + 1;
  while (true) {
    at = skipValue(at, depth + 1);
    if (!at) return 0;
    at = skipBlanks(at);
    if (load<u8>(at) === CLOSE_BRACKET) return at + 1;
    if (load<u8>(at) !== COMMA) return fail(Stop.ExpectedCommaOrBracket, at);
    at = skipBlanks(at + 1);
  }
}

export function skipKey(start: usize): usize {
  return load<u8>(start) === QUOTE ? skipString(start) : fail(Stop.ExpectedKey, start);
}

/** Goes from the end of a key to the start of its value. */
export function skipColon(start: usize): usize {
  const at = skipBlanks(start);
  return load<u8>(at) === COLON ? skipBlanks(at + 1) : fail(Stop.ExpectedColon, at);
}

function skipObject(start: usize, depth: i32): usize {
  const hashes = KEY_HASHES + depth * CHECKED_KEYS * 4;
  // A Bloom filter indexed by the top six bits of each hash. Only a key whose bit is already set can be a repeat.
  let seen: u64 = 0;
  let at = skipBlanks(start + 1);
  if (load<u8>(at) === CLOSE_BRACE) return at + 1;
  let keys = 0;
  while (true) {
    const before = noticed;
    noticed = 0;
    const keyEnd = skipKey(at);
    if (!keyEnd) return 0;
    const hash = noticed ? hashOf(scratch, normalize(at, keyEnd, scratch)) : hashOf(at, keyEnd);
    noticed |= before;
    if (keys < CHECKED_KEYS) {
      const bit = (1 as u64) << (hash >> 26);
      for (let other = seen & bit ? keys - 1 : -1; other >= 0; other--) {
        if (intAt(hashes, other) === (hash as i32)) noticed |= Kind.MayRepeatKey;
      }
      seen |= bit;
      setIntAt(hashes, keys++, hash);
    } else noticed |= Kind.MayRepeatKey;

    at = skipColon(keyEnd);
    if (at) at = skipValue(at, depth + 1);
    if (!at) return 0;
    at = skipBlanks(at);
    if (load<u8>(at) === CLOSE_BRACE) return at + 1;
    if (load<u8>(at) !== COMMA) return fail(Stop.ExpectedCommaOrBrace, at);
    at = skipBlanks(at + 1);
  }
}

const GOLDEN_RATIO: u64 = 0x9e3779b97f4a7c15;

export function hashOf(start: usize, end: usize): u32 {
  let hash: u64 = 0;
  let at = start;
  for (; end - at > 8; at += 8) hash = rotl<u64>((hash ^ load<u64>(at)) * GOLDEN_RATIO, 32);
  // The shift drops the bytes that lie beyond the end.
  const tail = load<u64>(at) << (((8 - (end - at)) as u64) << 3);
  return ((rotl<u64>((hash ^ tail) * GOLDEN_RATIO, 32) * GOLDEN_RATIO) >> 32) as u32;
}
