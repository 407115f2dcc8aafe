export const SECONDS_IN_DAY = 86400;
/** Counted from 1 March of the year 0. A year that starts in March has its leap day at the end. */
const DAYS_BEFORE_1970 = 719468;
const MEAN_DAYS_IN_YEAR = 365.2425;
const MONTH_LENGTHS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

/** Days since 1970 in the Gregorian calendar, for any year. Undefined if the month has no such day. */
export function daysOf(year: number, month: number, day: number): number | undefined {
  const hasLeapDay = month === 2 && year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  if (!(day >= 1 && day <= MONTH_LENGTHS[month - 1] + Number(hasLeapDay))) return undefined;
  const years = month > 2 ? year : year - 1;
  return daysInYears(years) + daysInMonths((month + 9) % 12) + day - 1 - DAYS_BEFORE_1970;
}

export interface CalendarDate {
  readonly year: number;
  readonly month: number;
  readonly day: number;
}

/** The inverse of `daysOf`. */
export function dateOf(days: number): CalendarDate {
  const sinceYearZero = days + DAYS_BEFORE_1970;
  // Dividing by the mean length of a year is right or one too low.
  let years = Math.floor(sinceYearZero / MEAN_DAYS_IN_YEAR);
  if (daysInYears(years + 1) <= sinceYearZero) years++;
  const dayOfYear = sinceYearZero - daysInYears(years);
  const months = Math.floor((5 * dayOfYear + 2) / 153);
  return {
    year: months < 10 ? years : years + 1,
    month: ((months + 2) % 12) + 1,
    day: dayOfYear - daysInMonths(months) + 1,
  };
}

/** The days from 1 March of the year 0 to 1 March of the year `years`. */
function daysInYears(years: number): number {
  return 365 * years + Math.floor(years / 4) - Math.floor(years / 100) + Math.floor(years / 400);
}

/** The days in the first `months` from March on, where every five months have 153 days. */
function daysInMonths(months: number): number {
  return Math.floor((153 * months + 2) / 5);
}
