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
import { cellEnds, quote, ROW_BYTES, rowAt, text } from './grid';

const LETTER_T: u8 = 0x74;
const LETTER_F: u8 = 0x66;

/** The two entries of a cell with nothing in it. */
const EMPTY_CELL = memory.data<i32>([-1, 0]);
const WORDS = (1 << CellClass.Word) | (1 << CellClass.Padded);
const BLANKS = (1 << CellClass.Empty) | (1 << CellClass.QuotedEmpty) | (-1 << CellClass.NullWord);
/** The classes of which more is noted than that they were seen. */
const COUNTED = WORDS | BLANKS | (1 << CellClass.LongWhole);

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

/** The address of the entry for a cell's end. A row too short to have the cell gets one for an empty cell. */
function cellOf(row: usize, column: i32, entries: usize): usize {
  const own = entries + (((intAt(row, RowField.FirstCell) + column) as usize) << 2);
  return select<usize>(own, EMPTY_CELL + 4, column < intAt(row, RowField.CellCount));
}

/** Classifies the column's cells into `profile`. */
export function profileColumn(column: i32, count: i32, profile: usize): void {
  // A global is read from memory at each use, so the loops work on copies.
  const base = text;
  const entries = cellEnds;
  const mark = quote;
  const hasNullWords = nullWordCount > 0;
  let seen = 0;
  let longestWhole = 0;
  setIntAt(profile, ProfileField.Words, 0);
  setIntAt(profile, ProfileField.Blanks, 0);
  for (let row = 0, fields = rowAt(0); row < count; row++, fields += ROW_BYTES) {
    const cell = cellOf(fields, column, entries);
    let start = base + load<i32>(cell - 4) + 1;
    let end = base + load<i32>(cell);
    let kind = CellClass.Empty;
    if (start < end && load<u8>(start) === mark) {
      start++;
      end--;
      kind = CellClass.QuotedEmpty;
    }
    if (hasNullWords && isNullWord(start, end)) kind = CellClass.Empty;
    else if (start < end) kind = classify(start, end);

    const bit = 1 << kind;
    if (bit & seen & ~COUNTED) continue;
    if (kind === CellClass.LongWhole) longestWhole = max(longestWhole, (end - start) as i32);
    else if (bit & COUNTED) {
      const counter = bit & WORDS ? ProfileField.Words : ProfileField.Blanks;
      setIntAt(profile, counter, intAt(profile, counter) + 1);
    }
    if (!(seen & bit)) setIntAt(profile, ProfileField.FirstRows + kind, row);
    seen |= bit;
  }
  setIntAt(profile, ProfileField.Classes, seen);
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
  const entries = cellEnds;
  let present = 0;
  for (let row = 0, fields = rowAt(0); row < count; row++, fields += ROW_BYTES) {
    const cell = cellOf(fields, column, entries);
    const start = load<i32>(cell - 4) + 1;
    setIntAt(starts, row, start);
    setIntAt(ends, row, load<i32>(cell));
    store<u8>(valid + row, start < load<i32>(cell));
  }

  // Each of these is a loop of its own, so that a column pays only for those that it needs.
  if (quote >= 0) unquoteAll(count, reading === Reading.Text, starts, ends, valid);
  for (let row = 0; nullWordCount > 0 && row < count; row++) {
    if (isNullWord(text + intAt(starts, row), text + intAt(ends, row))) store<u8>(valid + row, 0);
  }
  if (reading === Reading.Boolean) lowerAll(count, starts, valid);
  if (reading >= Reading.Number) respellAll(count, reading, starts, ends, valid);

  for (let row = 0; row < count; row += 16) {
    const inColumn = count - row < 16 ? (1 << (count - row)) - 1 : 0xffff;
    present += popcnt(matches(v128.load(valid + row), 1) & inColumn);
  }
  return count - present;
}

function unquoteAll(count: i32, isText: bool, starts: usize, ends: usize, valid: usize): void {
  const base = text;
  const mark = quote;
  for (let row = 0; row < count; row++) {
    if (load<u8>(base + intAt(starts, row)) !== mark || !load<u8>(valid + row)) continue;
    const start = base + intAt(starts, row) + 1;
    const end = base + intAt(ends, row) - 1;
    if (holdsQuote(start, end)) moveToSpare(row, starts, ends, undouble(start, end, spare));
    else {
      setIntAt(starts, row, (start - base) as i32);
      setIntAt(ends, row, (end - base) as i32);
      store<u8>(valid + row, isText || start < end);
    }
  }
}

function lowerAll(count: i32, starts: usize, valid: usize): void {
  for (let row = 0; row < count; row++) {
    if (load<u8>(valid + row)) store<u8>(valid + row, lowerBoolean(text + intAt(starts, row)));
  }
}

function respellAll(count: i32, reading: Reading, starts: usize, ends: usize, valid: usize): void {
  for (let row = 0; row < count; row++) {
    if (!load<u8>(valid + row)) continue;
    const start = text + intAt(starts, row);
    const head = load<u8>(start);
    // A null word starts with a letter, a backslash or `#`; a number never does.
    if (!isDigit(head) && head !== MINUS && head !== POINT) store<u8>(valid + row, 0);
    else moveToSpare(row, starts, ends, respell(start, text + intAt(ends, row), spare, reading));
  }
}

/** Points the row at what was just written from `spare` up to `end`. */
function moveToSpare(row: i32, starts: usize, ends: usize, end: usize): void {
  setIntAt(starts, row, (spare - text) as i32);
  setIntAt(ends, row, (end - text) as i32);
  spare = end;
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
  if (!(i32(head === LETTER_T) | i32(head === LETTER_F))) return false;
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
