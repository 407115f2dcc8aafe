// How a block codes the three numbers of each sequence. The constants are those of RFC 8878, section 3.1.1.3.2.
import { fillTable, readShares, TABLE_BYTES, useOneSymbol, useShares } from './states';

export const LITERAL_LENGTHS = memory.data(TABLE_BYTES, 8);
export const OFFSETS = memory.data(TABLE_BYTES, 8);
export const MATCH_LENGTHS = memory.data(TABLE_BYTES, 8);

const LITERAL_BITS = memory.data<u8>([
  0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 3, 3, 4, 6, 7, 8, 9, 10, 11, 12, 13, 14,
  15, 16,
]);
const LITERAL_SHARES = memory.data<i8>([
  4, 3, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 2, 3, 2, 1, 1, 1, 1, 1, -1, -1, -1,
  -1,
]);
const OFFSET_BITS = memory.data<u8>([
  0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28,
  29, 30, 31,
]);
const OFFSET_SHARES = memory.data<i8>([
  1, 1, 1, 1, 1, 1, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, -1, -1, -1, -1, -1, 0, 0, 0,
]);
const MATCH_BITS = memory.data<u8>([
  0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1,
  2, 2, 3, 3, 4, 4, 5, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16,
]);
const MATCH_SHARES = memory.data<i8>([
  1, 4, 3, 2, 2, 2, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1,
  1, 1, 1, 1, 1, 1, 1, 1, 1, 1, -1, -1, -1, -1, -1, -1, -1,
]);

const PREDEFINED: u32 = 0;
const ONE_SYMBOL: u32 = 1;
const AS_BEFORE: u32 = 3;
/** A described table may have eight times the states of a predefined one. */
const SPARE_LOG: u32 = 3;

let hasTables = false;

export function forgetTables(): void {
  hasTables = false;
}

/** Returns the end of their descriptions, or 0. */
export function readTables(start: usize, end: usize): usize {
  const modes = load<u8>(start) as u32;
  if (modes & 3) return 0;
  let at = readTable(start + 1, end, modes >> 6, LITERAL_LENGTHS, 36, LITERAL_SHARES, 6, LITERAL_BITS, 0);
  if (at) at = readTable(at, end, (modes >> 4) & 3, OFFSETS, 32, OFFSET_SHARES, 5, OFFSET_BITS, 1);
  if (at) at = readTable(at, end, (modes >> 2) & 3, MATCH_LENGTHS, 53, MATCH_SHARES, 6, MATCH_BITS, 3);
  hasTables = true;
  return at;
}

function readTable(
  start: usize,
  end: usize,
  mode: u32,
  table: usize,
  symbolCount: i32,
  usualShares: usize,
  usualLog: u32,
  extraBits: usize,
  leastValue: u32,
): usize {
  if (mode === AS_BEFORE) return hasTables ? start : 0;
  let after = start;
  if (mode === PREDEFINED) useShares(table, usualLog, usualShares, symbolCount);
  else if (mode === ONE_SYMBOL) {
    if ((load<u8>(start) as i32) >= symbolCount) return 0;
    useOneSymbol(table, load<u8>(after++));
  } else after = readShares(table, start, end, usualLog + SPARE_LOG, symbolCount);
  if (after) fillTable(table, extraBits, symbolCount, leastValue);
  return after;
}
