import { CastError } from '../../cast/cast-error.js';
import { countOf, MIDNIGHT, readClock, readDuration } from '../../cast/date-text.js';
import { looseNumber } from '../../cast/number-text.js';
import { truthOf } from '../../cast/value.js';
import { displayTexts } from '../../encode/display.js';
import { unquoted, valueText } from '../../encode/json-cells.js';
import { excerpt } from '../../errors/quote.js';
import { columnOf } from '../../frame/build.js';
import { daysOf, SECONDS_IN_DAY } from '../../frame/calendar.js';
import {
  decimalText,
  type ExactInt,
  parseExact,
  rangeTest,
  shifted,
  splitCount,
  toExactInt,
} from '../../frame/exact.js';
import { typeName } from '../../frame/type-names.js';
import {
  type DataType,
  DOUBLE,
  digitsOf,
  FRACTION_DIGITS,
  isExact,
  isNested,
  isNumeric,
  MIXED,
  STRING,
  sameType,
  type TypeOf,
} from '../../frame/types.js';
import { fromJson, type Value } from '../../frame/values.js';
import { parseJson } from '../../json/parse.js';
import { JSON_NUMBER } from '../../json/tree.js';

/** Casts a value that is not null. Undefined means that the target type cannot hold it. */
type Attempt = (value: never) => Value | undefined;

const ISO_DATE_TIME = /^([-+]?\d{4,7})(?:-(\d\d?)(?:-(\d\d?)(?:[T ](.*))?)?)?$/;
const SPECIAL_FLOATS = /^(?:nan|([-+]?)inf(?:inity)?)$/i;
/** The lookbehind keeps a long run of blanks inside the text from taking quadratic time. */
const BLANKS_AT_ENDS = /^[\0- ]+|(?<![\0- ])[\0- ]+$/g;
/** A number with a larger exponent is beyond every type, and computing its digits could fill memory. */
const MAX_EXPONENT = 1000;

/** Spark's CAST or TRY_CAST under ANSI rules, or undefined if it has none between these types. */
export function valueCast(
  from: DataType,
  to: DataType,
  isTry = false,
): ((value: Value) => Value) | undefined {
  if (sameType(from, to) || from.kind === 'null') return (value) => value;
  const attempt = attemptFor(from, to, isTry);
  return (
    attempt &&
    ((value) => {
      const result = value === null ? null : attempt(value as never);
      if (result !== undefined || isTry) return result ?? null;
      throw new CastError(`${excerpt(valueText(from, value))} cannot be cast to ${excerpt(typeName(to))}`);
    })
  );
}

/** Whether a cast that exists succeeds for every value. */
export function alwaysCasts(from: DataType, to: DataType): boolean {
  if (sameType(from, to) || from.kind === 'null' || to.kind === 'string' || to.kind === 'mixed') return true;
  if (from.kind === 'list' && to.kind === 'list') return alwaysCasts(from.item, to.item);
  if (isExact(from) && to.kind === 'decimal') {
    const [own, target] = [digitsOf(from), digitsOf(to)];
    return own.whole <= target.whole && own.scale <= target.scale;
  }
  if (from.kind === 'integer' && to.kind === 'integer') return from.bits <= to.bits;
  if (isNumeric(from)) return to.kind === 'float' || to.kind === 'boolean';
  return [from, to].every(({ kind }) => kind === 'date' || kind === 'timestamp');
}

function attemptFor(from: DataType, to: DataType, isTry = false): Attempt | undefined {
  if (to.kind === 'string') return (value: Value) => displayTexts(columnOf(from, [value]), true)[0];
  if (to.kind === 'mixed') return (value: Value) => valueText(from, value);
  if (from.kind === 'mixed') return fromMixed(to, isTry);
  if (from.kind === 'string') {
    const parse = fromText(to);
    return to.kind === 'binary'
      ? parse
      : parse && ((text: string) => parse(text.replace(BLANKS_AT_ENDS, '')));
  }
  if (from.kind === 'boolean' && isNumeric(to)) {
    const fromBit = fromExact(0, to) as (value: ExactInt) => Value;
    return (value: boolean) => fromBit(Number(value));
  }
  if (isExact(from)) return fromExact(digitsOf(from).scale, to);
  if (from.kind === 'float') return fromFloat(to);
  return isNested(from) ? fromNested(from, to, isTry) : fromTemporal(from, to);
}

/** Casts an integer, or an unscaled decimal that has `scale` digits after its point. */
function fromExact(scale: number, to: DataType): ((value: ExactInt) => Value | undefined) | undefined {
  if (to.kind === 'boolean') return (value) => value !== 0;
  if (to.kind === 'float')
    return (value) => rounded(scale === 0 ? Number(value) : Number(decimalText(value, scale)), to);
  if (to.kind === 'timestamp' && to.instant)
    return (value) => truncated(value, FRACTION_DIGITS[to.unit] - scale);
  if (!isExact(to)) return undefined;
  const inRange = rangeTest(to);
  return (value) => {
    const result = to.kind === 'integer' ? truncated(value, -scale) : shifted(value, to.scale - scale);
    return inRange(result) ? result : undefined;
  };
}

function truncated(value: ExactInt, shift: number): ExactInt {
  return shift >= 0 ? shifted(value, shift) : toExactInt(BigInt(value) / 10n ** BigInt(-shift));
}

function rounded(value: number, { bits }: TypeOf<'float'>): number {
  return bits === 64 ? value : Math.fround(value);
}

function fromNumberText(text: string, to: DataType): Value | undefined {
  const { digits, exponent } = parseExact(text);
  if (exponent > MAX_EXPONENT) return undefined;
  return exponent < -MAX_EXPONENT - text.length ? 0 : fromExact(-exponent, to)?.(toExactInt(digits));
}

function fromFloat(to: DataType): Attempt | undefined {
  if (to.kind === 'boolean') return (value: number) => value !== 0;
  if (to.kind === 'float') return (value: number) => rounded(value, to);
  if (!fromExact(0, to)) return undefined;
  if (to.kind !== 'integer')
    return (value: number) =>
      Number.isFinite(value) ? fromNumberText(String(value), to) : to.kind === 'decimal' ? null : undefined;
  const fromWhole = fromExact(0, to);
  return (value: number) =>
    Number.isFinite(value) ? fromWhole?.(toExactInt(BigInt(Math.trunc(value)))) : undefined;
}

function fromText(to: DataType): ((text: string) => Value | undefined) | undefined {
  switch (to.kind) {
    case 'boolean':
      return truthOf;
    case 'binary':
      return (text) => Buffer.from(text);
    case 'integer': {
      const fromWhole = fromExact(0, to);
      return (text) => (/^[-+]?\d+$/.test(text) ? fromWhole?.(toExactInt(BigInt(text))) : undefined);
    }
    case 'decimal':
      return (text) => {
        const number = looseNumber(text);
        return number === undefined ? undefined : fromNumberText(number, to);
      };
    case 'float':
      return (text) => {
        const [special, sign] = SPECIAL_FLOATS.exec(text) ?? [];
        const number = special
          ? sign === undefined
            ? 'NaN'
            : `${sign}Infinity`
          : looseNumber(text.replace(/[df]$/i, ''));
        return number === undefined ? undefined : rounded(Number(number), to);
      };
    case 'time':
      return (text) => {
        const clock = readClock(text);
        return clock && countOf(0, clock, to.unit);
      };
    case 'duration':
      return (text) => readDuration(text, to.unit);
    case 'date':
    case 'timestamp':
      return (text) => fromIsoText(text, to);
    default:
      return undefined;
  }
}

/** Spark reads only ISO 8601, in which the day, or the month and the day, may be left out. Text without a zone is in UTC. */
function fromIsoText(text: string, to: TypeOf<'date' | 'timestamp'>): Value | undefined {
  const [, year, month = 1, day = 1, time = ''] = ISO_DATE_TIME.exec(text) ?? [];
  const days = year === undefined ? undefined : daysOf(Number(year), Number(month), Number(day));
  if (days === undefined || to.kind === 'date') return days;
  const clock = time === '' ? MIDNIGHT : readClock(/^\d\d?$/.test(time) ? `${time}:00` : time);
  return clock && countOf(days, to.instant ? clock : { ...clock, offset: 0 }, to.unit);
}

function fromTemporal(from: DataType, to: DataType): Attempt | undefined {
  if (from.kind === 'date' && to.kind === 'timestamp')
    return (days: number) => countOf(days, MIDNIGHT, to.unit);
  if (!('unit' in from)) return undefined;
  const digits = FRACTION_DIGITS[from.unit];
  const seconds = (count: ExactInt): ExactInt => splitCount(count, 10 ** digits)[0];
  if (from.kind === to.kind && 'unit' in to) {
    const shift = FRACTION_DIGITS[to.unit] - digits;
    return (count: ExactInt) => (shift >= 0 ? shifted(count, shift) : splitCount(count, 10 ** -shift)[0]);
  }
  if (from.kind !== 'timestamp') return undefined;
  if (to.kind === 'date') return (count: ExactInt) => splitCount(seconds(count), SECONDS_IN_DAY)[0];
  if (!from.instant || !isNumeric(to)) return undefined;
  const fromSeconds = fromExact(0, to);
  return to.kind === 'integer' ? (count: ExactInt) => fromSeconds?.(seconds(count)) : fromExact(digits, to);
}

function fromNested(
  from: TypeOf<'list' | 'map' | 'struct'>,
  to: DataType,
  isTry: boolean,
): Attempt | undefined {
  const inside = (type: DataType): DataType[] =>
    type.kind === 'list'
      ? [type.item]
      : type.kind === 'map'
        ? [type.key, type.value]
        : type.kind === 'struct'
          ? type.fields.map((field) => field.type)
          : [];
  const targets = inside(to);
  if (from.kind !== to.kind || inside(from).length !== targets.length) return undefined;
  // A key cannot be null, so TRY_CAST has nothing to give for one that fails.
  if (isTry && from.kind === 'map' && !alwaysCasts(from.key, targets[0])) return undefined;
  const casts = inside(from).flatMap((type, at) => valueCast(type, targets[at], isTry) ?? []);
  if (casts.length < targets.length) return undefined;
  const inTurn = (values: Value[]): Value[] => values.map((value, at) => casts[at](value));
  if (from.kind === 'struct') return inTurn;
  return (items: Value[]) =>
    items.map((item) => (from.kind === 'list' ? casts[0](item) : inTurn(item as Value[])));
}

/** Each mixed value is cast according to its own JSON type. */
function fromMixed(to: DataType, isTry: boolean): Attempt | undefined {
  if (isNested(to)) {
    const shape: DataType =
      to.kind === 'list'
        ? { ...to, item: MIXED }
        : to.kind === 'map'
          ? { ...to, key: STRING, value: MIXED }
          : { ...to, fields: to.fields.map(({ name }) => ({ name, type: MIXED })) };
    const cast = valueCast(shape, to, isTry);
    const opener = to.kind === 'list' ? '[' : '{';
    return (
      cast && ((json: string) => (json[0] === opener ? cast(fromJson(shape, parseJson(json))) : undefined))
    );
  }
  const parse = attemptFor(STRING, to) as ((text: string) => Value | undefined) | undefined;
  const takesNumbers = to.kind !== 'float' && valueCast(DOUBLE, to) !== undefined;
  return (
    parse &&
    ((json: string) =>
      takesNumbers && JSON_NUMBER.test(json) ? fromNumberText(json, to) : parse(unquoted(json)))
  );
}
