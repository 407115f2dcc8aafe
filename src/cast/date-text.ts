import { daysOf, SECONDS_IN_DAY } from '../frame/calendar.js';
import { type ExactInt, shifted, toExactInt, unscaled } from '../frame/exact.js';
import { FRACTION_DIGITS, type TimeUnit } from '../frame/types.js';

export type DateOrder = 'dmy' | 'mdy';

export interface Clock {
  readonly seconds: number;
  /** The digits after the seconds' point, without trailing zeros. */
  readonly fraction: string;
  /** Seconds east of UTC, if a zone was given. */
  readonly offset?: number;
}

/** A date and a time of day, as they were read from text. */
export interface DateTime extends Clock {
  /** Days since 1970, for each order of day and month in which the text is a valid date. */
  readonly days: Partial<Record<DateOrder, number>>;
}

const MONTHS = 'january february march april may june july august september october november december'.split(
  ' ',
);
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +/i;
const YEAR_FIRST = /^([-+]\d{4,7}|\d{4,7})([-/.])(\d\d?)\2(\d\d?)(?!\d)/;
const COMPACT = /^(\d{4})(\d\d)(\d\d)(?!\d)/;
const YEAR_LAST = /^(\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d)(?!\d)/;
const DAY_THEN_NAME = /^(\d\d?)(?:st|nd|rd|th|\.)?[-/ ]?([a-z]{3,9})\.?,?[-/ ]?(\d{4}|\d\d)(?!\d)/i;
const NAME_THEN_DAY = /^([a-z]{3,9})\.?[-/ ](\d\d?)(?:st|nd|rd|th)?,?[-/ ](\d{4}|\d\d)(?!\d)/i;
const CLOCK =
  /^(\d\d?):(\d\d?)(?::(\d\d?)(?:[.,](\d*))?)? ?([ap]m)? ?(z|utc|gmt|(?:utc|gmt)?([-+])(\d\d?)(?::?(\d\d))?)?$/i;
/** As in POSIX, `69` is 1969 and `68` is 2068. */
const CENTURY_PIVOT = 69;

export const MIDNIGHT: Clock = { seconds: 0, fraction: '' };

export function readClock(text: string): Clock | undefined {
  const [
    ,
    hours,
    minutes,
    seconds = '0',
    fraction = '',
    meridiem,
    zone,
    sign,
    zoneHours = '0',
    zoneMinutes = '0',
  ] = CLOCK.exec(text) ?? [];
  if (
    hours === undefined ||
    Number(hours) > (meridiem ? 12 : 23) ||
    Number(minutes) > 59 ||
    Number(seconds) > 59
  )
    return undefined;
  if (Number(zoneHours) > 18 || Number(zoneMinutes) > 59) return undefined;
  const hour = meridiem ? (Number(hours) % 12) + (meridiem.toLowerCase() === 'pm' ? 12 : 0) : Number(hours);
  const offset = zone
    ? (sign === '-' ? -60 : 60) * (Number(zoneHours) * 60 + Number(zoneMinutes))
    : undefined;
  return {
    seconds: hour * 3600 + Number(minutes) * 60 + Number(seconds),
    fraction: fraction.slice(0, 30).replace(/0+$/, ''),
    offset,
  };
}

/** Reads ISO 8601 and the other usual forms of a date, with or without a time. */
export function readDateTime(given: string): DateTime | undefined {
  const text = given.trim().replace(WEEKDAY, '');
  const [length, days] = readDate(text) ?? [];
  if (days === undefined || (days.dmy === undefined && days.mdy === undefined)) return undefined;
  const rest = text.slice(length);
  const clock =
    rest === ''
      ? MIDNIGHT
      : readClock(rest.replace(/^(?:T|,? +(?:at )?)/i, '').replace(/^(\d\d)(\d\d)(\d\d)/, '$1:$2:$3'));
  return clock && { ...clock, days };
}

function readDate(text: string): [length: number, days: DateTime['days']] | undefined {
  const unambiguous = (
    match: RegExpExecArray,
    year: number,
    month: number,
    day: string,
  ): [number, DateTime['days']] => {
    const days = daysOf(year, month, Number(day));
    return [match[0].length, { dmy: days, mdy: days }];
  };
  let match = YEAR_FIRST.exec(text);
  if (match) return unambiguous(match, Number(match[1]), Number(match[3]), match[4]);
  match = COMPACT.exec(text);
  if (match) return unambiguous(match, Number(match[1]), Number(match[2]), match[3]);
  match = DAY_THEN_NAME.exec(text);
  if (match) return unambiguous(match, fullYear(match[3]), monthNamed(match[2]), match[1]);
  match = NAME_THEN_DAY.exec(text);
  if (match) return unambiguous(match, fullYear(match[3]), monthNamed(match[1]), match[2]);
  match = YEAR_LAST.exec(text);
  // `24-01-05` is refused, because it is just as likely to have its year first.
  if (!match || (match[2] === '-' && match[4].length === 2)) return undefined;
  const [first, second, year] = [Number(match[1]), Number(match[3]), fullYear(match[4])];
  return [match[0].length, { dmy: daysOf(year, second, first), mdy: daysOf(year, first, second) }];
}

function fullYear(digits: string): number {
  const year = Number(digits);
  return digits.length > 2 ? year : year + (year < CENTURY_PIVOT ? 2000 : 1900);
}

function monthNamed(name: string): number {
  return MONTHS.findIndex((month) => month.startsWith(name.toLowerCase())) + 1;
}

/** The date and time as a count of `unit` since 1970 in UTC. Digits finer than the unit are cut off. */
export function countOf(days: number, { seconds, fraction, offset = 0 }: Clock, unit: TimeUnit): ExactInt {
  const digits = FRACTION_DIGITS[unit];
  const whole = shifted(days * SECONDS_IN_DAY + seconds - offset, digits);
  const subseconds = Number(fraction.slice(0, digits).padEnd(digits, '0'));
  return subseconds === 0 ? whole : toExactInt(BigInt(whole) + BigInt(subseconds));
}

const DURATION = /^(-)?P(?=.)(?:(\d+)D)?(?:T(?=.)(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d+)?)S)?)?$/;

/** An ISO 8601 duration as a count of `unit`, or undefined if it is not one or is finer than the unit. */
export function readDuration(text: string, unit: TimeUnit): ExactInt | undefined {
  const [whole, sign, days = 0, hours = 0, minutes = 0, seconds = '0'] = DURATION.exec(text) ?? [];
  const ofSeconds = unscaled(seconds, FRACTION_DIGITS[unit]);
  if (whole === undefined || ofSeconds === undefined) return undefined;
  const inMinutes = (BigInt(days) * 24n + BigInt(hours)) * 60n + BigInt(minutes);
  const count = BigInt(shifted(toExactInt(inMinutes * 60n), FRACTION_DIGITS[unit])) + BigInt(ofSeconds);
  return toExactInt(sign ? -count : count);
}
