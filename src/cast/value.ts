import { excerpt, quote } from '../errors/quote.js';
import { decimalText, type ExactInt, rangeTest, unscaled } from '../frame/exact.js';
import { isNullWord } from '../frame/null-words.js';
import { typeName } from '../frame/type-names.js';
import { type DataType, FRACTION_DIGITS, type TypeOf } from '../frame/types.js';
import { parseJson } from '../json/parse.js';
import { type Json, JsonNumber, jsonText } from '../json/tree.js';
import { CastError } from './cast-error.js';
import { countOf, type DateOrder, type Moment, readClock, readDuration, readMoment } from './date-text.js';
import { looseNumber, survivesSingle } from './number-text.js';

export interface CastContext {
  readonly dateOrder?: DateOrder;
  readonly onDroppedField: (name: string) => void;
  /** A FLOAT could not keep all of this number's digits. */
  readonly onRounded?: (text: string) => void;
  /** If given, dates and times are only shown to it, to learn how they are written. */
  readonly onMoment?: (moment: Moment, text: string) => void;
}

/** Makes JSON into the type's own spelling, with dates and times as counts. Throws a CastError rather than lose anything. */
export type Fit = (value: Json) => Json;

const BASE64 = /^[A-Za-z0-9+/]*={0,2}$/;
const TRUTHS = new Map([
  ...['true', 't', 'yes', 'y', '1'].map((word) => [word, true] as const),
  ...['false', 'f', 'no', 'n', '0'].map((word) => [word, false] as const),
]);

export function truthOf(text: string): boolean | undefined {
  return TRUTHS.get(text.trim().toLowerCase());
}

export function valueCaster(type: DataType, context: CastContext): Fit {
  const attempt = attemptFor(type, context);
  const keepsText = type.kind === 'string' || type.kind === 'mixed' || type.kind === 'binary';
  return (value) => {
    if (value === null || (!keepsText && typeof value === 'string' && isNullWord(value.trim()))) return null;
    const fitted = attempt(value);
    if (fitted !== undefined) return fitted;
    throw new CastError(`${excerpt(jsonText(value))} does not fit ${excerpt(typeName(type))}`);
  };
}

function textOf(value: Json): string {
  return typeof value === 'string' ? value : jsonText(value);
}

function count(value: ExactInt | undefined): JsonNumber | undefined {
  return value === undefined ? undefined : new JsonNumber(String(value));
}

function attemptFor(type: DataType, context: CastContext): (value: Json) => Json | undefined {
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
      return exactCaster(type);
    case 'float':
      return (value) => {
        const text = looseNumber(textOf(value));
        if (
          text === undefined ||
          !Number.isFinite(type.bits === 64 ? Number(text) : Math.fround(Number(text)))
        )
          return undefined;
        if (type.bits < 64 && !survivesSingle(text)) context.onRounded?.(text);
        return new JsonNumber(/[.e]/i.test(text) ? text : `${text}.0`);
      };
    case 'duration':
      return (value) => count(readDuration(textOf(value), type.unit));
    case 'time':
      return (value) => {
        const clock = readClock(textOf(value).trim());
        const fits =
          clock && clock.offset === undefined && clock.fraction.length <= FRACTION_DIGITS[type.unit];
        return fits ? count(countOf(0, clock, type.unit)) : undefined;
      };
    case 'date':
    case 'timestamp':
      return (value) => count(momentCount(textOf(value), type, context));
    default: {
      const fit = nestedCaster(type, context);
      return (value) => fit(typeof value === 'string' ? parsedOrText(value) : value);
    }
  }
}

function isBytes(text: string, kind: 'binary' | 'uuid'): boolean {
  return kind === 'uuid'
    ? /^[\da-f]{8}(-[\da-f]{4}){4}[\da-f]{8}$/i.test(text)
    : text.length % 4 === 0 && BASE64.test(text);
}

function exactCaster(type: TypeOf<'integer' | 'decimal'>): (value: Json) => Json | undefined {
  const scale = type.kind === 'decimal' ? type.scale : 0;
  const inRange = rangeTest(type);
  return (value) => {
    const text = looseNumber(textOf(value));
    const digits = text === undefined ? undefined : unscaled(text, scale);
    return digits !== undefined && inRange(digits) ? new JsonNumber(decimalText(digits, scale)) : undefined;
  };
}

function momentCount(
  text: string,
  type: TypeOf<'date' | 'timestamp'>,
  { dateOrder, onMoment }: CastContext,
): ExactInt | undefined {
  const moment = readMoment(text);
  if (moment === undefined) return undefined;
  if (onMoment) {
    onMoment(moment, text);
    return 0;
  }
  const { dmy, mdy } = moment.days;
  if (dateOrder === undefined && dmy !== mdy) {
    throw new CastError(
      `nothing before ${quote(text)} shows whether the day or the month comes first; --date-order dmy or mdy settles it`,
    );
  }
  const days = moment.days[dateOrder ?? 'dmy'];
  if (days === undefined) {
    throw new CastError(
      `${quote(text)} is no date with the ${dateOrder === 'dmy' ? 'day' : 'month'} first, as the other rows or --date-order have it`,
    );
  }
  if (type.kind === 'date')
    return moment.seconds === 0 && moment.fraction === '' && !moment.offset ? days : undefined;
  if (moment.offset !== undefined && !type.instant) {
    throw new CastError(
      `${quote(text)} has a time zone, but the column has none; TIMESTAMP_LTZ reads the rest as UTC`,
    );
  }
  return moment.fraction.length <= FRACTION_DIGITS[type.unit] ? countOf(days, moment, type.unit) : undefined;
}

/** A CSV cell may hold an array or an object as JSON. */
function parsedOrText(text: string): Json {
  try {
    return parseJson(text);
  } catch {
    return text;
  }
}

function nestedCaster(
  type: TypeOf<'list' | 'map' | 'struct'>,
  context: CastContext,
): (value: Json) => Json | undefined {
  if (type.kind === 'list') {
    const fit = valueCaster(type.item, context);
    return (value) => {
      if (!Array.isArray(value)) return undefined;
      return value.map((item) => present(fit(item), type.itemsRequired, 'an item'));
    };
  }
  if (type.kind === 'map') {
    const [fitKey, fitValue] = [valueCaster(type.key, context), valueCaster(type.value, context)];
    return (value) => {
      if (!(value instanceof Map)) return undefined;
      const fitted = new Map(
        Array.from(value, ([key, item]) => [
          textOf(present(fitKey(key), true, 'a key')),
          present(fitValue(item), type.itemsRequired, 'a value'),
        ]),
      );
      return fitted.size === value.size || context.onMoment ? fitted : undefined;
    };
  }
  const fits = type.fields.map((field) => valueCaster(field.type, context));
  const folded = new Map(type.fields.map(({ name }) => [name.toLowerCase(), name]));
  const names = new Set(type.fields.map(({ name }) => name));
  return (value) => {
    if (!(value instanceof Map)) return undefined;
    const byOtherCase = new Map<string, Json>();
    for (const [key, item] of value) {
      const name = names.has(key) ? key : folded.get(key.toLowerCase());
      if (name === undefined || (name !== key && (value.has(name) || byOtherCase.has(name))))
        context.onDroppedField(key);
      else if (name !== key) byOtherCase.set(name, item);
    }
    return new Map(
      type.fields.map(({ name, required }, at) => [
        name,
        present(
          fits[at](value.get(name) ?? byOtherCase.get(name) ?? null),
          required,
          `the field ${quote(name)}`,
        ),
      ]),
    );
  };
}

function present(value: Json, isRequired: boolean | undefined, what: string): Json {
  if (value === null && isRequired) throw new CastError(`${what} is null, but is declared NOT NULL`);
  return value;
}
