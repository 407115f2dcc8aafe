// Turns cells into keys: byte strings that compare as the values do, and of which none is a prefix of another.
import { Storage } from '../../cells-codes';
import { NullKey } from '../../compute-codes';
import {
  BACKSLASH,
  CLOSE_BRACE,
  CLOSE_BRACKET,
  copy,
  escapedByte,
  filled,
  intAt,
  isDigit,
  LETTER_F,
  LETTER_N,
  LETTER_T,
  LETTER_U,
  LOWER_CASE,
  MINUS,
  matches,
  OPEN_BRACE,
  OPEN_BRACKET,
  put,
  QUOTE,
  setIntAt,
  ZERO,
} from '../bytes';
import { countAt, floatAt, storage } from '../values';
import { bytes, cellLength, cellStart, ends, isNull, starts, valid } from './cells';
import { Tag } from './key-tags';
import { numberEnd, writeDoubleBits, writeIntegerKey, writeNumberKey } from './number-keys';

const CAPITAL_I: u8 = 0x49;
const CAPITAL_N: u8 = 0x4e;
const LETTER_A: u8 = 0x61;

let count = 0;
let offsets: usize = 0;
let first: usize = 0;
let nullKey = 0;
/** The end of the JSON string that `writeStringKey` last read. */
let stringEnd: usize = 0;

/** Says where the next column's keys and their offsets go. Each function that writes them returns their end. */
export function useKeys(rows: i32, offsetsAt: usize, out: usize, nullByte: i32): void {
  count = rows;
  offsets = offsetsAt;
  first = out;
  nullKey = nullByte;
  setIntAt(offsets, 0, 0);
}

function endKey(row: i32, out: usize): void {
  setIntAt(offsets, row + 1, (out - first) as i32);
}

/** A 0 ends the key of a text, so the bytes 0 and 1 within it become 1 1 and 1 2. */
function putTextByte(out: usize, byte: u32): usize {
  return byte > 1 ? put(out, byte) : put(put(out, 1), byte + 1);
}

function writeBytesKey(start: usize, text: usize, end: usize): usize {
  let out = put(start, Tag.Text);
  for (let at = text; at < end; ) {
    const vector = v128.load(at);
    v128.store(out, vector);
    const escaped = i8x16.bitmask(i8x16.le_u(vector, filled(1)));
    const plain = min(ctz(escaped | (1 << 16)) as usize, end - at);
    at += plain;
    out += plain;
    if (plain < 16 && at < end) out = putTextByte(out, load<u8>(at++));
  }
  return put(out, 0);
}

/** Writes the character of the four hexadecimal digits at `digits` as UTF-8. */
function putCodeUnit(out: usize, digits: usize): usize {
  let code: u32 = 0;
  for (let at = digits; at < digits + 4; at++) {
    const digit: u32 = load<u8>(at);
    code = (code << 4) | (isDigit(digit) ? digit - ZERO : (digit | LOWER_CASE) - LETTER_A + 10);
  }
  if (code < 0x80) return putTextByte(out, code);
  const last = 0x80 | (code & 0x3f);
  if (code < 0x800) return put(put(out, 0xc0 | (code >> 6)), last);
  return put(put(put(out, 0xe0 | (code >> 12)), 0x80 | ((code >> 6) & 0x3f)), last);
}

/** Writes the key that `writeBytesKey` would for the text of a JSON string. `text` is just after its opening quote. */
function writeStringKey(start: usize, text: usize): usize {
  let out = put(start, Tag.Text);
  let at = text;
  while (true) {
    const vector = v128.load(at);
    v128.store(out, vector);
    const plain = ctz(matches(vector, QUOTE) | matches(vector, BACKSLASH) | (1 << 16));
    at += plain;
    out += plain;
    if (plain === 16) continue;
    if (load<u8>(at) === QUOTE) break;
    const letter = load<u8>(at, 1);
    out = letter === LETTER_U ? putCodeUnit(out, at + 2) : put(out, escapedByte(letter));
    at += letter === LETTER_U ? 6 : 2;
  }
  stringEnd = at + 1;
  return put(out, 0);
}

/** Returns 0 at an object, unless the members of objects are known to be sorted. */
function writeJsonKey(start: usize, text: usize, end: usize, hasSortedObjects: bool): usize {
  let out = start;
  for (let at = text; at < end; ) {
    const byte = load<u8>(at);
    if (isDigit(byte) || (byte === MINUS && load<u8>(at, 1) !== CAPITAL_I)) {
      out = writeNumberKey(out, at, end);
      at = numberEnd;
    } else if (byte === QUOTE) {
      out = writeStringKey(out, at + 1);
      at = stringEnd;
    } else {
      if (byte === OPEN_BRACE && !hasSortedObjects) return 0;
      const tag = tagOf(byte);
      if (tag) out = put(out, tag);
      at += tokenLength(byte);
    }
  }
  return out;
}

/** The tag of the word or bracket that starts with this byte, or 0 for a separator. The words include NaN and Infinity. */
function tagOf(byte: u8): i32 {
  if (byte === LETTER_T) return Tag.True;
  if (byte === LETTER_F) return Tag.False;
  if (byte === LETTER_N) return NullKey.Nested;
  if (byte === OPEN_BRACKET) return Tag.Array;
  if (byte === OPEN_BRACE) return Tag.Object;
  if (byte === CLOSE_BRACKET || byte === CLOSE_BRACE) return Tag.End;
  if (byte === CAPITAL_N) return Tag.NotANumber;
  if (byte === CAPITAL_I) return Tag.Infinite;
  return byte === MINUS ? 256 - Tag.Infinite : 0;
}

function tokenLength(byte: u8): usize {
  if (byte === LETTER_T || byte === LETTER_N) return 4;
  if (byte === LETTER_F) return 5;
  if (byte === CAPITAL_N) return 3;
  if (byte === CAPITAL_I) return 8;
  return byte === MINUS ? 9 : 1;
}

export function bytesKeys(): usize {
  let out = first;
  for (let row = 0; row < count; row++) {
    const text = cellStart(row);
    out = isNull(valid, row) ? put(out, nullKey) : writeBytesKey(out, text, text + cellLength(row));
    endKey(row, out);
  }
  return out;
}

/** Returns 0 if a cell has an object whose members may be out of order. */
export function jsonKeys(hasSortedObjects: bool): usize {
  let out = first;
  for (let row = 0; row < count; row++) {
    const text = cellStart(row);
    if (isNull(valid, row) || load<u8>(text) === LETTER_N) out = put(out, nullKey);
    else if (isDigit(load<u8>(text))) out = writeNumberKey(out, text, text + cellLength(row));
    else out = writeJsonKey(out, text, text + cellLength(row), hasSortedObjects);
    if (!out) return 0;
    endKey(row, out);
  }
  return out;
}

/** Each current cell is the keys of a list's items, or of a struct's fields. */
export function arrayKeys(): usize {
  let out = first;
  for (let row = 0; row < count; row++) {
    if (isNull(valid, row)) out = put(out, nullKey);
    else out = put(copy(put(out, Tag.Array), cellStart(row), cellLength(row)), Tag.End);
    endKey(row, out);
  }
  return out;
}

export function booleanKeys(validity: usize): usize {
  let out = first;
  for (let row = 0; row < count; row++) {
    out = put(out, isNull(validity, row) ? nullKey : Tag.False + i32(countAt(row) !== 0));
    endKey(row, out);
  }
  return out;
}

export function integerKeys(validity: usize, scale: i32): usize {
  let out = first;
  for (let row = 0; row < count; row++) {
    if (isNull(validity, row)) out = put(out, nullKey);
    else {
      const value = countAt(row);
      const negative = value < 0 && storage !== Storage.Uint64;
      out = writeIntegerKey(out, negative, (negative ? -value : value) as u64, scale);
    }
    endKey(row, out);
  }
  return out;
}

/**
 * A float's key is its bits and then the key of its rounding error, which is zero unless the float was read from text.
 * With `hasErrors`, the current cells are those errors, as JSON numbers.
 */
export function floatKeys(validity: usize, hasErrors: bool): usize {
  let out = first;
  for (let row = 0; row < count; row++) {
    if (isNull(validity, row)) out = put(out, nullKey);
    else {
      out = writeDoubleBits(put(out, Tag.Number), floatAt(row));
      if (hasErrors) out = writeNumberKey(out, bytes + intAt(starts, row), bytes + intAt(ends, row));
      else out = put(out, Tag.Zero);
    }
    endKey(row, out);
  }
  return out;
}

/** Reverses the order of keys by flipping every bit. */
export function invertKeys(start: usize, end: usize): void {
  for (let at = start; at < end; at += 16) v128.store(at, v128.not(v128.load(at)));
}
