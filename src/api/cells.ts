// A call from JavaScript into Node costs more than decoding a short cell, so a column's cells are put together and
// decoded in one call.
import { constants } from 'node:buffer';
import { jsonCells } from '../encode/json-cells.js';
import type { Warn } from '../errors/warnings.js';
import { type Column, isNull, type Spanned, spanTexts } from '../frame/column.js';
import { SAFE_DIGITS } from '../frame/exact.js';
import { plainValue } from './results.js';

const [COMMA, OPENING_BRACKET, CLOSING_BRACKET] = Buffer.from(',[]');
const NULL = Buffer.from('null');
/** In UTF-8, a byte from here up starts a character, and from the next value up one that takes two UTF-16 units. */
const FIRST_LEAD_BYTE = 0xc0;
const FIRST_FOUR_BYTE_LEAD = 0xf0;
const FIRST_NON_ASCII_BYTE = 0x80;

/** A column's cells as the values that their JSON would be parsed to. */
export function cellsOf(column: Column, name: string, warn: Warn): readonly unknown[] {
  if (column.layout === 'bytes' && column.type.kind === 'string') return strings(column);
  const cells = jsonCells(column, name, warn);
  const json = jsonArray(cells);
  return hasLongCell(cells) ? (plainValue(json) as unknown[]) : JSON.parse(json.toString());
}

/** Only a long cell can hold an integer that needs a `bigint`. */
function hasLongCell({ starts, ends, length }: Spanned): boolean {
  for (let row = 0; row < length; row++) if (ends[row] - starts[row] > SAFE_DIGITS) return true;
  return false;
}

function byteLength(column: Spanned): number {
  const { starts, ends, length } = column;
  let size = 0;
  for (let row = 0; row < length; row++) if (!isNull(column, row)) size += ends[row] - starts[row];
  return size;
}

function strings(column: Spanned): (string | null)[] {
  const { bytes, starts, ends, length } = column;
  const size = byteLength(column);
  if (size >= constants.MAX_STRING_LENGTH) return spanTexts(column);
  const joined = Buffer.allocUnsafe(size);
  const offsets = new Int32Array(length + 1);
  for (let row = 0, used = 0, units = 0; row < length; row++) {
    for (let at = starts[row], end = isNull(column, row) ? 0 : ends[row]; at < end; at++) {
      const byte = bytes[at];
      joined[used++] = byte;
      if (byte < FIRST_NON_ASCII_BYTE) units++;
      else if (byte >= FIRST_LEAD_BYTE) units += byte < FIRST_FOUR_BYTE_LEAD ? 1 : 2;
    }
    offsets[row + 1] = units;
  }
  const text = joined.toString();
  const cells = new Array<string | null>(length);
  for (let row = 0; row < length; row++)
    cells[row] = isNull(column, row) ? null : text.slice(offsets[row], offsets[row + 1]);
  return cells;
}

function jsonArray(column: Spanned): Buffer {
  const { bytes, starts, ends, length } = column;
  const json = Buffer.allocUnsafe(byteLength(column) + (NULL.length + 1) * length + 2);
  let used = 0;
  json[used++] = OPENING_BRACKET;
  for (let row = 0; row < length; row++) {
    if (row > 0) json[used++] = COMMA;
    if (isNull(column, row)) for (const byte of NULL) json[used++] = byte;
    else for (let at = starts[row], end = ends[row]; at < end; at++) json[used++] = bytes[at];
  }
  json[used++] = CLOSING_BRACKET;
  return json.subarray(0, used);
}
