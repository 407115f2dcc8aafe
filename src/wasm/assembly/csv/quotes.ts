// Finds the cells in a run of 64 bytes that holds quotes or starts inside them. Each mask has a bit for each byte.
import { CellBits } from '../../csv-codes';
import { filled, find } from '../bytes';
import { writeFewPositions, writePositions } from '../positions';
import { escapeMark, innerLinesEnd, quote, text, useInnerLinesTo } from './grid';

/** Text follows a closing quote, and no cell after that has been found. */
export let sawIrregularQuote = false;

/** Each bit becomes the parity of the bits up to it, so the result is set from an opening quote to its closing one. */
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

/** Sets the `CellBits` of quoted cells. `entries` is the address of the first cell that ends at `boundaries`. */
function flagQuoted(entries: usize, boundaries: u64, quotedEnds: u64, escapedEnds: u64): void {
  for (let left = quotedEnds; left; left &= left - 1) {
    const entry = entries + ((popcnt(boundaries & belowLowest(left)) as usize) << 2);
    const hasEscapes = ((escapedEnds >> ctz(left)) as i32) & 1;
    store<i32>(entry, load<i32>(entry) | CellBits.Quoted | (hasEscapes * CellBits.Escapes));
  }
}

const LAST_BIT: u64 = 1 << 63;

// The bits of `state`, which says how the previous 64 bytes ended.
const IN_QUOTES: u64 = 1;
const AFTER_CLOSING: u64 = 2;
const IN_ESCAPED_CELL: u64 = 4;
const AFTER_ESCAPE: u64 = 8;
export let state: u64 = 0;

export function beginQuotes(): void {
  state = 0;
  sawIrregularQuote = false;
}

/** The escape characters inside quotes that the last call of `unescapedQuotes` found. */
let escapes: u64 = 0;

/** The quotes that open or close a cell. Whether a backslash escapes depends on those before it, hence the loop. */
function unescapedQuotes(quotes: u64, candidates: u64, cellStarts: u64): u64 {
  let kept: u64 = 0;
  let isInside = (state & IN_QUOTES) !== 0;
  escapes = 0;
  for (let left = (quotes | candidates) & ~u64((state & AFTER_ESCAPE) !== 0); left; left &= left - 1) {
    const bit = left & -left;
    if (isInside && bit & candidates) {
      escapes |= bit;
      left &= ~(bit << 1);
    } else if (bit & quotes && (isInside || bit & cellStarts)) {
      kept |= bit;
      isInside = !isInside;
    }
  }
  return kept;
}

/**
 * Writes the entries for 64 bytes in which quotes matter, and returns the mask of their cells' ends. `marks` are
 * the delimiters and line breaks, and bit 0 of `wasBoundary` says that a cell starts with these bytes.
 */
export function writeQuotedCells(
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
  let escapesHere: u64 = 0;
  if (escapeMark !== quote) {
    quotes = unescapedQuotes(
      quotes,
      find(text + offset, filled(escapeMark as u8)) & inText,
      (marks << 1) | wasBoundary,
    );
    escapesHere = escapes;
  } else if (wasQuoted) {
    // Inside a long cell the only quotes are doubled ones, and then no cell ends here.
    const firstOfPairs = quotes & ~(quotes << 1) & ~LAST_BIT;
    if ((firstOfPairs | (firstOfPairs << 1)) === quotes) {
      useInnerLinesTo(writeFewPositions(innerLinesEnd, lineEnds & inText, offset));
      state |= u64(quotes !== 0) * IN_ESCAPED_CELL;
      return 0;
    }
  }
  let quoted: u64;
  let afterClosing: u64;
  // A quote opens only at the start of a cell, or after a closing one as the second of a pair. Any other, such as
  // an inch mark, is plain text. Each round removes the first of those, which changes what the later ones are.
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
    sawIrregularQuote = true;
    boundaries &= belowLowest(textAfterClosing);
  }
  // In `~boundaries` each cell is a run of ones. Adding a bit inside a run carries it to the end of that cell.
  const escapedEnds =
    ~boundaries + ((quotes & afterClosing) | escapesHere | u64((state & IN_ESCAPED_CELL) !== 0));
  state = (quoted >> 63) | (((quotes & ~quoted) >> 63) * AFTER_CLOSING);
  state |= (u64(escapedEnds < ~boundaries) * IN_ESCAPED_CELL) | ((escapesHere >> 63) * AFTER_ESCAPE);
  if (boundaries) {
    writePositions(out, boundaries, offset);
    flagQuoted(out, boundaries, boundaries & afterClosing, escapedEnds);
  }
  return boundaries;
}
