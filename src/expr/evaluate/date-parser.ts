// Reads a date by one of Spark's datetime patterns. Like Spark, it is strict about widths and ranges, and ignores case.
import { dateOf, daysOf, SECONDS_IN_DAY } from '../../frame/calendar.js';
import { invalidDatePattern, type Letter, MONTH_NAMES, patternTokens } from './date-patterns.js';

type Unit =
  | 'year'
  | 'month'
  | 'day'
  | 'dayOfYear'
  | 'hour'
  | 'hourOfHalf'
  | 'half'
  | 'minute'
  | 'second'
  | 'fraction'
  | 'offset';

interface FieldReader {
  readonly unit: Unit;
  /** A regular expression without groups. */
  readonly source: string;
  /** Gives NaN for text that is out of range. */
  value(text: string): number;
}

const MAX_OFFSET_MINUTES = 18 * 60;

function yearSource(count: number): string {
  if (count === 2) return '\\d\\d';
  // From four letters on, a year with more digits than the pattern has letters needs a sign.
  return count < 4 ? `-?\\d{${count},6}` : `-?\\d{${count}}|[-+]\\d{${count + 1},7}`;
}

function offsetSeconds(text: string): number {
  const [, sign, hours = 0, minutes = 0] = /^([-+])(\d\d):?(\d\d)?$/.exec(text) ?? [];
  const size = 60 * Number(hours) + Number(minutes);
  return Number(minutes) < 60 && size <= MAX_OFFSET_MINUTES ? size * (sign === '-' ? -60 : 60) : Number.NaN;
}

/** Undefined for a letter that Spark can only write. */
function fieldReader(letter: Letter, count: number): FieldReader | undefined {
  const number = (unit: Unit, least: number, most: number, modulus = most + 1): FieldReader => ({
    unit,
    source: count === 1 ? '\\d{1,19}' : `\\d{${count},${unit === 'dayOfYear' ? 3 : count}}`,
    value: (text) => (Number(text) >= least && Number(text) <= most ? Number(text) % modulus : Number.NaN),
  });
  switch (letter) {
    case 'y':
      return {
        unit: 'year',
        source: yearSource(count),
        value: (text) => Number(text) + (count === 2 ? 2000 : 0),
      };
    case 'M':
    case 'L': {
      if (count < 3) return number('month', 1, 12);
      const names = MONTH_NAMES.map((name) => (count === 3 ? name.slice(0, 3) : name).toLowerCase());
      return {
        unit: 'month',
        source: names.join('|'),
        value: (text) => names.indexOf(text.toLowerCase()) + 1,
      };
    }
    case 'd':
      return number('day', 1, 31);
    case 'D':
      return number('dayOfYear', 1, 366);
    case 'a':
      return { unit: 'half', source: '[ap]m', value: (text) => Number(text.toLowerCase() === 'pm') };
    case 'H':
      return number('hour', 0, 23);
    case 'k':
      return number('hour', 1, 24, 24);
    case 'K':
      return number('hourOfHalf', 0, 11);
    case 'h':
      return number('hourOfHalf', 1, 12, 12);
    case 'm':
      return number('minute', 0, 59);
    case 's':
      return number('second', 0, 59);
    case 'S':
      return { unit: 'fraction', source: `\\d{1,${count}}`, value: (text) => Number(`.${text}`) };
    case 'X':
    case 'x':
    case 'Z': {
      const minutes = letter === 'Z' ? '\\d\\d' : ['(?:\\d\\d)?', '\\d\\d', ':\\d\\d'][count - 1];
      return {
        unit: 'offset',
        source: `${letter === 'X' ? 'Z|' : ''}[-+]\\d\\d${minutes}`,
        value: offsetSeconds,
      };
    }
    default:
      return undefined;
  }
}

/** Returns a function that gives the day in UTC, counted from 1970, or undefined if the text does not match. */
export function dateParser(pattern: string): (text: string) => number | undefined {
  const readers: FieldReader[] = [];
  const sources = patternTokens(pattern).map((token) => {
    if (token.kind === 'text') return token.text.replace(/[\\^$.|?*+()[\]{}]/g, '\\$&');
    if (token.kind !== 'field') return token.kind === '[' ? '(?:' : ')?';
    const reader = fieldReader(token.letter, token.count);
    if (!reader)
      throw invalidDatePattern(pattern, `the letter "${token.letter}" can be written but not read`);
    readers.push(reader);
    return `(${reader.source})`;
  });
  const regExp = new RegExp(`^${sources.join('')}$`, 'i');
  return (text) => {
    const match = regExp.exec(text);
    if (!match) return undefined;
    const units: Partial<Record<Unit, number>> = {};
    for (const [at, { unit, value }] of readers.entries()) {
      if (match[at + 1] === undefined) continue;
      const found = value(match[at + 1]);
      if (Number.isNaN(found) || (units[unit] ?? found) !== found) return undefined;
      units[unit] = found;
    }
    return dayOf(units);
  };
}

/** A unit that the pattern lacks is taken from 1970-01-01 00:00. Undefined if the units contradict each other. */
function dayOf(units: Partial<Record<Unit, number>>): number | undefined {
  const {
    year = 1970,
    month,
    day,
    dayOfYear,
    half,
    hourOfHalf = 0,
    minute = 0,
    second = 0,
    offset = 0,
  } = units;
  const days = dayOfYear
    ? (daysOf(year, 1, 1) as number) + dayOfYear - 1
    : daysOf(year, month ?? 1, day ?? 1);
  if (days === undefined) return undefined;
  const date = dateOf(days);
  if (date.year !== year || date.month !== (month ?? date.month) || date.day !== (day ?? date.day))
    return undefined;
  const hour = units.hour ?? hourOfHalf + 12 * (half ?? 0);
  if (half !== undefined && half !== Math.floor(hour / 12)) return undefined;
  return days + Math.floor((3600 * hour + 60 * minute + second - offset) / SECONDS_IN_DAY);
}
