import { CellClass } from '../../csv-codes';
import {
  COMMA,
  fitsInt64,
  isDigit,
  LETTER_E,
  LOWER_CASE,
  MINUS,
  nonDigits,
  PLUS,
  POINT,
  SPACE,
  TAB,
  WORD_FALS,
  WORD_NULL,
  WORD_TRUE,
  ZERO,
} from '../bytes';

export const FIRST_LETTER: u8 = 0x41;
/** Setting these bits turns four ASCII capitals into small letters. */
export const LOWER_CASE_WORD: u32 = 0x20202020;
/** `na`, `n/a`, `#n/a`, `nan`, `null`, `none` and `\n`, each as one little-endian load. */
const NULL_WORDS = memory.data<u32>([0x616e, 0x612f6e, 0x612f6e23, 0x6e616e, WORD_NULL, 0x656e6f6e, 0x6e5c]);
const NO_BREAK_SPACE: u32 = 0xa0c2;
const NARROW_NO_BREAK_SPACE: u32 = 0xaf80e2;

/** A longer run of digits after a plus sign is usually a telephone number. */
const LONGEST_PLUS_WHOLE: usize = 5;

// A double holds from about 4.9e-324 to 1.797693134862315807e308.
const LARGEST_POWER = 308;
const LARGEST_DIGITS: u64 = 179769313486231580;
const SMALLEST_POWER = -324;

export function classify(start: usize, end: usize): CellClass {
  const first = start + usize(load<u8>(start) === MINUS);
  const length = (end - first) as u32;
  if (length - 1 >= 31) return classifyUnusual(start, end);

  // Most cells are digits, or digits around one point. A mask of the bytes that are not digits shows both at once.
  let others = nonDigits(v128.load(first));
  if (length > 16) others |= nonDigits(v128.load(first, 16)) << 16;
  others &= (1 << length) - 1;
  const startsWithZero = load<u8>(first) === ZERO;
  if (!others && length < 19) return startsWithZero && length > 1 ? CellClass.Code : CellClass.Whole;
  if (others & 1 && isBoolean(start, end - start)) return CellClass.Boolean;
  const point = ctz(others);
  if (popcnt(others) !== 1 || point === 0 || point === length - 1 || load<u8>(first + point) !== POINT) {
    return classifyUnusual(start, end);
  }
  if (startsWithZero) return point > 1 ? CellClass.Code : CellClass.Fraction;
  return point <= 3 && length - point === 4 ? CellClass.PointTriple : CellClass.Fraction;
}

/** It has no branch, because the processor cannot predict whether `true` or `false` comes next. */
export function isBoolean(start: usize, length: usize): bool {
  const letters = load<u32>(start) | LOWER_CASE_WORD;
  const isFalse =
    i32(length === 5) & i32(letters === WORD_FALS) & i32((load<u8>(start, 4) | LOWER_CASE) === LETTER_E);
  return (isFalse | (i32(length === 4) & i32(letters === WORD_TRUE))) !== 0;
}

function classifyUnusual(start: usize, end: usize): CellClass {
  const length = end - start;
  const head = load<u8>(start);
  if (length <= 4 && !isDigit(head)) {
    const word = nullWord(start, length);
    if (word >= 0) return CellClass.NullWord + word;
  }
  if (head >= FIRST_LETTER) return CellClass.Word;

  let from = start;
  let to = end;
  while (from < to && isBlank(load<u8>(from))) from++;
  while (from < to && isBlank(load<u8>(to - 1))) to--;
  const number = classifyNumber(from, to);
  return to - from === length || number === CellClass.Word ? number : CellClass.Padded;
}

function isBlank(byte: u8): bool {
  return byte === SPACE || byte === TAB;
}

function nullWord(start: usize, length: usize): i32 {
  let word: u32 = 0;
  for (let at = length; at > 0; at--) {
    const byte: u32 = load<u8>(start + at - 1);
    if (byte === 0) return -1;
    word = (word << 8) | (byte - FIRST_LETTER < 26 ? byte | LOWER_CASE : byte);
  }
  for (let index = 0; index < CellClass.Count - CellClass.NullWord; index++) {
    if (load<u32>(NULL_WORDS + (index << 2)) === word) return index;
  }
  return -1;
}

function digitsEnd(start: usize, end: usize): usize {
  let at = start;
  while (at < end && isDigit(load<u8>(at))) at++;
  return at;
}

/** The length of the mark at `at` that could separate groups of thousands, or 0. */
function groupMarkLength(at: usize): usize {
  const byte = load<u8>(at);
  if (byte === COMMA || byte === POINT || byte === SPACE) return 1;
  if (load<u16>(at) === NO_BREAK_SPACE) return 2;
  return (load<u32>(at) & 0xffffff) === NARROW_NO_BREAK_SPACE ? 3 : 0;
}

function classifyNumber(start: usize, end: usize): CellClass {
  if (start === end) return CellClass.Word;
  const sign = load<u8>(start);
  const first = start + usize(sign === MINUS || sign === PLUS);
  let at = digitsEnd(first, end);
  const leading = at - first;

  const groupMark = load<u8>(at);
  const markLength = groupMarkLength(at);
  let groups = 0;
  if (leading - 1 < 3 && load<u8>(first) !== ZERO && markLength) {
    while (at < end && load<u8>(at) === groupMark && groupMarkLength(at) === markLength) {
      if (digitsEnd(at + markLength, end) !== at + markLength + 3) break;
      at += markLength + 3;
      groups++;
    }
  }
  // In `1.234e5` the exponent shows that the point does not separate thousands.
  if (
    groups === 1 &&
    markLength === 1 &&
    groupMark !== SPACE &&
    at < end &&
    (load<u8>(at) | LOWER_CASE) === LETTER_E
  ) {
    at = first + leading;
    groups = 0;
  }

  const decimalMark: u8 = at < end && (load<u8>(at) === POINT || load<u8>(at) === COMMA) ? load<u8>(at) : 0;
  const fractionStart = at + usize(decimalMark !== 0);
  const mantissaEnd = digitsEnd(fractionStart, end);
  const fraction = mantissaEnd - fractionStart;
  if (leading + fraction === 0) return CellClass.Word;
  const exponent = mantissaEnd < end ? exponentOf(mantissaEnd, end) : 0;
  if (exponent === NO_EXPONENT || (groups && mantissaEnd < end)) return CellClass.Word;

  const wholeDigits = (leading as i32) + groups * 3;
  if (leading > 1 && load<u8>(first) === ZERO) return CellClass.Code;
  if (!fitsDouble(first, mantissaEnd, wholeDigits + exponent)) return CellClass.Code;
  if (sign === PLUS) {
    if (groups > 1 || (groups && groupMark !== POINT && groupMark !== COMMA)) return CellClass.Code;
    if (decimalMark === COMMA) return CellClass.PlusCommaFraction;
    if (decimalMark || groups || mantissaEnd < end) return CellClass.PlusFraction;
    return leading <= LONGEST_PLUS_WHOLE ? CellClass.PlusWhole : CellClass.Code;
  }
  if (groups) return classifyGrouped(groupMark, groups, decimalMark, fraction);
  if (decimalMark === COMMA) return leading && fraction ? CellClass.CommaFraction : CellClass.Word;
  if (decimalMark === POINT) return leading && fraction ? CellClass.Fraction : CellClass.BarePoint;
  if (mantissaEnd < end) return CellClass.Exponent;
  return fitsInt64(first, leading, sign === MINUS) ? CellClass.Whole : CellClass.LongWhole;
}

function classifyGrouped(groupMark: u8, groups: i32, decimalMark: u8, fraction: usize): CellClass {
  if (decimalMark) {
    if (!fraction || decimalMark === groupMark) return CellClass.Word;
    if (decimalMark === COMMA) return CellClass.CommaFraction;
    return groupMark === COMMA ? CellClass.CommaGroupedFraction : CellClass.Word;
  }
  // Seven groups may pass 64 bits, and are a list of numbers more often than one number.
  if (groups > 5) return CellClass.Word;
  if (groupMark === COMMA) return groups === 1 ? CellClass.CommaTriple : CellClass.CommaGroupedWhole;
  return groupMark === POINT && groups === 1 ? CellClass.PointTriple : CellClass.OtherGroupedWhole;
}

const NO_EXPONENT = i32.MIN_VALUE;
const HUGE_EXPONENT = 100_000_000;

function exponentOf(start: usize, end: usize): i32 {
  if ((load<u8>(start) | LOWER_CASE) !== LETTER_E) return NO_EXPONENT;
  const sign = load<u8>(start, 1);
  const first = start + 1 + usize(sign === MINUS || sign === PLUS);
  if (first >= end || digitsEnd(first, end) !== end) return NO_EXPONENT;
  let exponent = 0;
  for (let at = first; at < end; at++) exponent = min(exponent * 10 + (load<u8>(at) - ZERO), HUGE_EXPONENT);
  return sign === MINUS ? -exponent : exponent;
}

/** `pointAfter` is the number of digits before the point once the exponent is applied. */
function fitsDouble(first: usize, end: usize, pointAfter: i32): bool {
  let power = pointAfter - 1;
  let digits: u64 = 0;
  let count = 0;
  for (let at = first; at < end && count < 18; at++) {
    const byte = load<u8>(at);
    if (byte === ZERO && !count) power--;
    else if (isDigit(byte)) {
      digits = digits * 10 + (byte - ZERO);
      count++;
    }
  }
  // Zero fits with any exponent, but `0e123456` is far more likely to be a hash.
  if (!count) return abs(pointAfter) <= LARGEST_POWER;
  for (; count < 18; count++) digits *= 10;
  return power === LARGEST_POWER
    ? digits <= LARGEST_DIGITS
    : power < LARGEST_POWER && power >= SMALLEST_POWER;
}
