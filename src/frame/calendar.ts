export const SECONDS_IN_DAY = 86400;
const DAYS_IN_400_YEARS = 146097;

/** Days since 1970 in the Gregorian calendar, for any year. Undefined if the month has no such day. */
export function daysOf(year: number, month: number, day: number): number | undefined {
  // Date covers only some years, but the calendar repeats every 400.
  const cycles = Math.floor(year / 400) - 5;
  const date = new Date(Date.UTC(year - cycles * 400, month - 1, day));
  if (date.getUTCMonth() !== month - 1 || date.getUTCDate() !== day) return undefined;
  return date.getTime() / (SECONDS_IN_DAY * 1000) + cycles * DAYS_IN_400_YEARS;
}
