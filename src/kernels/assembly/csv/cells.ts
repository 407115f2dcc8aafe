// Finds where each cell ends, 64 bytes at a time, with no branch that depends on where the rows end.
import { CellBits } from '../../csv-codes';
import { CR, filled, find, firstBits, LF } from '../bytes';
import { cells, innerLinesEnd, quote, text, useInnerLinesTo } from './grid';

export let cellCount = 0;
/** How many of the cells end a row. The LF of a CRLF ends an empty cell, which belongs to no row. */
export let rowEndCount = 0;
let declined = false;

/** Whether the next row has text after a closing quote, which is for csv-parse to read. */
export function hasDeclined(): bool {
  return declined;
}

/** Not 0 if one of the 64 bytes is wanted. That is quicker than their mask. */
function anyOf(at: usize, wanted: v128): u32 {
  const front = v128.or(i8x16.eq(v128.load(at), wanted), i8x16.eq(v128.load(at, 16), wanted));
  const back = v128.or(i8x16.eq(v128.load(at, 32), wanted), i8x16.eq(v128.load(at, 48), wanted));
  return i8x16.bitmask(v128.or(front, back));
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

/** Writes `offset` plus the position of each bit. Writing too many spares a branch that cannot be predicted. */
function writePositions(start: usize, mask: u64, offset: i32): void {
  let bits = writeFour(start + 16, writeFour(start, mask, offset), offset);
  for (let out = start + 32; bits; out += 16) bits = writeFour(out, bits, offset);
}

/** The same, for a mask that seldom has more than a bit or two. Returns the end. */
function writeFewPositions(start: usize, mask: u64, offset: i32): usize {
  const second = mask & (mask - 1);
  store<i32>(start, offset + (ctz(mask) as i32));
  store<i32>(start, offset + (ctz(second) as i32), 4);
  if (second & (second - 1)) writePositions(start, mask, offset);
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

const LAST_BIT: u64 = 1 << 63;

// What the 64 bytes before ended in, as bits of `state`.
const IN_QUOTES: u64 = 1;
const AFTER_CLOSING: u64 = 2;
const IN_DOUBLED_CELL: u64 = 4;
let state: u64 = 0;

/**
 * Writes the entries for 64 bytes in which quotes matter, and returns the mask of their cells' ends. `marks` are
 * the delimiters and line breaks, and bit 0 of `wasBoundary` says that a cell starts with these bytes.
 */
function writeQuotedCells(
  out: usize,
  offset: i32,
  inText: u64,
  marks: u64,
  lineEnds: u64,
  wasBoundary: u64,
): u64 {
  const wasQuoted = -(state & IN_QUOTES);
  const wasClosing = u64((state & AFTER_CLOSING) !== 0);
  let quotes = quote < 0 ? 0 : find(text + offset, filled(quote as u8)) & inText;
  if (wasQuoted) {
    // In long text the only quotes are pairs, which change nothing.
    const firsts = quotes & ~(quotes << 1);
    if ((firsts & ~LAST_BIT) * 3 === quotes) {
      useInnerLinesTo(writeFewPositions(innerLinesEnd, lineEnds & inText, offset));
      state |= u64(quotes !== 0) * IN_DOUBLED_CELL;
      return 0;
    }
  }
  let quoted: u64;
  let afterClosing: u64;
  // A quote opens only at the start of a cell, or after a closing one as the second of a pair. Any other, such as
  // an inch mark, is plain text: forget the first of those and look again.
  while (true) {
    quoted = prefixXor(quotes) ^ wasQuoted;
    afterClosing = ((quotes & ~quoted) << 1) | wasClosing;
    const strays = quotes & quoted & ~(((marks & ~quoted) << 1) | wasBoundary | afterClosing);
    if (!strays) break;
    quotes ^= strays & -strays;
  }
  useInnerLinesTo(writeFewPositions(innerLinesEnd, lineEnds & quoted & inText, offset));

  let boundaries = marks & ~quoted;
  const textAfterClosing = afterClosing & ~(marks | quotes) & inText;
  if (textAfterClosing) {
    declined = true;
    boundaries &= belowLowest(textAfterClosing);
  }
  // Adding a bit to a run of ones carries it to the end of the run, which here is the end of its cell.
  const doubledEnds = ~boundaries + ((quotes & afterClosing) | u64((state & IN_DOUBLED_CELL) !== 0));
  state = (quoted >> 63) | (((quotes & ~quoted) >> 63) * AFTER_CLOSING);
  state |= u64(doubledEnds < ~boundaries) * IN_DOUBLED_CELL;
  if (boundaries) {
    writePositions(out, boundaries, offset);
    flagQuoted(out, boundaries, boundaries & afterClosing, doubledEnds);
  }
  return boundaries;
}

/** Fills the grid's cells and inner lines, and stops soon after `enoughRows`. */
export function findCells(length: i32, delimiter: u8, hasReturns: bool, enoughRows: i32): void {
  // A global is read from memory at each use, so the loop works on copies.
  const base = text;
  const feedMarks = filled(LF);
  const delimiters = filled(delimiter);
  const quoteMarks = filled(quote as u8);
  let out = cells;
  let rowsWanted = enoughRows;
  let boundaries: u64 = u64.MAX_VALUE;
  state = 0;
  declined = false;

  for (let offset = 0; offset < length; offset += 64) {
    const at = base + offset;
    let lineEnds = find(at, feedMarks);
    let marks = find(at, delimiters) | lineEnds;
    const quotes = anyOf(at, quoteMarks);
    if (hasReturns) {
      const returns = find(at, filled(CR));
      const wasReturn = u64(offset > 0) & u64(load<u8>(at - 1) === CR);
      marks |= returns;
      lineEnds = returns | (lineEnds & ~((returns << 1) | wasReturn));
    }
    // The last bytes go the longer way too, which looks at where the text ends.
    if (quotes | (state as u32) | (((length - offset - 64) as u32) >> 31)) {
      const inText = firstBits(length - offset);
      boundaries = writeQuotedCells(out, offset, inText, marks & inText, lineEnds, boundaries >> 63);
      if (declined) offset = length;
    } else {
      boundaries = marks;
      writePositions(out, boundaries, offset);
    }
    out += (popcnt(boundaries) as usize) << 2;
    rowsWanted -= popcnt(lineEnds & boundaries) as i32;
    if (rowsWanted <= 0) break;
  }
  cellCount = ((out - cells) >> 2) as i32;
  rowEndCount = enoughRows - rowsWanted;
}
