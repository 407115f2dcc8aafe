// Turns a column of the grid into a column of a batch.
import { ParseMode } from '../../csv-codes';
import {
  COMMA,
  intAt,
  isDigit,
  LETTER_E,
  LETTER_F,
  LETTER_T,
  LOWER_CASE,
  MINUS,
  POINT,
  put,
  ZERO,
} from '../bytes';
import { LOWER_CASE_WORD } from './classify';
import { text } from './grid';
import { clearNullWords, findRanges, rowsWith } from './ranges';
import { moveToSpare, spare, unescapeAll } from './spare';

/** Writes each cell's range and validity, and returns the count of nulls. The cells must suit `mode`. */
export function takeColumn(
  column: i32,
  count: i32,
  mode: ParseMode,
  starts: usize,
  ends: usize,
  valid: usize,
): i32 {
  // Each of these is a loop of its own, so that a column pays only for those that it needs.
  findRanges(column, count, mode === ParseMode.Text, starts, ends, valid);
  unescapeAll(count, starts, ends, valid);
  clearNullWords(count, starts, ends, valid);
  if (mode === ParseMode.Boolean) lowerAll(count, starts, valid);
  if (mode >= ParseMode.Number) respellAll(count, mode, starts, ends, valid);
  let nulls = 0;
  for (let row = 0; row < count; row += 16) nulls += popcnt(rowsWith(0, valid, row, count));
  return nulls;
}

function lowerAll(count: i32, starts: usize, valid: usize): void {
  const base = text;
  for (let row = 0; row < count; row++) {
    if (load<u8>(valid + row)) store<u8>(valid + row, lowerBoolean(base + intAt(starts, row)));
  }
}

function respellAll(count: i32, mode: ParseMode, starts: usize, ends: usize, valid: usize): void {
  for (let row = 0; row < count; row++) {
    if (!load<u8>(valid + row)) continue;
    const start = text + intAt(starts, row);
    const head = load<u8>(start);
    // A null word starts with a letter, a backslash or `#`; a number never does.
    if (!isDigit(head) && head !== MINUS && head !== POINT) store<u8>(valid + row, 0);
    else moveToSpare(row, starts, ends, respell(start, text + intAt(ends, row), spare, mode));
  }
}

/** Rewrites `TRUE` or `False` in small letters. Returns false for a null word. */
function lowerBoolean(start: usize): bool {
  const head = load<u8>(start) | LOWER_CASE;
  if (!(i32(head === LETTER_T) | i32(head === LETTER_F))) return false;
  store<u32>(start, load<u32>(start) | LOWER_CASE_WORD);
  store<u8>(start + 3 + usize(head === LETTER_F), LETTER_E);
  return true;
}

/** Writes a number as JSON spells it: no group marks, a digit on each side of the point, the same digits. */
function respell(start: usize, end: usize, to: usize, mode: ParseMode): usize {
  const decimalMark = mode & ParseMode.DecimalComma ? COMMA : POINT;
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
  return whole && mode & ParseMode.Fractional ? put(put(out, POINT), ZERO) : out;
}
