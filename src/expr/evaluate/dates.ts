import { CastError } from '../../cast/cast-error.js';
import { DataError } from '../../errors/errors.js';
import { quote } from '../../errors/quote.js';
import { type CalendarDate, dateOf } from '../../frame/calendar.js';
import type { ExactInt } from '../../frame/exact.js';
import { type DataType, INT, STRING } from '../../frame/types.js';
import type { Bound } from './bound.js';
import { asScalar, asTexts, cast } from './coerce.js';
import { dateParser } from './date-parser.js';
import { dateFormatter } from './date-patterns.js';
import { rememberingLast } from './patterns.js';
import { strict } from './strict.js';
import { fixedColumn, numbersOf } from './vectors.js';

const DATE: DataType = { kind: 'date' };
export const TIMESTAMP: DataType = { kind: 'timestamp', unit: 'us', instant: true };

function isDateOrTimestamp({ type }: Bound): boolean {
  return type.kind === 'date' || type.kind === 'timestamp';
}

/** Dates and timestamps convert to each other, and text in ISO 8601 converts to both. */
function asTemporal(what: string, operand: Bound, type: DataType): Bound {
  return isDateOrTimestamp(operand) ? cast(operand, type) : asScalar(what, operand, type);
}

/** A constant pattern is compiled at once, so that a fault in it is reported even if no row reaches it. */
function compiler<Compiled>(
  pattern: Bound,
  compile: (pattern: string) => Compiled,
): (pattern: string) => Compiled {
  const remembering = rememberingLast(compile);
  try {
    if (typeof pattern.constant?.value === 'string') remembering(pattern.constant.value);
  } catch (error) {
    throw error instanceof CastError ? new DataError(error.message, { cause: error }) : error;
  }
  return remembering;
}

/** `year`, `month` and `day`. */
export function dateField(name: keyof CalendarDate, [operand]: readonly Bound[]): Bound {
  return strict(INT, [asTemporal(name, operand, DATE)], {
    loop([column]) {
      const days = numbersOf(column);
      const results = new Int32Array(days.length);
      for (let row = 0; row < results.length; row++) {
        const { year, month, day } = dateOf(days[row]);
        results[row] = name === 'year' ? year : name === 'month' ? month : day;
      }
      return fixedColumn(INT, results);
    },
    neverFails: true,
  });
}

export function toDate(given: readonly Bound[]): Bound {
  const [subject] = given;
  if (isDateOrTimestamp(subject)) return cast(subject, DATE);
  const [text, pattern] = asTexts('to_date', given);
  if (!pattern) return cast(text, DATE);
  const parserFor = compiler(pattern, dateParser);
  return strict(DATE, [text, pattern], {
    perRow(value: string, source: string): number {
      const days = parserFor(source)(value);
      if (days === undefined)
        throw new CastError(`${quote(value)} is not a date of the form ${quote(source)}`);
      return days;
    },
  });
}

export function dateFormat([subject, given]: readonly Bound[]): Bound {
  const pattern = asScalar('date_format', given, STRING);
  const formatterFor = compiler(pattern, dateFormatter);
  return strict(STRING, [asTemporal('date_format', subject, TIMESTAMP), pattern], {
    perRow: (count: ExactInt, source: string) => formatterFor(source)(count),
    neverFails: pattern.constant !== undefined,
  });
}
