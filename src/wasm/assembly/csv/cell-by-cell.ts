// The tokenizer for dialects in which more than one byte lies between two cells, or in which cells must be decoded.
// It copies each cell to the grid's text and puts one byte after it, so the rest of the kernel sees plain CSV.
import { CellBits, RowField, SyntaxBits } from '../../csv-codes';
import { BACKSLASH, CR, filled, LF, SPACE, sameBytes, setIntAt, TAB } from '../bytes';
import { AMPERSAND, decodeDumpEscape, decodeMarkdown, LESS_THAN } from './escapes';
import { cells, escapeMark, quote, rowAt, setOutcome, text, useStride } from './grid';
import { mayBePadding, skipPadding, withoutPadding } from './padding';
import { startsUnusually } from './unusual';

// Each is the little-endian load of the text that it is named after.
const CRLF: u16 = 0x0a0d;
const BACKSLASH_N: u16 = 0x4e5c;
const CAPITAL_NULL: u32 = 0x4c4c554e;

/** In place of an address: the text ends before the row does. */
const UNFINISHED: usize = 0;
/** In place of an address: text follows a closing quote. */
const IRREGULAR: usize = 1;

let syntax = 0;
let delimiter: usize = 0;
let delimiterLength: usize = 0;
let comment: usize = 0;
let commentLength: usize = 0;

/** The end of the last whole line. */
let end: usize = 0;
/** Where the next byte of a cell goes. */
let out: usize = 0;
let cellCount = 0;
/** The line ends that have been passed, including those inside cells. */
let line = 0;
/** The `CellBits` of the quoted cell that was copied last. */
let quotedBits = 0;

export function useSyntax(
  bits: i32,
  delimiterAt: usize,
  delimiterBytes: usize,
  commentAt: usize,
  commentBytes: usize,
): void {
  syntax = bits;
  delimiter = delimiterAt;
  delimiterLength = delimiterBytes;
  comment = commentAt;
  commentLength = commentBytes;
}

/** Fills the grid with up to `maxRows` complete rows of the text at `source`, and returns their count. */
export function tokenizeCellByCell(source: usize, length: i32, maxRows: i32): i32 {
  end = source + length;
  while (end > source && !isLineEnd(load<u8>(end - 1))) end--;
  out = text;
  cellCount = 0;
  line = 0;
  let at = source;
  let rowCount = 0;
  let width = 0;
  let isEven = true;
  let unusual = 0;
  while (at < end && rowCount < maxRows) {
    if (commentLength && at + commentLength < end && sameBytes(at, comment, commentLength)) {
      while (!isLineEnd(load<u8>(at))) at++;
      at = passLineEnd(at);
      continue;
    }
    const firstCell = cellCount;
    const firstLine = line;
    const copy = out;
    const lineEnd = copyRow(at);
    if (lineEnd <= IRREGULAR) {
      setOutcome((at - source) as i32, firstLine, cellCount - firstCell, lineEnd === IRREGULAR);
      return rowCount;
    }
    if (rowCount === 0) width = cellCount;
    isEven = isEven && cellCount - firstCell === width;
    unusual |= startsUnusually(copy, load<u8>(delimiter));
    useStride(isEven ? width : 0, isEven && !unusual);
    const row = rowAt(rowCount++);
    setIntAt(row, RowField.FirstCell, firstCell);
    setIntAt(row, RowField.CellCount, cellCount - firstCell);
    setIntAt(row, RowField.Line, firstLine);
    setIntAt(row, RowField.Offset, (at - source) as i32);
    at = passLineEnd(lineEnd);
  }
  setOutcome((at - source) as i32, line, 0, false);
  return rowCount;
}

/** Returns the address of the row's line end. */
function copyRow(start: usize): usize {
  const bits = syntax;
  const separator = load<u8>(delimiter);
  // Where the delimiter is a tab or a space, it is not padding.
  const paddingStop: i32 = bits & SyntaxBits.SplitsAtSpaces ? -1 : separator;
  let at = start;
  // An empty line has no cell, which tells it from a row with one null.
  if (bits & SyntaxBits.IsGrid && isLineEnd(load<u8>(at))) return at;
  if (bits & SyntaxBits.HasBorder) {
    at = skipPadding(at, paddingStop);
    at += usize(load<u8>(at) === separator);
  }

  while (true) {
    if (!(bits & (SyntaxBits.IsGrid | SyntaxBits.SplitsAtSpaces))) at = copySimpleCells(at, bits, separator);
    if (bits & SyntaxBits.TrimsStart) at = skipPadding(at, paddingStop);
    const cellStart = out;
    let next = IRREGULAR;
    let cellBits = 0;
    if (load<u8>(at) === quote) {
      next = copyQuoted(at, paddingStop);
      if (next === UNFINISHED || (next === IRREGULAR && !(bits & SyntaxBits.KeepsIrregularQuotes)))
        return next;
      if (next !== IRREGULAR) cellBits = quotedBits;
    }
    if (next === IRREGULAR) {
      next = copyUnquoted(at, bits, separator);
      if (next === UNFINISHED) return next;
      if (bits & (SyntaxBits.IsDump | SyntaxBits.HasNullKeyword) && isNull(at, next, cellStart))
        out = cellStart;
    }
    setIntAt(cells, cellCount++, ((out - text) as i32) | cellBits);
    store<u8>(out++, separator);

    at = bits & SyntaxBits.SplitsAtSpaces ? skipPadding(next, paddingStop) : next;
    if (isLineEnd(load<u8>(at))) return at;
    if (!(bits & SyntaxBits.SplitsAtSpaces)) at += delimiterLength;
    if (bits & SyntaxBits.HasBorder) {
      at = skipPadding(at, paddingStop);
      if (isLineEnd(load<u8>(at))) return at;
    }
  }
}

/**
 * Most cells end in a delimiter, and have no quotes, escapes or padding but for one space in front. This loop copies a
 * run of those about twice as fast as the general one, and returns the start of the first other cell.
 */
function copySimpleCells(start: usize, bits: i32, separator: u8): usize {
  const separators = filled(separator);
  const escapes = bits & SyntaxBits.IsDump ? filled(BACKSLASH) : separators;
  const skipsSpace = (bits & SyntaxBits.TrimsStart) !== 0 && separator !== SPACE;
  let cell = start;
  let to = out;
  let count = cellCount;
  while (true) {
    const first = cell + usize(skipsSpace && load<u8>(cell) === SPACE);
    if (load<u8>(first) === quote || (bits & SyntaxBits.TrimsStart && mayBePadding(load<u8>(first)))) break;
    let length: usize = 0;
    let mask = 0;
    while (!mask) {
      const bytes = v128.load(first + length);
      v128.store(to + length, bytes);
      const marks = v128.or(i8x16.eq(bytes, separators), i8x16.eq(bytes, escapes));
      mask = i8x16.bitmask(v128.or(marks, i8x16.le_u(bytes, filled(CR))));
      length += ctz(mask | (1 << 16));
    }
    const stop = first + length;
    if (load<u8>(stop) !== separator || (delimiterLength > 1 && !sameBytes(stop, delimiter, delimiterLength)))
      break;
    if (bits & SyntaxBits.TrimsEnd && mayBePadding(load<u8>(stop - 1))) break;
    to += length;
    setIntAt(cells, count++, (to - text) as i32);
    store<u8>(to++, separator);
    cell = stop + delimiterLength;
  }
  out = to;
  cellCount = count;
  return cell;
}

/** Returns the address of the delimiter or line end after the cell. */
function copyUnquoted(start: usize, bits: i32, separator: u8): usize {
  let at = start;
  let to = out;
  // What has been decoded is never padding.
  let trimFrom = to;
  while (true) {
    // Sixteen bytes are copied at once, and those before the first that needs a look are kept.
    const bytes = v128.load(at);
    v128.store(to, bytes);
    let stops = v128.or(i8x16.eq(bytes, filled(separator)), i8x16.le_u(bytes, filled(CR)));
    if (bits & (SyntaxBits.IsDump | SyntaxBits.IsMarkdown)) stops = v128.or(stops, escapeStarts(bytes));
    const mask = i8x16.bitmask(stops);
    const count = ctz(mask | (1 << 16)) as usize;
    at += count;
    to += count;
    if (!mask) continue;
    if (endsCell(at, bits, separator)) break;

    const isControl = load<u8>(at) <= CR;
    if (bits & SyntaxBits.IsMarkdown && !isControl) {
      at += decodeMarkdown(at, to++);
      trimFrom = to;
    } else if (bits & SyntaxBits.IsDump && load<u8>(at) === BACKSLASH) {
      // MySQL escapes a line end by putting a backslash before it.
      line += i32(load<u8>(at, 1) === LF);
      at += decodeDumpEscape(at, to++);
      trimFrom = to;
      if (at >= end) return UNFINISHED;
    } else store<u8>(to++, load<u8>(at++));
  }
  out = bits & SyntaxBits.TrimsEnd ? withoutPadding(trimFrom, to) : to;
  return at;
}

function escapeStarts(bytes: v128): v128 {
  const markup = v128.or(i8x16.eq(bytes, filled(AMPERSAND)), i8x16.eq(bytes, filled(LESS_THAN)));
  return v128.or(markup, i8x16.eq(bytes, filled(BACKSLASH)));
}

/** Copies the cell with its quotes, and returns the address of the delimiter or line end after it. */
function copyQuoted(start: usize, paddingStop: i32): usize {
  const decodes = (syntax & SyntaxBits.IsDump) !== 0;
  let at = start + 1;
  let to = out + 1;
  let lines = 0;
  store<u8>(out, quote);
  quotedBits = CellBits.Quoted;
  while (true) {
    const bytes = v128.load(at);
    v128.store(to, bytes);
    const marks = v128.or(i8x16.eq(bytes, filled(quote as u8)), i8x16.eq(bytes, filled(BACKSLASH)));
    const count = ctz(i8x16.bitmask(v128.or(marks, i8x16.le_u(bytes, filled(CR)))) | (1 << 16)) as usize;
    at += count;
    to += count;
    if (at >= end) return UNFINISHED;

    const byte = load<u8>(at);
    const isEscape = byte === quote ? escapeMark === quote && load<u8>(at, 1) === quote : byte === escapeMark;
    if (isEscape || (decodes && byte === BACKSLASH)) {
      lines += i32(endsLine(at + 1));
      if (decodes) decodeDumpEscape(at, to++);
      else {
        store<u16>(to, load<u16>(at));
        to += 2;
        quotedBits |= CellBits.Escapes;
      }
      at += 2;
    } else {
      lines += i32(endsLine(at));
      store<u8>(to++, load<u8>(at++));
      if (byte === quote) break;
    }
  }
  if (syntax & SyntaxBits.TrimsEnd && !(syntax & SyntaxBits.SplitsAtSpaces))
    at = skipPadding(at, paddingStop);
  if (!endsCell(at, syntax, load<u8>(delimiter))) return IRREGULAR;
  out = to;
  line += lines;
  return at;
}

function endsCell(at: usize, bits: i32, separator: u8): bool {
  const byte = load<u8>(at);
  if (byte !== separator)
    return isLineEnd(byte) || (byte === TAB && (bits & SyntaxBits.SplitsAtSpaces) !== 0);
  // psql and MySQL do not escape a bar inside a cell, but they pad the ones between cells.
  if (bits & SyntaxBits.HasPaddedBars) return load<u8>(at - 1) === SPACE && load<u8>(at, 1) <= SPACE;
  return delimiterLength === 1 || sameBytes(at, delimiter, delimiterLength);
}

/** Whether the cell that lay from `start` to `next`, and has been copied to `copy`, is the dialect's word for null. */
function isNull(start: usize, next: usize, copy: usize): bool {
  if (syntax & SyntaxBits.IsDump)
    return out - copy === 1 && next - start >= 2 && load<u16>(start) === BACKSLASH_N;
  return out - copy === 4 && load<u32>(copy) === CAPITAL_NULL;
}

function isLineEnd(byte: u8): bool {
  return byte === LF || byte === CR;
}

/** Whether this is the last byte of a line end. */
function endsLine(at: usize): bool {
  return isLineEnd(load<u8>(at)) && load<u16>(at) !== CRLF;
}

function passLineEnd(at: usize): usize {
  line++;
  return at + 1 < end && load<u16>(at) === CRLF ? at + 2 : at + 1;
}
