import { quote } from '../../errors/quote.js';
import type { Warn } from '../../errors/warnings.js';
import { daysOf, SECONDS_IN_DAY } from '../../frame/calendar.js';
import { asBuffer, type BytesColumn, type FixedColumn, isNull } from '../../frame/column.js';
import { FRACTION_DIGITS, type TypeOf } from '../../frame/types.js';
import type { Footer } from './footer.js';

const JULIAN_DAY_OF_1970 = 2440588;
/** 1582-10-15, when the Gregorian calendar began, and 1900-01-01, before which time zones are disputed. */
const FIRST_GREGORIAN_DAY = -141427;
const FIRST_DAY_OF_1900 = -25567;
/** From 1 March of year 0 in the Julian calendar to 1970. */
const JULIAN_DAYS_BEFORE_1970 = 719470;
const DAYS_IN_FOUR_YEARS = 1461;
const NANOSECONDS_IN_DAY = BigInt(SECONDS_IN_DAY) * 1_000_000_000n;

/** How the writer of a file counted time. */
export interface RebaseMode {
  readonly isSpark: boolean;
  /** Old dates are counted in the Julian calendar, in INT96 and in the other types. */
  readonly julianInt96: boolean;
  readonly julian: boolean;
  readonly zone: string;
}

export function rebaseModeOf({ metadata }: Footer): RebaseMode {
  const isSpark = [...metadata.keys()].some((key) => key.startsWith('org.apache.spark.'));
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
 * INT96 is nanoseconds into a day, then the day's Julian number. Spark makes it from microseconds with
 * arithmetic that wraps at 64 bits, so the same wrapping undoes that.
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
    fits &&= Math.abs(days) < 106_000;
    if (isSpark) counts[row] = BigInt(days) * 86_400_000_000n + nanosecondsAt(row) / 1000n;
    else counts[row] = BigInt(days) * NANOSECONDS_IN_DAY + nanosecondsAt(row);
  }
  return isSpark || fits
    ? counts
    : Array.from(counts, (_, row) => BigInt(daysAt(row)) * NANOSECONDS_IN_DAY + nanosecondsAt(row));
}

/** The same year, month and day as a Julian count has, counted in the Gregorian calendar. */
function gregorianDays(days: number): number {
  const sinceYearZero = days + JULIAN_DAYS_BEFORE_1970;
  const year = Math.floor((4 * sinceYearZero + 3) / DAYS_IN_FOUR_YEARS);
  const daysSinceMarch = sinceYearZero - Math.floor((DAYS_IN_FOUR_YEARS * year) / 4);
  return (daysOf(year, 3, 1) as number) + daysSinceMarch;
}

/** A column of dates or timestamps that Spark wrote in its old, mixed calendar. */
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
