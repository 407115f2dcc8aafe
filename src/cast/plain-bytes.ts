// Reads the usual forms of numbers and dates straight from bytes, so that no string is made for a row. Each function
// returns NaN for any other text, which the general parsers then read or refuse.
import { daysOf, SECONDS_IN_DAY } from '../frame/calendar.js';
import { SAFE_DIGITS } from '../frame/exact.js';

const SPACE = 0x20;
const MINUS = 0x2d;
const POINT = 0x2e;
const ZERO = 0x30;
const COLON = 0x3a;
const LETTER_T = 0x54;
const POWERS_OF_TEN = Array.from({ length: SAFE_DIGITS + 1 }, (_, power) => Number(`1e${power}`));
const DATE_LENGTH = 'YYYY-MM-DD'.length;
const DATE_TIME_LENGTH = 'YYYY-MM-DDThh:mm:ss'.length;
const MICROSECOND_DIGITS = 6;
/** The value of two bytes that are not both digits. A year is read as two pairs, and this makes their sum negative. */
const NOT_DIGITS = -10_000;

/** `-123.45` times ten to the `scale`, if that is whole and has at most 15 digits. */
export function plainDecimal(
  bytes: Uint8Array,
  start: number,
  end: number,
  scale: number,
  allowsPoint: boolean,
): number {
  const first = bytes[start] === MINUS ? start + 1 : start;
  let digits = 0;
  let point = end;
  for (let at = first; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit >= 0 && digit <= 9) digits = digits * 10 + digit;
    else if (bytes[at] === POINT && point === end && allowsPoint) point = at;
    else return Number.NaN;
  }
  const places = Math.max(end - point - 1, 0);
  if (point <= first || places > scale || point - first + scale > SAFE_DIGITS) return Number.NaN;
  const count = digits * POWERS_OF_TEN[scale - places];
  // Subtracting from zero keeps `-0` from becoming a negative zero.
  return first > start ? 0 - count : count;
}

/** `YYYY-MM-DD` as days since 1970. */
export function plainDate(bytes: Uint8Array, start: number, end: number): number {
  if (end - start !== DATE_LENGTH || bytes[start + 4] !== MINUS || bytes[start + 7] !== MINUS)
    return Number.NaN;
  const year = 100 * twoDigits(bytes, start) + twoDigits(bytes, start + 2);
  if (year < 0) return Number.NaN;
  return daysOf(year, twoDigits(bytes, start + 5), twoDigits(bytes, start + 8)) ?? Number.NaN;
}

/** `YYYY-MM-DD`, alone or with `hh:mm:ss` and up to six more digits, as microseconds since 1970. */
export function plainMicroseconds(bytes: Uint8Array, start: number, end: number): number {
  let seconds = plainDate(bytes, start, Math.min(end, start + DATE_LENGTH)) * SECONDS_IN_DAY;
  let fraction = 0;
  if (end - start !== DATE_LENGTH) {
    const separator = bytes[start + DATE_LENGTH];
    if (end - start < DATE_TIME_LENGTH || (separator !== LETTER_T && separator !== SPACE)) return Number.NaN;
    seconds += secondsOfDay(bytes, start + DATE_LENGTH + 1);
    if (end - start > DATE_TIME_LENGTH) fraction = microsecondsAt(bytes, start + DATE_TIME_LENGTH, end);
  }
  const count = seconds * POWERS_OF_TEN[MICROSECOND_DIGITS];
  // The second of margin leaves room for the fraction.
  return Math.abs(count) < Number.MAX_SAFE_INTEGER - 1e6 ? count + fraction : Number.NaN;
}

function secondsOfDay(bytes: Uint8Array, start: number): number {
  const hours = twoDigits(bytes, start);
  const minutes = twoDigits(bytes, start + 3);
  const seconds = twoDigits(bytes, start + 6);
  const hasColons = bytes[start + 2] === COLON && bytes[start + 5] === COLON;
  const isValid =
    hasColons && Math.min(hours, minutes, seconds) >= 0 && hours < 24 && minutes < 60 && seconds < 60;
  return isValid ? 3600 * hours + 60 * minutes + seconds : Number.NaN;
}

function microsecondsAt(bytes: Uint8Array, point: number, end: number): number {
  const isShort =
    bytes[point] === POINT && end - point - 1 <= MICROSECOND_DIGITS && bytes[point + 1] !== MINUS;
  return isShort
    ? plainDecimal(bytes, point + 1, end, MICROSECOND_DIGITS - (end - point - 1), false)
    : Number.NaN;
}

function twoDigits(bytes: Uint8Array, start: number): number {
  const tens = bytes[start] - ZERO;
  const ones = bytes[start + 1] - ZERO;
  return tens >= 0 && tens <= 9 && ones >= 0 && ones <= 9 ? 10 * tens + ones : NOT_DIGITS;
}
