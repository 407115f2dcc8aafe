// Turns cells into CSV fields. Most cells are valid fields already, or are once their JSON quotes are left off, so
// only their ranges change. The others are rewritten at the end of memory, and their ranges point there.
import { Form } from '../../cells-codes';
import {
  BACKSLASH,
  COLON,
  COMMA,
  CR,
  escapedByte,
  filled,
  intAt,
  isDigit,
  LETTER_U,
  LF,
  LOWER_CASE,
  MINUS,
  matches,
  OPEN_BRACE,
  PLUS,
  put,
  QUOTE,
  SPACE,
  setIntAt,
  TAB,
  ZERO,
} from '../bytes';
import { reserve, useCapacity } from './capacity';

const START_OF_HEADING: u8 = 0x01;
const EXCLAMATION: u8 = 0x21;
const APOSTROPHE: u8 = 0x27;
const OPEN_PARENTHESIS: u8 = 0x28;
const SEMICOLON: u8 = 0x3b;
const EQUALS: u8 = 0x3d;
const AT: u8 = 0x40;
const LETTER_A: u8 = 0x61;
const PIPE: u8 = 0x7c;
/** U+FFFD in UTF-8, as a little-endian store writes it. */
const REPLACEMENT_CHARACTER: u32 = 0xbdbfef;

// What a byte can mean to a reader, as flags. A cell that starts with any such byte needs a closer look.
const FORMULA_START: u8 = 1;
const BLANK: u8 = 2;
const USUAL_DELIMITER: u8 = 4;
const BYTE_KINDS = memory.data(256);
store<u8>(BYTE_KINDS + EQUALS, FORMULA_START);
store<u8>(BYTE_KINDS + PLUS, FORMULA_START);
store<u8>(BYTE_KINDS + MINUS, FORMULA_START);
store<u8>(BYTE_KINDS + AT, FORMULA_START);
store<u8>(BYTE_KINDS + CR, FORMULA_START);
store<u8>(BYTE_KINDS + TAB, FORMULA_START | BLANK | USUAL_DELIMITER);
store<u8>(BYTE_KINDS + SPACE, BLANK);
store<u8>(BYTE_KINDS + COMMA, USUAL_DELIMITER);
store<u8>(BYTE_KINDS + SEMICOLON, USUAL_DELIMITER);
store<u8>(BYTE_KINDS + PIPE, USUAL_DELIMITER);
store<u8>(BYTE_KINDS + START_OF_HEADING, USUAL_DELIMITER);

function kindOf(at: usize): u8 {
  return load<u8>(BYTE_KINDS + load<u8>(at));
}

let delimiter: u8 = 0;
let escapesFormulas = false;
let isOnlyColumn = false;
let formulaRow = -1;

export function useCsvDialect(separator: u8, escapes: bool, isAlone: bool): void {
  delimiter = separator;
  escapesFormulas = escapes;
  isOnlyColumn = isAlone;
}

/** The first row in which the last `writeCsvFields` escaped a formula, or -1. */
export function firstFormulaRow(): i32 {
  return formulaRow;
}

/** Whether the text holds the delimiter, a line break, a quote or `other`. */
function holdsSpecial(from: usize, end: usize, other: u8): bool {
  for (let at = from; at < end; at += 16) {
    const text = v128.load(at);
    const breaks = v128.or(i8x16.eq(text, filled(LF)), i8x16.eq(text, filled(CR)));
    const marks = v128.or(i8x16.eq(text, filled(QUOTE)), i8x16.eq(text, filled(delimiter)));
    const specials = i8x16.bitmask(v128.or(v128.or(breaks, marks), i8x16.eq(text, filled(other))));
    if (specials) return at + ctz(specials) < end;
  }
  return false;
}

/** A file of one column shows no delimiter, so a reader that detects one would take any that it finds in a cell. */
function misleadsDetection(from: usize, end: usize): bool {
  if (!isOnlyColumn) return false;
  for (let at = from; at < end; at++) {
    if (kindOf(at) & USUAL_DELIMITER) return true;
    if (at > from && load<u8>(at) === COLON && load<u8>(at - 1) === COLON) return true;
  }
  return false;
}

/** Readers take an empty cell for null, and a line of blanks for no row at all. */
function isBlank(from: usize, end: usize): bool {
  for (let at = from; at < end; at++) if (!(kindOf(at) & BLANK)) return false;
  return true;
}

/** After any mark but `=`, a formula can do harm only through a call, a DDE link or a reference to another sheet. */
function isFormula(from: usize, end: usize): bool {
  if (from === end || !(kindOf(from) & FORMULA_START)) return false;
  if (load<u8>(from) === EQUALS) return true;
  for (let at = from; at < end; at += 16) {
    const text = v128.load(at);
    const found = matches(text, OPEN_PARENTHESIS) | matches(text, PIPE) | matches(text, EXCLAMATION);
    if (found) return at + ctz(found) < end;
  }
  return false;
}

function hexAt(from: usize): u32 {
  let code: u32 = 0;
  for (let at = from; at < from + 4; at++) {
    const digit: u32 = load<u8>(at);
    code = (code << 4) | (isDigit(digit) ? digit - ZERO : (digit | LOWER_CASE) - LETTER_A + 10);
  }
  return code;
}

/**
 * Decodes the inside of a JSON string. A cell has the fewest escapes, so `\u` spells either a control character or
 * half a surrogate pair, which UTF-8 cannot hold.
 */
function writeUnescaped(start: usize, from: usize, end: usize): usize {
  let out = start;
  for (let at = from; at < end; ) {
    const text = v128.load(at);
    v128.store(out, text);
    const plain = min(min<usize>(ctz(matches(text, BACKSLASH)), 16), end - at);
    at += plain;
    out += plain;
    if (plain === 16 || at === end) continue;
    if (load<u8>(at, 1) !== LETTER_U) {
      out = put(out, escapedByte(load<u8>(at, 1)));
      at += 2;
      continue;
    }
    const code = hexAt(at + 2);
    store<u32>(out, code < 0x80 ? code : REPLACEMENT_CHARACTER);
    out += code < 0x80 ? 1 : 3;
    at += 6;
  }
  return out;
}

function writeDoublingQuotes(start: usize, from: usize, end: usize): usize {
  let out = start;
  for (let at = from; at < end; ) {
    const text = v128.load(at);
    v128.store(out, text);
    const plain = min(min<usize>(ctz(matches(text, QUOTE)), 16), end - at);
    at += plain;
    out += plain;
    if (plain === 16 || at === end) continue;
    out = put(put(out, QUOTE), QUOTE);
    at++;
  }
  return out;
}

function writeField(start: usize, from: usize, end: usize, row: i32): usize {
  const isQuoted = holdsSpecial(from, end, QUOTE) || isBlank(from, end) || misleadsDetection(from, end);
  let out = isQuoted ? put(start, QUOTE) : start;
  if (escapesFormulas && isFormula(from, end)) {
    if (formulaRow < 0) formulaRow = row;
    out = put(out, APOSTROPHE);
  }
  out = writeDoublingQuotes(out, from, end);
  return isQuoted ? put(out, QUOTE) : out;
}

/**
 * Fills `fieldStarts` and `fieldEnds` with the range of each cell's field, counted from `bytes` as the cells' own
 * ranges are. Rewritten fields go to `start`, which must be the end of what is allocated. Returns their end.
 */
export function writeCsvFields(
  form: Form,
  bytes: usize,
  starts: usize,
  ends: usize,
  valid: usize,
  count: i32,
  fieldStarts: usize,
  fieldEnds: usize,
  start: usize,
): usize {
  let out = start;
  useCapacity(0);
  formulaRow = -1;
  for (let row = 0; row < count; row++) {
    let from = bytes + intAt(starts, row);
    let end = bytes + intAt(ends, row);
    let isEscaped = false;
    let isField = true;
    if (valid && !load<u8>(valid + row)) {
      from = end = bytes;
      isField = !isOnlyColumn;
    } else if (form === Form.Text || load<u8>(from) === QUOTE) {
      isEscaped = form === Form.Json;
      from += usize(isEscaped);
      end -= usize(isEscaped);
      if (from === end || kindOf(from)) isField = false;
      else isField = !holdsSpecial(from, end, isEscaped ? BACKSLASH : QUOTE) && !misleadsDetection(from, end);
    } else {
      // A bracket differs from its brace as a capital does from its letter.
      isField = (load<u8>(from) | LOWER_CASE) !== OPEN_BRACE;
    }

    if (!isField) {
      // The unescaped text comes first, and then a field in which every byte may be a doubled quote.
      reserve(out + 3 * (end - from));
      if (isEscaped) {
        end = writeUnescaped(out, from, end);
        from = out;
        out = end;
      }
      const fieldEnd = writeField(out, from, end, row);
      from = out;
      end = out = fieldEnd;
    }
    setIntAt(fieldStarts, row, (from - bytes) as i32);
    setIntAt(fieldEnds, row, (end - bytes) as i32);
  }
  return out;
}
