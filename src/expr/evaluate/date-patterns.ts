// Spark's datetime patterns, such as `yyyy-MM-dd HH:mm`, in English and in UTC.
import { CastError } from '../../cast/cast-error.js';
import { quote } from '../../errors/quote.js';
import { type CalendarDate, dateOf, daysOf, SECONDS_IN_DAY } from '../../frame/calendar.js';
import { type ExactInt, splitCount } from '../../frame/exact.js';

export const MONTH_NAMES =
  'January February March April May June July August September October November December'.split(' ');
/** 1 January 1970 was a Thursday. */
const DAY_NAMES = 'Thursday Friday Saturday Sunday Monday Tuesday Wednesday'.split(' ');
const QUARTER_NAMES = ['1st', '2nd', '3rd', '4th'];

/** How many times in a row each letter may be written. */
const MAX_COUNTS = {
  y: 6,
  M: 4,
  L: 4,
  d: 2,
  D: 3,
  E: 4,
  Q: 4,
  q: 4,
  a: 1,
  H: 2,
  h: 2,
  K: 2,
  k: 2,
  m: 2,
  s: 2,
  S: 9,
  X: 3,
  x: 3,
  Z: 3,
};
export type Letter = keyof typeof MAX_COUNTS;

export type PatternToken =
  | { readonly kind: 'field'; readonly letter: Letter; readonly count: number }
  | { readonly kind: 'text'; readonly text: string }
  /** A section in square brackets is optional when reading. */
  | { readonly kind: '[' | ']' };

export function invalidDatePattern(pattern: string, reason: string): CastError {
  return new CastError(`${quote(pattern)} is not a valid date pattern: ${reason}`);
}

export function patternTokens(pattern: string): PatternToken[] {
  const invalid = (reason: string): CastError => invalidDatePattern(pattern, reason);
  let depth = 0;
  const tokenOf = (text: string): PatternToken => {
    const letter = text[0];
    if (text === '[' || text === ']') {
      depth += text === '[' ? 1 : -1;
      if (depth < 0) throw invalid('"]" has no "[" before it');
      return { kind: text };
    }
    if (text === "'") throw invalid('a quote is never closed');
    if (letter === "'") return { kind: 'text', text: text.slice(1, -1).replaceAll("''", "'") || "'" };
    if ('{}#'.includes(text)) throw invalid(`"${text}" is reserved; put it in single quotes`);
    if (!/[A-Za-z]/.test(letter)) return { kind: 'text', text };
    if (!Object.hasOwn(MAX_COUNTS, letter)) {
      const hint =
        letter === 'Y'
          ? 'the year is yyyy'
          : `the letters are ${Object.keys(MAX_COUNTS).join(' ')}, and other text needs single quotes`;
      throw invalid(`the letter "${letter}" is not supported; ${hint}`);
    }
    if (text.length > MAX_COUNTS[letter as Letter]) throw invalid(`${quote(text)} is not supported`);
    return { kind: 'field', letter: letter as Letter, count: text.length };
  };
  const tokens = (pattern.match(/'(?:[^']|'')*'|([A-Za-z])\1*|./gsu) ?? []).map(tokenOf);
  return tokens.concat(new Array<PatternToken>(depth).fill({ kind: ']' }));
}

interface DateTime extends CalendarDate {
  readonly days: number;
  readonly seconds: number;
  readonly microseconds: number;
}

function fieldWriter(letter: Letter, count: number): (time: DateTime) => string {
  const padded = (number: number): string => String(number).padStart(count, '0');
  const named = (name: string): string => (count === 4 ? name : name.slice(0, 3));
  const hourOf = ({ seconds }: DateTime): number => Math.floor(seconds / 3600);
  switch (letter) {
    case 'y':
      return ({ year }) => {
        if (count === 2) return padded(Math.abs(year) % 100);
        const sign = year < 0 ? '-' : count >= 4 && year >= 10 ** count ? '+' : '';
        return sign + padded(Math.abs(year));
      };
    case 'M':
    case 'L':
      return ({ month }) => (count < 3 ? padded(month) : named(MONTH_NAMES[month - 1]));
    case 'd':
      return ({ day }) => padded(day);
    case 'D':
      return ({ days, year }) => padded(days - (daysOf(year, 1, 1) as number) + 1);
    case 'E':
      return ({ days }) => named(DAY_NAMES[splitCount(days, DAY_NAMES.length)[1]]);
    case 'Q':
    case 'q':
      return ({ month }) => {
        const quarter = Math.ceil(month / 3);
        return count < 3
          ? padded(quarter)
          : count === 3
            ? `Q${quarter}`
            : `${QUARTER_NAMES[quarter - 1]} quarter`;
      };
    case 'a':
      return (time) => (hourOf(time) < 12 ? 'AM' : 'PM');
    case 'H':
      return (time) => padded(hourOf(time));
    case 'k':
      return (time) => padded(hourOf(time) || 24);
    case 'K':
      return (time) => padded(hourOf(time) % 12);
    case 'h':
      return (time) => padded(hourOf(time) % 12 || 12);
    case 'm':
      return ({ seconds }) => padded(Math.floor(seconds / 60) % 60);
    case 's':
      return ({ seconds }) => padded(seconds % 60);
    case 'S':
      return ({ microseconds }) => String(microseconds).padStart(6, '0').padEnd(count, '0').slice(0, count);
    case 'X':
      return () => 'Z';
    case 'x':
      return () => ['+00', '+0000', '+00:00'][count - 1];
    case 'Z':
      return () => '+0000';
  }
}

/** Returns a function that writes microseconds since 1970 by the pattern. */
export function dateFormatter(pattern: string): (count: ExactInt) => string {
  const writers = patternTokens(pattern).map((token) =>
    token.kind === 'field'
      ? fieldWriter(token.letter, token.count)
      : () => (token.kind === 'text' ? token.text : ''),
  );
  return (count) => {
    const [allSeconds, microseconds] = splitCount(count, 1e6);
    const [wholeDays, seconds] = splitCount(allSeconds, SECONDS_IN_DAY);
    const days = Number(wholeDays);
    const { year, month, day } = dateOf(days);
    const time = { year, month, day, days, seconds, microseconds };
    let text = '';
    for (const write of writers) text += write(time);
    return text;
  };
}
