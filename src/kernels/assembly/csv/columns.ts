import { CellClass, ProfileField, Reading, RowField } from '../../csv-codes';
import {
  COMMA,
  intAt,
  isDigit,
  LETTER_E,
  LOWER_CASE,
  MINUS,
  matches,
  POINT,
  put,
  sameBytes,
  setIntAt,
  ZERO,
} from '../bytes';
import { classify } from './classify';
import { cellEnds, quote, rowAt, text } from './grid';

const LETTER_T: u8 = 0x74;
const LETTER_F: u8 = 0x66;

// The words of `--null`: their bytes, and where each ends.
let nullWords: usize = 0;
let nullWordEnds: usize = 0;
let nullWordCount = 0;

/** Where cells go that must be rewritten. It lies after the text, so that one view covers both. */
let spare: usize = 0;

export function useNullWords(bytes: usize, ends: usize, count: i32): void {
  nullWords = bytes;
  nullWordEnds = ends;
  nullWordCount = count;
}

export function useSpare(address: usize): void {
  spare = address;
}

export function spareEnd(): usize {
  return spare;
}

function isNullWord(start: usize, end: usize): bool {
  for (let word = 0, from = 0; word < nullWordCount; from = intAt(nullWordEnds, word++)) {
    const length = (intAt(nullWordEnds, word) - from) as usize;
    if (length === end - start && sameBytes(nullWords + from, start, length)) return true;
  }
  return false;
}

/** The address of the entry for the cell's end, or 0 if the row is too short to have the cell. */
function cellOf(row: i32, column: i32): usize {
  const fields = rowAt(row);
  if (column >= intAt(fields, RowField.CellCount)) return 0;
  return cellEnds + (((intAt(fields, RowField.FirstCell) + column) as usize) << 2);
}

/** Classifies the column's cells into `profile`. */
export function profileColumn(column: i32, count: i32, profile: usize): void {
  let seen = 0;
  let words = 0;
  let blanks = 0;
  let longestWhole = 0;
  for (let row = 0; row < count; row++) {
    const cell = cellOf(row, column);
    let start = cell ? text + load<i32>(cell - 4) + 1 : text;
    let end = cell ? text + load<i32>(cell) : text;
    const isQuoted = start < end && load<u8>(start) === quote;
    if (isQuoted) {
      start++;
      end--;
    }
    let kind = CellClass.Empty;
    if (nullWordCount && isNullWord(start, end)) kind = CellClass.Empty;
    else if (start < end) kind = classify(start, end);
    else if (isQuoted) kind = CellClass.QuotedEmpty;

    if (kind === CellClass.Word || kind === CellClass.Padded) words++;
    else if (kind <= CellClass.QuotedEmpty || kind >= CellClass.NullWord) blanks++;
    else if (kind === CellClass.LongWhole) longestWhole = max(longestWhole, (end - start) as i32);
    if (!(seen & (1 << kind))) {
      seen |= 1 << kind;
      setIntAt(profile, ProfileField.FirstRows + kind, row);
    }
  }
  setIntAt(profile, ProfileField.Classes, seen);
  setIntAt(profile, ProfileField.Words, words);
  setIntAt(profile, ProfileField.Blanks, blanks);
  setIntAt(profile, ProfileField.LongestWhole, longestWhole);
}

/** Writes each cell's range and validity, trusting the column's profile. Returns the count of nulls. */
export function takeColumn(
  column: i32,
  count: i32,
  reading: Reading,
  starts: usize,
  ends: usize,
  valid: usize,
): i32 {
  let nulls = 0;
  for (let row = 0; row < count; row++) {
    const cell = cellOf(row, column);
    let start = cell ? text + load<i32>(cell - 4) + 1 : text;
    let end = cell ? text + load<i32>(cell) : text;
    let present = start < end;
    if (present && load<u8>(start) === quote) {
      start++;
      end--;
      if (reading !== Reading.Text) present = start < end;
      else if (holdsQuote(start, end)) {
        const rewritten = spare;
        spare = undouble(start, end, spare);
        start = rewritten;
        end = spare;
      }
    }
    if (nullWordCount && present) present = !isNullWord(start, end);

    if (present && reading === Reading.Boolean) present = lowerBoolean(start);
    else if (present && reading >= Reading.Number) {
      // A null word starts with a letter, a backslash or `#`; a number never does.
      const head = load<u8>(start);
      present = isDigit(head) || head === MINUS || head === POINT;
      if (present) {
        const rewritten = spare;
        spare = respell(start, end, spare, reading);
        start = rewritten;
        end = spare;
      }
    }
    setIntAt(starts, row, (start - text) as i32);
    setIntAt(ends, row, (end - text) as i32);
    store<u8>(valid + row, present);
    nulls += i32(!present);
  }
  return nulls;
}

function holdsQuote(start: usize, end: usize): bool {
  for (let at = start; at < end; at += 16) {
    const quotes = matches(v128.load(at), quote as u8);
    if (quotes) return at + ctz(quotes) < end;
  }
  return false;
}

function undouble(start: usize, end: usize, to: usize): usize {
  let out = to;
  for (let at = start; at < end; ) {
    const vector = v128.load(at);
    v128.store(out, vector);
    const plain = min(ctz(matches(vector, quote as u8) | 0x10000) as usize, end - at);
    const atQuote = usize(plain < 16 && at + plain < end);
    out += plain + atQuote;
    at += plain + 2 * atQuote;
  }
  return out;
}

/** Rewrites `TRUE` or `False` in small letters. False for a null word. */
function lowerBoolean(start: usize): bool {
  const head = load<u8>(start) | LOWER_CASE;
  if (head !== LETTER_T && head !== LETTER_F) return false;
  store<u32>(start, load<u32>(start) | 0x20202020);
  store<u8>(start + 3 + usize(head === LETTER_F), LETTER_E);
  return true;
}

/** Writes a number as JSON spells it: no group marks, a digit on each side of the point, the same digits. */
function respell(start: usize, end: usize, to: usize, reading: Reading): usize {
  const decimalMark = reading & Reading.DecimalComma ? COMMA : POINT;
  let out = to;
  let whole = true;
  for (let at = start; at < end; at++) {
    const byte = load<u8>(at);
    if (isDigit(byte) || byte === MINUS) out = put(out, byte);
    else if (byte === decimalMark) {
      if (out === to || !isDigit(load<u8>(out - 1))) out = put(out, ZERO);
      out = put(out, POINT);
      if (at + 1 === end || !isDigit(load<u8>(at + 1))) out = put(out, ZERO);
      whole = false;
    } else if ((byte | LOWER_CASE) === LETTER_E) {
      for (; at < end; at++) out = put(out, load<u8>(at));
      whole = false;
    }
  }
  return whole && reading & Reading.Fractional ? put(put(out, POINT), ZERO) : out;
}
