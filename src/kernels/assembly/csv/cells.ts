// Finds where each cell ends, 64 bytes at a time, with no branch that depends on where the rows end.
import { CellBits } from '../../csv-codes';
import { CR, filled, find, firstBits, LF } from '../bytes';
import { cells, quote, text } from './grid';

export let cellCount = 0;
/** How many of the cells end a row. The LF of a CRLF ends an empty cell, which belongs to no row. */
export let rowEndCount = 0;
let declined = false;

/** Whether the next row has text after a closing quote, which is for csv-parse to read. */
export function hasDeclined(): bool {
  return declined;
}

/** Quicker than a mask, when there is nothing to find. */
function holds(at: usize, wanted: v128): bool {
  const front = v128.or(i8x16.eq(v128.load(at), wanted), i8x16.eq(v128.load(at, 16), wanted));
  const back = v128.or(i8x16.eq(v128.load(at, 32), wanted), i8x16.eq(v128.load(at, 48), wanted));
  return i8x16.bitmask(v128.or(front, back)) !== 0;
}

/** Each bit becomes the parity of the bits up to it: set from an opening quote until just before its mate. */
function prefixXor(bits: u64): u64 {
  let parity = bits ^ (bits << 1);
  parity ^= parity << 2;
  parity ^= parity << 4;
  parity ^= parity << 8;
  parity ^= parity << 16;
  return parity ^ (parity << 32);
}

function belowLowest(bits: u64): u64 {
  return ~bits & (bits - 1);
}

/** Writes `offset` plus the position of four bits, be there four or not. Returns the bits that are left. */
function writeFour(out: usize, first: u64, offset: i32): u64 {
  const second = first & (first - 1);
  const third = second & (second - 1);
  const fourth = third & (third - 1);
  store<i32>(out, offset + (ctz(first) as i32));
  store<i32>(out, offset + (ctz(second) as i32), 4);
  store<i32>(out, offset + (ctz(third) as i32), 8);
  store<i32>(out, offset + (ctz(fourth) as i32), 12);
  return fourth & (fourth - 1);
}

/** Writes `offset` plus the position of each bit, and returns the end. Writing too many spares a branch. */
function writePositions(start: usize, mask: u64, offset: i32): usize {
  let bits = writeFour(start + 16, writeFour(start, mask, offset), offset);
  for (let out = start + 32; bits; out += 16) bits = writeFour(out, bits, offset);
  return start + ((popcnt(mask) as usize) << 2);
}

/** `entries` are those of the cells that end at `boundaries`. */
function flagQuoted(entries: usize, boundaries: u64, quotedEnds: u64, doubledEnds: u64): void {
  for (let left = quotedEnds; left; left &= left - 1) {
    const entry = entries + ((popcnt(boundaries & belowLowest(left)) as usize) << 2);
    const isDoubled = ((doubledEnds >> ctz(left)) as i32) & 1;
    store<i32>(entry, load<i32>(entry) | CellBits.Quoted | (isDoubled * CellBits.Doubled));
  }
}

// What the 64 bytes before ended in.
const IN_QUOTES: u64 = 1;
const AFTER_CLOSING: u64 = 2;
const IN_DOUBLED_CELL: u64 = 4;

/**
 * Fills the grid's cells, and stops soon after `enoughRows`. `innerLines` receives the offsets of the line ends
 * inside quotes, and then one that is past the text.
 */
export function findCells(
  length: i32,
  delimiter: u8,
  hasReturns: bool,
  enoughRows: i32,
  innerLines: usize,
): void {
  // A global is read from memory at each use, so the loop works on copies.
  const base = text;
  const feedMarks = filled(LF);
  const delimiters = filled(delimiter);
  const quoteMarks = filled(quote as u8);
  let out = cells;
  let innerOut = innerLines;
  let rowsWanted = enoughRows;
  let state: u64 = 0;
  let lastBoundaries: u64 = u64.MAX_VALUE;
  let lastReturns: u64 = 0;
  declined = false;

  for (let offset = 0; offset < length; offset += 64) {
    const at = base + offset;
    let lineEnds = find(at, feedMarks);
    let boundaries = find(at, delimiters) | lineEnds;
    if (hasReturns) {
      const returns = find(at, filled(CR));
      boundaries |= returns;
      lineEnds = returns | (lineEnds & ~((returns << 1) | (lastReturns >> 63)));
      lastReturns = returns;
    }
    if (length - offset < 64) boundaries &= firstBits(length - offset);

    if (state | u64(holds(at, quoteMarks))) {
      const inText = firstBits(length - offset);
      const wasQuoted = -(state & IN_QUOTES);
      const wasClosing = (state & AFTER_CLOSING) >> 1;
      let quotes = quote < 0 ? 0 : find(at, quoteMarks) & inText;
      let quoted: u64;
      let afterClosing: u64;
      // A quote opens only at the start of a cell, or after a closing one as the second of a pair. Any other,
      // such as an inch mark, is plain text: forget the first of those and look again.
      while (true) {
        quoted = prefixXor(quotes) ^ wasQuoted;
        afterClosing = ((quotes & ~quoted) << 1) | wasClosing;
        const mayOpen = ((boundaries & ~quoted) << 1) | (lastBoundaries >> 63) | afterClosing;
        const strays = quotes & quoted & ~mayOpen;
        if (!strays) break;
        quotes ^= strays & -strays;
      }
      if (lineEnds & quoted) innerOut = writePositions(innerOut, lineEnds & quoted & inText, offset);
      const textAfterClosing = afterClosing & ~(boundaries | quotes) & inText;
      boundaries &= ~quoted & belowLowest(textAfterClosing);
      // Adding a bit to a run of ones carries it to the end of the run, which here is the end of its cell.
      const carried = ~boundaries + ((quotes & afterClosing) | u64((state & IN_DOUBLED_CELL) !== 0));
      state = (quoted >> 63) | (((quotes & ~quoted) >> 63) * AFTER_CLOSING);
      state |= u64(carried < ~boundaries) * IN_DOUBLED_CELL;
      if (boundaries) {
        const entries = out;
        out = writePositions(out, boundaries, offset);
        flagQuoted(entries, boundaries, boundaries & afterClosing, carried);
      }
      if (textAfterClosing) {
        declined = true;
        rowsWanted -= popcnt(lineEnds & boundaries) as i32;
        break;
      }
    } else out = writePositions(out, boundaries, offset);

    lastBoundaries = boundaries;
    rowsWanted -= popcnt(lineEnds & boundaries) as i32;
    if (rowsWanted <= 0) break;
  }
  store<i32>(innerOut, i32.MAX_VALUE);
  cellCount = ((out - cells) >> 2) as i32;
  rowEndCount = enoughRows - rowsWanted;
}
