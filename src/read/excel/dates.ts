import { type Clock, countOf, readClock, readDateTime, readDuration } from '../../cast/date-text.js';
import { CellKind } from './cells.js';

export const MS_IN_DAY = 86_400_000;
/** The serial numbers of 1970-01-01 in the two date systems. */
const UNIX_EPOCH_1900 = 25569;
const UNIX_EPOCH_1904 = 24107;
/** Excel takes 1900 for a leap year. This serial number is its 29 February, and those before it are a day behind. */
const FALSE_LEAP_DAY = 60;
const MIN_MS = Date.parse('0001-01-01T00:00:00Z');
const MAX_MS = Date.parse('9999-12-31T23:59:59.999Z');

export type DateStyle = 'date' | 'time' | 'timestamp' | 'duration';

export interface DateCell {
  readonly kind: CellKind;
  readonly milliseconds: number;
}

/** A number under a date's format. Undefined if Excel shows no date for it, so that it should stay a number. */
export function dateOfSerial(serial: number, style: DateStyle, isDate1904: boolean): DateCell | undefined {
  const elapsed = Math.round(serial * MS_IN_DAY);
  if (!Number.isSafeInteger(elapsed)) return undefined;
  if (style === 'duration' || (style === 'time' && elapsed < 0))
    return { kind: CellKind.Duration, milliseconds: elapsed };
  // The 1900 system starts at 1, so a smaller number has no date whatever its format. It may round up to midnight.
  if (elapsed >= 0 && serial < 1 && (style === 'time' || !isDate1904))
    return { kind: CellKind.Time, milliseconds: elapsed % MS_IN_DAY };

  const isBehind = elapsed > 0 && elapsed < FALSE_LEAP_DAY * MS_IN_DAY;
  const epoch = isDate1904 ? UNIX_EPOCH_1904 : UNIX_EPOCH_1900 - Number(isBehind);
  const milliseconds = elapsed - epoch * MS_IN_DAY;
  if (milliseconds < MIN_MS || milliseconds > MAX_MS) return undefined;
  return dateOrTimestamp(milliseconds, style === 'date');
}

/** A cell of the type `d`, which holds ISO 8601. Undefined if it does not. */
export function dateOfIsoText(text: string, style: DateStyle | undefined): DateCell | undefined {
  const duration = text.includes('P') ? readDuration(text, 'ms') : undefined;
  if (typeof duration === 'number') return { kind: CellKind.Duration, milliseconds: duration };
  const clock = readClock(text.replace(/^T/, ''));
  if (clock)
    return { kind: CellKind.Time, milliseconds: millisecondsOf(0, { ...clock, offset: 0 }) % MS_IN_DAY };
  const found = readDateTime(text);
  if (found?.days.dmy === undefined) return undefined;
  return dateOrTimestamp(
    millisecondsOf(found.days.dmy, found),
    style === 'date' || (!style && !text.includes(':')),
  );
}

function millisecondsOf(days: number, clock: Clock): number {
  return (
    Number(countOf(days, { ...clock, fraction: '' }, 'ms')) + Math.round(Number(`0.${clock.fraction}`) * 1000)
  );
}

/** A date's format may hide a time of day, which is kept. */
function dateOrTimestamp(milliseconds: number, showsDateOnly: boolean): DateCell {
  const isDate = showsDateOnly && milliseconds % MS_IN_DAY === 0;
  return { kind: isDate ? CellKind.Date : CellKind.Timestamp, milliseconds };
}
