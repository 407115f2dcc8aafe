// Finds out which classes of cell a column holds. Most cells are of a class that has been seen already, and the `skip`
// functions pass over those in loops that test for nothing else. Each returns the first row that may be different.
import { CellClass, ProfileField } from '../../csv-codes';
import { intAt, MINUS, nonDigits, POINT, setIntAt, ZERO } from '../bytes';
import { classify, FIRST_LETTER, isBoolean } from './classify';
import { text } from './grid';
import { clearNullWords, findRanges } from './ranges';
import { unescapeAll } from './spare';

const WORDS = (1 << CellClass.Word) | (1 << CellClass.Padded);
const BLANKS = (1 << CellClass.Empty) | (1 << CellClass.QuotedEmpty) | (-1 << CellClass.NullWord);
const PLAIN_FRACTIONS = (1 << CellClass.Fraction) | (1 << CellClass.PointTriple);

/** Classifies the column's cells into `profile`. The three arrays are scratch space. */
export function profileColumn(
  column: i32,
  count: i32,
  profile: usize,
  starts: usize,
  ends: usize,
  valid: usize,
): void {
  findRanges(column, count, true, starts, ends, valid);
  unescapeAll(count, starts, ends, valid);
  clearNullWords(count, starts, ends, valid);
  // An empty cell after the last stops every loop.
  setIntAt(starts, count, 0);
  setIntAt(ends, count, 0);
  let seen = 0;
  let words = 0;
  let blanks = 0;
  let longestWhole = 0;
  for (let row = 0; row < count; ) {
    const start = text + intAt(starts, row);
    const end = text + intAt(ends, row);
    let kind = load<u8>(valid + row) ? CellClass.QuotedEmpty : CellClass.Empty;
    if (start < end) kind = classify(start, end);
    const bit = 1 << kind;
    words += i32((bit & WORDS) !== 0);
    blanks += i32((bit & BLANKS) !== 0);
    if (kind === CellClass.LongWhole) longestWhole = max(longestWhole, (end - start) as i32);
    if (!(seen & bit)) setIntAt(profile, ProfileField.FirstRows + kind, row);
    seen |= bit;

    row++;
    if (seen & PLAIN_FRACTIONS) row = skipFractions(row, starts, ends, seen);
    else if (seen & (1 << CellClass.Whole)) row = skipWholes(row, starts, ends);
    else if (seen & (1 << CellClass.Boolean)) row = skipBooleans(row, starts, ends);
    else if (kind === CellClass.Word) {
      const next = skipWords(row, starts, ends);
      words += next - row;
      row = next;
    }
  }
  setIntAt(profile, ProfileField.Classes, seen);
  setIntAt(profile, ProfileField.Words, words);
  setIntAt(profile, ProfileField.Blanks, blanks);
  setIntAt(profile, ProfileField.LongestWhole, longestWhole);
}

function skipWholes(from: i32, starts: usize, ends: usize): i32 {
  const base = text;
  let row = from;
  while (true) {
    let first = base + intAt(starts, row);
    first += usize(load<u8>(first) === MINUS);
    const digits = ctz(nonDigits(v128.load(first))) as usize;
    if (first + digits !== base + intAt(ends, row)) return row;
    // A number has 1 to 16 digits here, and just one if it starts with a zero. No digits at all wrap around and fail.
    if (digits - 1 >= select<usize>(1, 16, load<u8>(first) === ZERO)) return row;
    row++;
  }
}

/** Skips digits around one point, and whole numbers, as long as their class is among those `seen`. */
function skipFractions(from: i32, starts: usize, ends: usize, seen: i32): i32 {
  const base = text;
  const seenBoth = (seen & PLAIN_FRACTIONS) === PLAIN_FRACTIONS;
  let row = from;
  while (true) {
    let first = base + intAt(starts, row);
    first += usize(load<u8>(first) === MINUS);
    const length = (base + intAt(ends, row) - first) as u32;
    let others = nonDigits(v128.load(first));
    if (length > 15) {
      if (length > 31) return row;
      others |= nonDigits(v128.load(first, 16)) << 16;
    }
    const point = ctz(others);
    const startsWithZero = load<u8>(first) === ZERO;
    if (point - 1 >= select<u32>(1, 18, startsWithZero)) return row;
    if (point === length) {
      if (!(seen & (1 << CellClass.Whole))) return row;
    } else {
      if (ctz(others & (others - 1)) !== length) return row;
      if (load<u8>(first + point) !== POINT) return row;
      if (length - point === 1) return row;
      if (!seenBoth) {
        const isTriple = length - point === 4 ? point <= 3 && !startsWithZero : false;
        if (!(seen & (isTriple ? 1 << CellClass.PointTriple : 1 << CellClass.Fraction))) return row;
      }
    }
    row++;
  }
}

function skipBooleans(from: i32, starts: usize, ends: usize): i32 {
  const base = text;
  let row = from;
  while (isBoolean(base + intAt(starts, row), intAt(ends, row) - intAt(starts, row))) row++;
  return row;
}

/** Skips cells that are longer than `false` and every null word, and that start with neither a digit nor a sign. */
function skipWords(from: i32, starts: usize, ends: usize): i32 {
  let row = from;
  while (intAt(ends, row) - intAt(starts, row) > 5 && load<u8>(text + intAt(starts, row)) >= FIRST_LETTER)
    row++;
  return row;
}
