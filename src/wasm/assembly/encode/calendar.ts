import { COLON, MINUS, PLUS, POINT, put, ZERO } from '../bytes';
import { writeFraction, writePadded, writePair, writeUnsigned } from './digits';

// Counting from 1 March of year 0 puts each leap day at the end of its year, and the calendar repeats every era
// of 400 years.
const DAYS_BEFORE_1970: i64 = 719468;
const DAYS_IN_ERA: u32 = 146097;
const DAYS_IN_FOUR_YEARS: u32 = 1461;
/** Below this many days, a count of quarter days fits in 32 bits. */
const NEAR_DAYS: u64 = 1 << 29;

const DAYS_BEFORE_JANUARY: u32 = 306;

/** The four digits of the month and day, for each day of a year that starts in March. */
const MONTHS_AND_DAYS = memory.data(4 * 366, 4);
for (let day: u32 = 0; day < 366; day++) {
  // From March on, every five months have 153 days.
  const month: u32 = (5 * day + 2) / 153;
  writePair(writePair(MONTHS_AND_DAYS + 4 * day, ((month + 2) % 12) + 1), day - (153 * month + 2) / 5 + 1);
}

export function floorDivide(value: i64, divisor: i64): i64 {
  const quotient = value / divisor;
  return quotient - i64(quotient * divisor > value);
}

export function writeDate(start: usize, days: i64): usize {
  const sinceYearZero = days + DAYS_BEFORE_1970;
  let farEras: i64 = 0;
  if ((sinceYearZero as u64) >= NEAR_DAYS) farEras = floorDivide(sinceYearZero, DAYS_IN_ERA);
  // Counting in quarter days makes the average century and the average year whole numbers: `DAYS_IN_ERA` and
  // `DAYS_IN_FOUR_YEARS`. So one division finds each.
  const quarters: u32 = 4 * ((sinceYearZero - farEras * DAYS_IN_ERA) as u32) + 3;
  const century: u32 = quarters / DAYS_IN_ERA;
  const quartersInCentury: u32 = (quarters - century * DAYS_IN_ERA) | 3;
  const yearInCentury: u32 = quartersInCentury / DAYS_IN_FOUR_YEARS;
  const dayOfYear: u32 = (quartersInCentury - yearInCentury * DAYS_IN_FOUR_YEARS) >> 2;
  const monthAndDay = MONTHS_AND_DAYS + (dayOfYear << 2);
  const year: u32 = 100 * century + yearInCentury + u32(dayOfYear >= DAYS_BEFORE_JANUARY);
  const out = writeYear(start, farEras * 400 + year);
  store<u8>(out, MINUS);
  store<u16>(out, load<u16>(monthAndDay), 1);
  store<u8>(out, MINUS, 3);
  store<u16>(out, load<u16>(monthAndDay, 2), 4);
  return out + 6;
}

/** A year outside 0 to 9999 has ISO 8601's expanded form, with a sign and at least six digits. */
function writeYear(start: usize, year: i64): usize {
  if ((year as u64) <= 9999) {
    const hundreds = (year as u32) / 100;
    return writePair(writePair(start, hundreds), (year as u32) - hundreds * 100);
  }
  const out = put(start, year < 0 ? MINUS : PLUS);
  return abs(year) < 1_000_000 ? writePadded(out, abs(year) as u32, 6) : writeUnsigned(out, abs(year));
}

/** Writes `mark`, then the time of day. */
export function writeClock(start: usize, mark: u8, seconds: u32, nanoseconds: u32): usize {
  const minutes = seconds / 60;
  const hours = minutes / 60;
  let out = writePair(put(start, mark), hours);
  out = writePair(put(out, COLON), minutes - hours * 60);
  out = writePair(put(out, COLON), seconds - minutes * 60);
  if (!nanoseconds) return out;
  const tenths = nanoseconds / 100_000_000;
  const rest = nanoseconds - tenths * 100_000_000;
  out = put(put(out, POINT), ZERO + tenths);
  return rest ? writeFraction(out, rest) : out;
}
