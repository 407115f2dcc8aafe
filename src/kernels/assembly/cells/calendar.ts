import { COLON, MINUS, PLUS, POINT, put, ZERO } from '../bytes';
import { writeFraction, writePadded, writeUnsigned } from './digits';

// Counting from 1 March of year 0 puts each leap day at the end of its year, and the calendar repeats every era
// of 400 years.
const DAYS_BEFORE_1970: i64 = 719468;
const DAYS_IN_ERA: i64 = 146097;
const EXACT_IN_DOUBLES: i64 = 1 << 53;

export function floorDivide(value: i64, divisor: i64): i64 {
  // Dividing doubles is several times quicker, and exact enough below 2^53.
  if (abs(value) < EXACT_IN_DOUBLES && value !== i64.MIN_VALUE) {
    const near = floor((value as f64) / (divisor as f64)) as i64;
    return near - i64(near * divisor > value);
  }
  const quotient = value / divisor;
  return quotient - i64(quotient * divisor > value);
}

function writeTwo(out: usize, mark: u8, value: u32): usize {
  const tens = value / 10;
  return put(put(put(out, mark), ZERO + tens), ZERO + value - tens * 10);
}

export function writeDate(start: usize, days: i64): usize {
  const sinceYearZero = days + DAYS_BEFORE_1970;
  const isNear = (sinceYearZero as u64) <= u32.MAX_VALUE;
  const era: i64 = isNear
    ? (sinceYearZero as u32) / (DAYS_IN_ERA as u32)
    : floorDivide(sinceYearZero, DAYS_IN_ERA);
  const dayOfEra = (sinceYearZero - era * DAYS_IN_ERA) as u32;
  const yearOfEra = (dayOfEra - dayOfEra / 1460 + dayOfEra / 36524 - dayOfEra / 146096) / 365;
  const dayOfYear = dayOfEra - (365 * yearOfEra + yearOfEra / 4 - yearOfEra / 100);
  // From March on, every five months have 153 days.
  const monthFromMarch = (5 * dayOfYear + 2) / 153;
  const day = dayOfYear - (153 * monthFromMarch + 2) / 5 + 1;
  const month = monthFromMarch < 10 ? monthFromMarch + 3 : monthFromMarch - 9;
  const out = writeYear(start, era * 400 + yearOfEra + i64(month <= 2));
  return writeTwo(writeTwo(out, MINUS, month), MINUS, day);
}

/** Outside 0 to 9999, ISO 8601's expanded form: a sign and at least six digits. */
function writeYear(start: usize, year: i64): usize {
  if (year >= 0 && year <= 9999) return writePadded(start, year as u32, 4);
  const out = put(start, year < 0 ? MINUS : PLUS);
  return abs(year) < 1_000_000 ? writePadded(out, abs(year) as u32, 6) : writeUnsigned(out, abs(year));
}

/** Writes `mark`, then the time of day. */
export function writeClock(start: usize, mark: u8, seconds: u32, nanoseconds: u32): usize {
  let out = writeTwo(start, mark, seconds / 3600);
  out = writeTwo(writeTwo(out, COLON, (seconds / 60) % 60), COLON, seconds % 60);
  if (!nanoseconds) return out;
  out = put(put(out, POINT), ZERO + nanoseconds / 100_000_000);
  const rest = nanoseconds % 100_000_000;
  return rest ? writeFraction(out, rest) : out;
}
