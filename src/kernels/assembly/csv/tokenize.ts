import { RowField } from '../../csv-codes';
import { CR, intAt, LF, setIntAt } from '../bytes';
import { cellEnds, quote, ROW_BYTES, rows, text } from './grid';

let consumed = 0;
let nextLine = 0;
let cellsLeft = 0;
let declined = false;

/** The bytes of the rows found. */
export function consumedBytes(): i32 {
  return consumed;
}

/** The line after those rows, counted from 0. */
export function consumedLines(): i32 {
  return nextLine;
}

/** The cells of the row that the text ended in. */
export function unfinishedCells(): i32 {
  return cellsLeft;
}

/** Whether the next row has text after a closing quote, which is for csv-parse to read. */
export function hasDeclined(): bool {
  return declined;
}

/** A bit for each of the 64 bytes at `at` that equals the bytes of `wanted`. */
function find(at: usize, wanted: v128): u64 {
  const low =
    i8x16.bitmask(i8x16.eq(v128.load(at), wanted)) |
    (i8x16.bitmask(i8x16.eq(v128.load(at, 16), wanted)) << 16);
  const high =
    i8x16.bitmask(i8x16.eq(v128.load(at, 32), wanted)) |
    (i8x16.bitmask(i8x16.eq(v128.load(at, 48), wanted)) << 16);
  return (low as u32 as u64) | ((high as u32 as u64) << 32);
}

/** Much quicker than two masks, when there is nothing to find. */
function holdsEither(at: usize, one: v128, other: v128): bool {
  const front = v128.or(either(v128.load(at), one, other), either(v128.load(at, 16), one, other));
  return v128.any_true(
    v128.or(front, v128.or(either(v128.load(at, 32), one, other), either(v128.load(at, 48), one, other))),
  );
}

function either(vector: v128, one: v128, other: v128): v128 {
  return v128.or(i8x16.eq(vector, one), i8x16.eq(vector, other));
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

/** Writes `offset` plus the position of each bit. Eight at a time, to spare a branch that cannot be predicted. */
function writePositions(start: usize, mask: u64, offset: i32): void {
  let out = start;
  let bits = mask;
  do {
    bits = writeFour(out + 16, writeFour(out, bits, offset), offset);
    out += 32;
  } while (bits);
}

/** Returns the bits that are left. */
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

/** Fills the grid with the complete rows of the text, at most `maxRows`, and returns their count. */
export function tokenize(length: i32, delimiter: u8, maxRows: i32): i32 {
  let cellCount = 0;
  let rowCount = 0;
  let firstCell = 0;
  let rowLine = 0;
  let lines = 0;
  // What the last byte of the 64 before was. `wasQuoted` is all ones or all zeros, the others are bit 0.
  let wasQuoted: u64 = 0;
  let wasBoundary: u64 = 1;
  let wasClosing: u64 = 0;
  let wasReturn: u64 = 0;
  // A global is read from memory at each use, so the loop works on copies.
  const base = text;
  const entries = cellEnds;
  const quoteMarks = i8x16.splat(quote as u8);
  const mayQuote: u64 = quote < 0 ? 0 : u64.MAX_VALUE;
  declined = false;

  for (let offset = 0; offset < length && rowCount < maxRows; offset += 64) {
    const at = base + offset;
    const inText: u64 = length - offset >= 64 ? u64.MAX_VALUE : ((1 as u64) << (length - offset)) - 1;
    const feeds = find(at, i8x16.splat(LF)) & inText;
    let returns: u64 = 0;
    let quotes: u64 = 0;
    if (holdsEither(at, i8x16.splat(CR), quoteMarks)) {
      returns = find(at, i8x16.splat(CR)) & inText;
      quotes = find(at, quoteMarks) & inText & mayQuote;
    }
    const marks = (find(at, i8x16.splat(delimiter)) & inText) | returns | feeds;
    let quoted = wasQuoted;
    let closing: u64 = 0;

    // A quote opens only at the start of a cell, or after a closing one as the second of a pair. Any other, such
    // as an inch mark, is plain text: forget the first of those and look again.
    while (quotes) {
      quoted = prefixXor(quotes) ^ wasQuoted;
      closing = quotes & ~quoted;
      const mayOpen = (((marks & ~quoted) | closing) << 1) | wasBoundary | wasClosing;
      const strays = quotes & quoted & ~mayOpen;
      if (!strays) break;
      quotes ^= strays & -strays;
      quoted = wasQuoted;
      closing = 0;
    }

    const textAfterClosing = ((closing << 1) | wasClosing) & ~(marks | quotes) & inText;
    const boundaries = marks & ~quoted & belowLowest(textAfterClosing);
    const feedsOfPairs = feeds & ((returns << 1) | wasReturn);
    const lineEnds = (returns | feeds) & ~feedsOfPairs;
    writePositions(entries + ((cellCount as usize) << 2), boundaries, offset);

    for (let ends = boundaries & (returns | feeds); ends && rowCount < maxRows; ends &= ends - 1) {
      const upToEnd = ends ^ (ends - 1);
      const nextCell = cellCount + (popcnt(boundaries & upToEnd) as i32);
      // The LF of a CRLF ends an empty cell that belongs to no row.
      if (!(feedsOfPairs & ends & upToEnd)) {
        const row = rows + (rowCount++ as usize) * ROW_BYTES;
        setIntAt(row, RowField.FirstCell, firstCell);
        setIntAt(row, RowField.CellCount, nextCell - firstCell);
        setIntAt(row, RowField.Line, rowLine);
        rowLine = lines + (popcnt(lineEnds & upToEnd) as i32);
      }
      firstCell = nextCell;
    }

    cellCount += popcnt(boundaries) as i32;
    lines += popcnt(lineEnds) as i32;
    if (textAfterClosing) {
      declined = rowCount < maxRows;
      break;
    }
    wasQuoted = ((quoted as i64) >> 63) as u64;
    wasBoundary = boundaries >> 63;
    wasClosing = closing >> 63;
    wasReturn = returns >> 63;
  }

  consumed = intAt(cellEnds, firstCell - 1) + 1;
  const stoppedInPair = consumed > 0 && consumed < length && load<u8>(text + consumed - 1) === CR;
  if (stoppedInPair && load<u8>(text + consumed) === LF) consumed++;
  nextLine = rowLine;
  cellsLeft = cellCount - firstCell;
  return rowCount;
}
