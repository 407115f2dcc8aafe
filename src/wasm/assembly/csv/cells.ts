// Finds where each cell ends, 64 bytes at a time, with no branch that depends on where the rows end.
import { CR, filled, find, firstBits, LF } from '../bytes';
import { writePositions } from '../positions';
import { cells, quote, text } from './grid';
import { beginQuotes, sawIrregularQuote, state, writeQuotedCells } from './quotes';

export let cellCount = 0;
/** How many of the cells end a row. The LF of a CRLF ends an empty cell, which belongs to no row. */
export let rowEndCount = 0;

/** Not 0 if any of the 64 bytes equals `wanted`. This is quicker than making their mask. */
function anyOf(at: usize, wanted: v128): u32 {
  const front = v128.or(i8x16.eq(v128.load(at), wanted), i8x16.eq(v128.load(at, 16), wanted));
  const back = v128.or(i8x16.eq(v128.load(at, 32), wanted), i8x16.eq(v128.load(at, 48), wanted));
  return i8x16.bitmask(v128.or(front, back));
}

/** Fills the grid's cells and inner lines, and stops soon after `enoughRows`. */
export function findCells(length: i32, delimiter: u8, hasReturns: bool, enoughRows: i32): void {
  // A global is read from memory at each use, so the loop works on copies.
  const base = text;
  const lineFeeds = filled(LF);
  const delimiters = filled(delimiter);
  const quoteMarks = filled(quote as u8);
  let out = cells;
  let rowsWanted = enoughRows;
  let boundaries: u64 = u64.MAX_VALUE;
  beginQuotes();

  for (let offset = 0; offset < length; offset += 64) {
    const at = base + offset;
    let lineEnds = find(at, lineFeeds);
    let marks = find(at, delimiters) | lineEnds;
    const quotes = anyOf(at, quoteMarks);
    if (hasReturns) {
      const returns = find(at, filled(CR));
      const wasReturn = u64(offset > 0) & u64(load<u8>(at - 1) === CR);
      marks |= returns;
      lineEnds = returns | (lineEnds & ~((returns << 1) | wasReturn));
    }
    // The last bytes take the path for quotes too, because only that path masks what lies past the end of the text.
    const isLastRun = u32(length - offset < 64);
    if (quotes | (state as u32) | isLastRun) {
      const inText = firstBits(length - offset);
      boundaries = writeQuotedCells(out, offset, inText, marks & inText, lineEnds, boundaries >> 63);
      if (sawIrregularQuote) offset = length;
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
