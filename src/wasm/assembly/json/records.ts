// Splits an object into cells. Records nearly always repeat the keys of the one before, so each column remembers
// the one that followed it, and a comparison replaces the lookup.
import { ColumnField, Stop } from '../../json-codes';
import { CLOSE_BRACE, COLON, COMMA, differences, intAt, SPACE, sameBytes, setIntAt } from '../bytes';
import { attempt, cellsEnd, endCellsAt, LABELS, noteValue, scanCell, writeCell } from './cells';
import { columnAt, columnOfKey } from './keys';
import { normalize } from './normalize';
import { NOT_PLAIN, skipPlainValue } from './plain';
import { fail, scratch, skipBlanks, skipColon, skipKey } from './validate';

/** The address of the last member's column, or 0 once the record is closed. */
let previous: usize = 0;
/** 1 if a space followed the last colon that `scanMember` met. One is then expected after each colon and comma. */
let spacing: usize = 0;

export function scanRecord(start: usize): usize {
  let at = skipBlanks(start + 1);
  if (load<u8>(at) === CLOSE_BRACE) return at + 1;
  previous = columnAt(LABELS);
  while (true) {
    const stop = scanPlainMembers(at);
    if (!previous) return stop;
    at = skipBlanks(stop);
    if (at > stop) continue;
    at = scanMember(at);
    if (!at) return 0;
    at = skipBlanks(at);
    if (load<u8>(at) !== COMMA)
      return load<u8>(at) === CLOSE_BRACE ? at + 1 : fail(Stop.ExpectedCommaOrBrace, at);
    at = skipBlanks(at + 1);
  }
}

function scanMember(start: usize): usize {
  let column = intAt(previous, ColumnField.Next);
  const length = intAt(columnAt(column), ColumnField.KeyLength) as usize;
  let keyEnd = start + length;
  if (!column || !sameBytes(start, intAt(columnAt(column), ColumnField.Key), length)) {
    keyEnd = skipKey(start);
    if (!keyEnd) return 0;
    column = columnOfKey(scratch, normalize(start, keyEnd, scratch) - scratch, start);
    if (!column) return 0;
    setIntAt(previous, ColumnField.Next, column);
  }
  previous = columnAt(column);
  spacing = usize(load<u8>(keyEnd, 1) === SPACE);
  const value = skipColon(keyEnd);
  return value ? scanCell(column, value) : 0;
}

/**
 * Scans members for as long as each has the expected key (of at most 32 bytes), the expected spacing and a plain
 * value. Returns the address after the last comma or closing brace that it accepted. Addresses are computed from what
 * is expected, and the text only confirms them, so the processor can load the next member before this one is checked.
 */
function scanPlainMembers(start: usize): usize {
  const gap = 1 + spacing;
  // A separator and the space after it are compared as one 16-bit word, whose second byte is masked off if unspaced.
  const gapMask: u32 = spacing ? 0xffff : 0xff;
  const space = (SPACE as u32) << 8;
  const rowBefore = attempt - 1;
  let at = start;
  let last = previous;
  let cell = cellsEnd;
  while (true) {
    const column = intAt(last, ColumnField.Next);
    if (!column) break;
    const fields = columnAt(column);
    const key = intAt(fields, ColumnField.Key) as usize;
    const length = intAt(fields, ColumnField.KeyLength) as u32;
    let different = differences(at, key);
    if (length > 16) different |= differences(at + 16, key + 16) << 16;
    if (ctz(different) < length) break;
    if (((load<u16>(at + length) as u32) ^ (space | COLON)) & gapMask) break;
    // If the column's latest cell is in the previous row, it is already in the batch, and the key is not a repeat.
    if (intAt(fields, ColumnField.LastRow) !== rowBefore) break;

    const value = at + length + gap;
    const found = skipPlainValue(value);
    const end = found as usize;
    const kind = (found >> 32) as i32;
    if (kind === NOT_PLAIN) break;
    const next = writeCell(cell, column, value, end, kind);
    const isAsExpected = !(((load<u16>(end) as u32) ^ (space | COMMA)) & gapMask);
    if (!isAsExpected) {
      const mark = load<u8>(end);
      if (mark !== CLOSE_BRACE && mark !== COMMA) break;
      noteValue(fields, kind);
      previous = mark === COMMA ? fields : 0;
      endCellsAt(next);
      return end + 1;
    }
    noteValue(fields, kind);
    cell = next;
    last = fields;
    at = end + gap;
  }
  previous = last;
  endCellsAt(cell);
  return at;
}
