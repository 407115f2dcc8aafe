// Casts one parsed value: a cell of text, or a JSON value with all that is inside it.
import { quote } from '../errors/quote.js';
import { decimalText, type ExactInt, rangeTest, unscaled } from '../frame/exact.js';
import { isNullWord } from '../frame/null-words.js';
import { type DataType, FRACTION_DIGITS, type TypeOf } from '../frame/types.js';
import { parseJson } from '../json/parse.js';
import { type Json, JsonNumber, jsonText } from '../json/tree.js';
import { CastError, doesNotFit, unexpectedNull } from './cast-error.js';
import type { CastContext } from './context.js';
import { countOf, readClock, readDateTime, readDuration } from './date-text.js';
import { matchFields } from './match-fields.js';
import { looseNumber, survivesSingle } from './number-text.js';

/** Gives undefined if the value does not fit the type. */
type Attempt = (value: Json) => Json | undefined;

const BASE64 = /^[A-Za-z0-9+/]*={0,2}$/;
const TRUTHS = new Map([
  ...['true', 't', 'yes', 'y', '1'].map((word) => [word, true] as const),
  ...['false', 'f', 'no', 'n', '0'].map((word) => [word, false] as const),
]);

export function truthOf(text: string): boolean | undefined {
  return TRUTHS.get(text.trim().toLowerCase());
}

/** Casts values to a type without loss, or throws a CastError. Dates and times come out as their counts. */
export function valueCaster(type: DataType, context: CastContext): (value: Json) => Json {
  const attempt = attemptFor(type, context);
  const keepsText = type.kind === 'string' || type.kind === 'mixed' || type.kind === 'binary';
  return (value) => {
    if (value === null || (!keepsText && typeof value === 'string' && isNullWord(value.trim()))) return null;
    const result = attempt(value);
    if (result !== undefined) return result;
    throw doesNotFit(jsonText(value), type);
  };
}

function textOf(value: Json): string {
  return typeof value === 'string' ? value : jsonText(value);
}

function count(value: ExactInt | undefined): JsonNumber | undefined {
  return value === undefined ? undefined : new JsonNumber(String(value));
}

function attemptFor(type: DataType, context: CastContext): Attempt {
  switch (type.kind) {
    case 'null':
      return () => undefined;
    case 'mixed':
      return (value) => value;
    case 'string':
      return textOf;
    case 'boolean':
      return (value) => truthOf(textOf(value));
    case 'binary':
    case 'uuid':
      return (value) => (typeof value === 'string' && isBytes(value, type.kind) ? value : undefined);
    case 'integer':
    case 'decimal':
      return exactCaster(type, context);
    case 'float':
      return floatCaster(type, context);
    case 'duration':
      return (value) => count(readDuration(textOf(value), type.unit));
    case 'time':
      return (value) => {
        const clock = readClock(textOf(value).trim());
        const isValid =
          clock && clock.offset === undefined && clock.fraction.length <= FRACTION_DIGITS[type.unit];
        return isValid ? count(countOf(0, clock, type.unit)) : undefined;
      };
    case 'date':
    case 'timestamp':
      return (value) => count(dateTimeCount(textOf(value), type, context));
    default: {
      const castNested = nestedCaster(type, context);
      return (value) => castNested(typeof value === 'string' ? parsedOrText(value) : value);
    }
  }
}

function isBytes(text: string, kind: 'binary' | 'uuid'): boolean {
  return kind === 'uuid'
    ? /^[\da-f]{8}(-[\da-f]{4}){4}[\da-f]{8}$/i.test(text)
    : text.length % 4 === 0 && BASE64.test(text);
}

function numberText(value: Json, { format }: CastContext): string | undefined {
  if (value instanceof JsonNumber) return value.text;
  if (typeof value !== 'string') return undefined;
  return format ? format.numberOf(value) : looseNumber(value);
}

function exactCaster(type: TypeOf<'integer' | 'decimal'>, context: CastContext): Attempt {
  const scale = type.kind === 'decimal' ? type.scale : 0;
  const inRange = rangeTest(type);
  return (value) => {
    const text = numberText(value, context);
    const digits = text === undefined ? undefined : unscaled(text, scale);
    return digits !== undefined && inRange(digits) ? new JsonNumber(decimalText(digits, scale)) : undefined;
  };
}

function floatCaster({ bits }: TypeOf<'float'>, context: CastContext): Attempt {
  return (value) => {
    const text = numberText(value, context);
    if (text === undefined) return undefined;
    if (!Number.isFinite(bits === 64 ? Number(text) : Math.fround(Number(text)))) return undefined;
    if (bits < 64 && !survivesSingle(text)) context.onRounded?.(text);
    return new JsonNumber(/[.e]/i.test(text) ? text : `${text}.0`);
  };
}

function dateTimeCount(
  text: string,
  type: TypeOf<'date' | 'timestamp'>,
  { format }: CastContext,
): ExactInt | undefined {
  const read = readDateTime(text);
  if (read === undefined) return undefined;
  format?.noteClock(read);
  const unambiguous = read.days.dmy === read.days.mdy ? read.days.dmy : undefined;
  const days = format ? format.daysOf(read, text) : unambiguous;
  if (days === undefined || format?.isLookingAhead) return days;
  if (type.kind === 'date')
    return read.seconds === 0 && read.fraction === '' && !read.offset ? days : undefined;
  if (read.offset !== undefined && !type.instant) throw unexpectedZone(quote(text));
  return read.fraction.length <= FRACTION_DIGITS[type.unit] ? countOf(days, read, type.unit) : undefined;
}

export function unexpectedZone(shown: string): CastError {
  return new CastError(
    `${shown} has a time zone, but the column has none; TIMESTAMP_LTZ reads the rest as UTC`,
  );
}

/** A CSV cell may hold an array or an object as JSON. */
function parsedOrText(text: string): Json {
  try {
    return parseJson(text);
  } catch (error) {
    if (error instanceof SyntaxError) return text;
    throw error;
  }
}

function nestedCaster(type: TypeOf<'list' | 'map' | 'struct'>, context: CastContext): Attempt {
  if (type.kind === 'map') return mapCaster(type, context);
  if (type.kind === 'struct') return structCaster(type, context);
  const castItem = valueCaster(type.item, context);
  return (value) =>
    Array.isArray(value)
      ? value.map((item) => present(castItem(item), type.itemsRequired, 'an item'))
      : undefined;
}

function mapCaster(type: TypeOf<'map'>, context: CastContext): Attempt {
  const [castKey, castValue] = [valueCaster(type.key, context), valueCaster(type.value, context)];
  return (value) => {
    if (!(value instanceof Map)) return undefined;
    const entries = new Map(
      Array.from(value, ([key, item]) => [
        textOf(present(castKey(key), true, 'a key')),
        present(castValue(item), type.itemsRequired, 'a value'),
      ]),
    );
    // Two keys, such as "1" and "01", may have become one, which would lose a value.
    return entries.size === value.size || context.format?.isLookingAhead ? entries : undefined;
  };
}

function structCaster({ fields }: TypeOf<'struct'>, context: CastContext): Attempt {
  const casts = fields.map((field) => valueCaster(field.type, context));
  const positionsOf = matchFields(fields, context);
  return (value) => {
    if (!(value instanceof Map)) return undefined;
    const positions = positionsOf([...value.keys()]);
    const items = [...value.values()];
    return new Map(
      fields.map(({ name, required }, at) => {
        const item = positions[at] < 0 ? null : casts[at](items[positions[at]]);
        if (item === null && required) throw unexpectedNull(`the field ${quote(name)}`);
        return [name, item];
      }),
    );
  };
}

function present(value: Json, isRequired: boolean | undefined, what: string): Json {
  if (value === null && isRequired) throw unexpectedNull(what);
  return value;
}
