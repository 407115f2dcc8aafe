// Each `write` function writes the JSON of the column that was set by `useValues` and `useColumn`, and returns the end
// of its output. It also fills `offsets`, which as in Arrow has one more entry than there are cells.
import { NonFinite, Storage } from '../../cells-codes';
import { copy, LETTER_E, MINUS, POINT, put, QUOTE, setIntAt, WORD_FALS, WORD_TRUE, ZERO } from '../bytes';
import { countAt, floatAt, storage } from '../values';
import { floorDivide, writeClock, writeDate } from './calendar';
import { EIGHT_DIGITS, writeShort, writeUnsigned } from './digits';
import { writeFloat, writeMillionths } from './floats';

const LETTER_T: u8 = 0x54;
const LETTER_Z: u8 = 0x5a;
const SECONDS_IN_DAY: u32 = 86400;
const DIGITS = memory.data(48, 16);

let count = 0;
let offsets: usize = 0;
let out: usize = 0;
let infinities = 0;

export function useColumn(length: i32, offsetsAt: usize, outAt: usize): void {
  count = length;
  offsets = offsetsAt;
  out = outAt;
  setIntAt(offsets, 0, 0);
}

function endCell(row: i32, end: usize): usize {
  setIntAt(offsets, row + 1, (end - out) as i32);
  return end;
}

export function writeBooleans(): usize {
  let at = out;
  for (let row = 0; row < count; row++) {
    const isTrue = countAt(row) !== 0;
    store<u32>(at, select<u32>(WORD_TRUE, WORD_FALS, isTrue));
    store<u8>(at + 4, LETTER_E);
    at = endCell(row, at + 5 - usize(isTrue));
  }
  return at;
}

/** Integers, or decimals with `scale` digits after the point. */
export function writeNumbers(scale: i32): usize {
  let at = out;
  for (let row = 0; row < count; row++) {
    const value = countAt(row);
    const negative = i32(value < 0) & i32(storage !== Storage.Uint64);
    const size = select(-value, value, negative) as u64;
    store<u8>(at, MINUS);
    at += usize(negative);
    if (scale) at = writeScaled(at, size, scale);
    else at = size < EIGHT_DIGITS ? writeShort(at, size as u32) : writeUnsigned(at, size);
    endCell(row, at);
  }
  return at;
}

function writeScaled(start: usize, size: u64, scale: i32): usize {
  const length = (writeUnsigned(DIGITS, size) - DIGITS) as i32;
  const whole = max(length - scale, 0);
  let at = put(whole ? copy(start, DIGITS, whole) : put(start, ZERO), POINT);
  for (let zeros = scale - length; zeros > 0; zeros--) at = put(at, ZERO);
  return copy(at, DIGITS + whole, length - whole);
}

// The texts `NaN`, `Infinity` and `1e999`, as little-endian stores write them.
const WORD_NAN: u64 = 0x4e614e;
const WORD_INFINITY: u64 = 0x7974696e69666e49;
const WORD_OVERFLOW: u64 = 0x3939396531;

/** Returns `start` if the value has no spelling. */
function writeNonFinite(start: usize, value: f64, spelling: NonFinite): usize {
  if (spelling === NonFinite.Null) return start;
  const isWord = spelling === NonFinite.Words;
  if (!(abs(value) > 0)) {
    store<u64>(start, WORD_NAN);
    return isWord ? start + 3 : start;
  }
  const at = value < 0 ? put(start, MINUS) : start;
  store<u64>(at, isWord ? WORD_INFINITY : WORD_OVERFLOW);
  return at + (isWord ? 8 : 5);
}

/** A value that `spelling` has no text for is marked null in `valid`. */
export function writeFloats(precision: i32, minExponent: i32, valid: usize, spelling: NonFinite): usize {
  let at = out;
  infinities = 0;
  for (let row = 0; row < count; row++) {
    const value = floatAt(row);
    if (load<u8>(valid + row)) {
      const end = precision === 53 ? writeMillionths(at, value) : 0;
      if (end) at = end;
      else if (value - value === 0) at = writeFloat(at, value, precision, minExponent);
      else {
        const wordEnd = writeNonFinite(at, value, spelling);
        store<u8>(valid + row, wordEnd > at);
        infinities += i32(wordEnd === at && abs(value) > f64.MAX_VALUE);
        at = wordEnd;
      }
    }
    endCell(row, at);
  }
  return at;
}

/** How many infinities the last `writeFloats` made null. */
export function infinityCount(): i32 {
  return infinities;
}

export function writeDates(): usize {
  let at = out;
  for (let row = 0; row < count; row++)
    at = endCell(row, put(writeDate(put(at, QUOTE), countAt(row)), QUOTE));
  return at;
}

/**
 * Times of day, or timestamps if `withDate`, counted in units of which `perSecond` make a second.
 * For counts beyond 64 bits, `nanoseconds` is the address of each one's fraction; otherwise it is 0.
 */
export function writeTimes(perSecond: i32, withDate: bool, instant: bool, nanoseconds: usize): usize {
  const perDay = (perSecond as i64) * SECONDS_IN_DAY;
  const nanosecondsEach = 1_000_000_000 / perSecond;
  let at = out;
  for (let row = 0; row < count; row++) {
    const value = countAt(row);
    const days = floorDivide(value, perDay);
    const sinceMidnight = (value - days * perDay) as u64;
    const seconds = (sinceMidnight / perSecond) as u32;
    const units = (sinceMidnight as u32) - seconds * perSecond;
    const fraction = nanoseconds ? load<u32>(nanoseconds + (row << 2)) : units * nanosecondsEach;
    if (withDate) at = writeDate(put(at, QUOTE), days);
    // A time of day may be 24:00:00.
    const isDayEnd = !withDate && days === 1 && seconds === 0;
    at = writeClock(at, withDate ? LETTER_T : QUOTE, isDayEnd ? SECONDS_IN_DAY : seconds, fraction);
    at = endCell(row, put(instant ? put(at, LETTER_Z) : at, QUOTE));
  }
  return at;
}
