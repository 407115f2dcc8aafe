export const SECONDS_IN_DAY = 86400;
/** From 1 March of year 0, which puts each leap day at the end of its year. */
const DAYS_BEFORE_1970 = 719468;
const MONTH_LENGTHS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

/** Days since 1970 in the Gregorian calendar, for any year. Undefined if the month has no such day. */
export function daysOf(year: number, month: number, day: number): number | undefined {
  const hasLeapDay = month === 2 && year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  if (!(day >= 1 && day <= MONTH_LENGTHS[month - 1] + Number(hasLeapDay))) return undefined;
  const years = month > 2 ? year : year - 1;
  const leapDays = Math.floor(years / 4) - Math.floor(years / 100) + Math.floor(years / 400);
  // From March on, every five months have 153 days.
  const beforeMonth = Math.floor((153 * ((month + 9) % 12) + 2) / 5);
  return 365 * years + leapDays + beforeMonth + day - 1 - DAYS_BEFORE_1970;
}
