import { quote } from '../../errors/quote.js';
import type { Warn } from '../../errors/warnings.js';
import { daysOf, SECONDS_IN_DAY } from '../../frame/calendar.js';
import { asBuffer, type BytesColumn, type FixedColumn, isNull } from '../../frame/column.js';
import { FRACTION_DIGITS, type TypeOf } from '../../frame/types.js';
import type { Footer } from './footer.js';

const JULIAN_DAY_OF_1970 = 2440588;
/** 1582-10-15, when the Gregorian calendar began. */
const FIRST_GREGORIAN_DAY = -141427;
/** Before this day, Java's old and new time zone rules disagree. */
const FIRST_DAY_OF_1900 = -25567;
/** The days from 1 March of year 0 in the Julian calendar to 1970. */
const JULIAN_DAYS_BEFORE_1970 = 719470;
const DAYS_IN_FOUR_YEARS = 1461;
/** Within this many days of 1970, a count of nanoseconds fits 64 bits. */
const MAX_NANOSECOND_DAYS = 106_000;
const NANOSECONDS_IN_DAY = BigInt(SECONDS_IN_DAY) * 1_000_000_000n;

/** How the writer of a file counted time. */
export interface RebaseMode {
  readonly isSpark: boolean;
  /** Whether old INT96 timestamps are counted in the Julian calendar. */
  readonly julianInt96: boolean;
  /** The same for dates and the other timestamps. */
  readonly julian: boolean;
  readonly zone: string;
}

export function rebaseModeOf({ metadata }: Footer): RebaseMode {
  // Spark 2 left out its version. Arrow's writers, todict among them, may add a schema for Spark beside their own.
  const isSpark =
    metadata.has('org.apache.spark.version') ||
    (!metadata.has('ARROW:schema') &&
      [...metadata.keys()].some((key) => key.startsWith('org.apache.spark.')));
  const [major, minor] = (metadata.get('org.apache.spark.version') ?? '2.4').split('.').map(Number);
  return {
    isSpark,
    julianInt96:
      isSpark && (major < 3 || (major === 3 && minor < 1) || metadata.has('org.apache.spark.legacyINT96')),
    julian: isSpark && (major < 3 || metadata.has('org.apache.spark.legacyDateTime')),
    zone: metadata.get('org.apache.spark.timeZone') ?? 'UTC',
  };
}

/**
 * INT96 is the nanoseconds into a day, followed by the day's Julian number. Spark computes it from microseconds with
 * arithmetic that wraps at 64 bits, so for Spark's files the same wrapping gives the microseconds back.
 */
export function int96Counts(raw: BytesColumn, isSpark: boolean): FixedColumn['values'] {
  const bytes = asBuffer(raw.bytes);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const counts = new BigInt64Array(raw.length);
  const daysAt = (row: number): number =>
    isNull(raw, row) ? 0 : view.getInt32(raw.starts[row] + 8, true) - JULIAN_DAY_OF_1970;
  const nanosecondsAt = (row: number): bigint => view.getBigInt64(raw.starts[row], true);
  let fits = true;
  for (let row = 0; row < raw.length; row++) {
    const days = daysAt(row);
    fits &&= Math.abs(days) < MAX_NANOSECOND_DAYS;
    if (isSpark) counts[row] = BigInt(days) * 86_400_000_000n + nanosecondsAt(row) / 1000n;
    else counts[row] = BigInt(days) * NANOSECONDS_IN_DAY + nanosecondsAt(row);
  }
  return isSpark || fits
    ? counts
    : Array.from(counts, (_, row) => BigInt(daysAt(row)) * NANOSECONDS_IN_DAY + nanosecondsAt(row));
}

/** Finds a day's date in the Julian calendar, and returns the day that has this date in the Gregorian one. */
function gregorianDays(days: number): number {
  const sinceYearZero = days + JULIAN_DAYS_BEFORE_1970;
  const year = Math.floor((4 * sinceYearZero + 3) / DAYS_IN_FOUR_YEARS);
  const daysSinceMarch = sinceYearZero - Math.floor((DAYS_IN_FOUR_YEARS * year) / 4);
  return (daysOf(year, 3, 1) as number) + daysSinceMarch;
}

/** Rebases dates or timestamps from Spark's legacy calendar, which is Julian before 1582. */
export function inGregorian(
  column: FixedColumn,
  type: TypeOf<'date' | 'timestamp'>,
  zone: string,
  warn: Warn,
): FixedColumn {
  const perDay = type.kind === 'date' ? 1 : SECONDS_IN_DAY * 10 ** FRACTION_DIGITS[type.unit];
  const counts = column.values as Int32Array | BigInt64Array;
  const isOld = (count: number | bigint, row: number): boolean =>
    Number(count) < FIRST_DAY_OF_1900 * perDay && !isNull(column, row);
  if (!counts.some(isOld)) return column;
  if (type.kind === 'timestamp' && !/^(?:Etc\/)?(?:UTC|GMT|Z)$/.test(zone)) {
    warn(
      'old zone',
      `Spark wrote times before 1900 by its legacy rules for the zone ${quote(zone)}; they may be off by that zone's local mean time`,
    );
  }
  const day = BigInt(perDay);
  const values = BigInt64Array.from(counts as Iterable<number | bigint>, (own) => {
    const count = BigInt(own);
    const days = Number(count / day) - Number(count % day < 0n);
    return days < FIRST_GREGORIAN_DAY ? count + BigInt(gregorianDays(days) - days) * day : count;
  });
  return { ...column, values };
}
