import { widened } from '../../cast/widen.js';
import { comparesInKernel, filterKernel } from '../../compute/filter.js';
import { TextLookup } from '../../compute/text-lookup.js';
import { type BytesColumn, isNull, type JsonColumn } from '../../frame/column.js';
import { decimalText, type ExactInt, parseExact } from '../../frame/exact.js';
import {
  BOOLEAN,
  type DataType,
  digitsOf,
  isExact,
  isNested,
  isNumeric,
  MIXED,
  STRING,
} from '../../frame/types.js';
import type { Value } from '../../frame/values.js';
import { JSON_NUMBER } from '../../json/tree.js';
import { Order } from '../../wasm/cells-codes.js';
import { type Bound, columnFor, folded, type Rows, stored, strict, TypeMismatch } from './bound.js';
import { cast, coerced } from './coerce.js';

export type Comparison = '=' | '<' | '<=' | '>' | '>=';
type Comparator = (a: never, b: never) => number;

const HOLDS: Record<Comparison, (order: number) => boolean> = {
  '=': (order) => order === 0,
  '<': (order) => order < 0,
  '<=': (order) => order <= 0,
  '>': (order) => order > 0,
  '>=': (order) => order >= 0,
};

/** Negative, zero or positive, as Spark orders two values of a type that are not null. */
export function orderOf(type: DataType): (a: Value, b: Value) => number {
  return orderFor(type) as (a: Value, b: Value) => number;
}

function orderFor(type: DataType): Comparator {
  if (type.kind === 'string' || type.kind === 'mixed') return textOrder;
  if (type.kind === 'binary') return (a: Uint8Array, b: Uint8Array) => Buffer.compare(a, b);
  if (!isNested(type)) return numberOrder;
  const orders =
    type.kind === 'struct'
      ? type.fields.map((field) => orderOf(field.type))
      : [orderOf(type.kind === 'list' ? type.item : type.value)];
  return (a: Value[], b: Value[]) => {
    for (let at = 0; at < a.length && at < b.length; at++) {
      const order =
        a[at] === null || b[at] === null
          ? Number(a[at] !== null) - Number(b[at] !== null)
          : orders[at % orders.length](a[at], b[at]);
      if (order !== 0) return order;
    }
    return a.length - b.length;
  };
}

/** NaN equals itself and is above all else. */
function numberOrder(a: ExactInt, b: ExactInt): number {
  return a < b ? -1 : a > b ? 1 : a === b ? 0 : Number(Number.isNaN(a)) - Number(Number.isNaN(b));
}

/** By code point, as UTF-8 sorts; JavaScript's own order puts an emoji before U+FFFD. */
function textOrder(a: string, b: string): number {
  if (a === b) return 0;
  let at = 0;
  while (a.charCodeAt(at) === b.charCodeAt(at)) at++;
  return (a.codePointAt(at) ?? -1) - (b.codePointAt(at) ?? -1);
}

/** The operands in one type that can be ordered. Exact numbers lose no digit on the way, at any size. */
function comparable(what: string, operands: readonly Bound[]): Bound[] {
  const types = operands.map(({ type }) => type);
  const exact = types.every(isExact) ? (types as DataType[]).reduce(widened) : undefined;
  if (exact) return operands.map((operand) => cast(operand, exact));
  const alike = coerced(
    what,
    operands.map((operand) => (operand.type.kind === 'mixed' ? cast(operand, STRING) : operand)),
  );
  if (alike[0].type.kind === 'map') throw new TypeMismatch(what, operands);
  return alike;
}

export function comparison(operator: Comparison, given: readonly Bound[]): Bound {
  const holds = HOLDS[operator];
  const isDynamic =
    given.some(({ type }) => type.kind === 'mixed') &&
    given.some(({ type }) => isNumeric(type) || type.kind === 'boolean');
  if (isDynamic) return dynamicComparison(operator, given);
  const operands = comparable(`"${operator}"`, given);
  const exact = byDigits(operator, given, operands);
  if (exact) return exact;
  const [left, right] = operands;
  const lookup = operator === '=' && (textMembership(left, [right]) ?? textMembership(right, [left]));
  if (lookup) return lookup;
  const order = orderOf(left.type);
  const limit = right.constant?.value;
  const general = strict(BOOLEAN, operands, (a: Value, b: Value) => holds(order(a, b)));
  if (typeof limit !== 'number' || Number.isNaN(limit) || !comparesInKernel(left.type))
    return { ...general, isSafe: left.isSafe && right.isSafe };

  const orders = (holds(-1) ? Order.Less : 0) | (holds(0) ? Order.Equal : 0) | (holds(1) ? Order.Greater : 0);
  return {
    ...general,
    isSafe: left.isSafe,
    trueRows(rows: Rows): Int32Array | undefined {
      const column = rows.picked && !left.isSafe ? undefined : left.column?.(rows.ofBatch());
      return column && filterKernel().compare(column, rows.picked, limit, orders);
    },
  };
}

/** A DOUBLE read from text still has its digits, so it can meet a whole number beyond 2^53 exactly. */
function byDigits(
  operator: Comparison,
  given: readonly Bound[],
  asDoubles: readonly Bound[],
): Bound | undefined {
  const isLarge = ({ type, constant }: Bound): boolean =>
    isExact(type) && digitsOf(type).scale === 0 && typeof constant?.value === 'bigint';
  const subject = given.find(({ type, column }) => type.kind === 'float' && column);
  if (!subject || !given.some(isLarge)) return undefined;
  const asSpelled = stored(MIXED, (rows) => ({ ...columnFor(subject, rows), type: MIXED }));
  const spelled = dynamicComparison(
    operator,
    given.map((operand) => (operand === subject ? asSpelled : operand)),
  );
  const rounded = strict(BOOLEAN, asDoubles, (a: number, b: number) => HOLDS[operator](numberOrder(a, b)));
  return {
    type: BOOLEAN,
    values: (rows) => (columnFor(subject, rows).layout === 'json' ? spelled : rounded).values(rows),
  };
}

/** A mixed value meets a number or a boolean only if it is one. Any other is unequal, and neither less nor more. */
function dynamicComparison(operator: Comparison, given: readonly Bound[]): Bound {
  const texts = given.map(
    ({ type }) =>
      (value: Value): string =>
        type.kind === 'decimal' ? decimalText(value as ExactInt, type.scale) : String(value),
  );
  return strict(BOOLEAN, given, (a: Value, b: Value) => {
    const [left, right] = [texts[0](a), texts[1](b)];
    if (JSON_NUMBER.test(left) && JSON_NUMBER.test(right))
      return HOLDS[operator](numberOrder(Number(left), Number(right)) || exactOrder(left, right));
    return operator === '=' ? left === right : null;
  });
}

/** For numbers that round to the same double, so that their exponents are near unless both are out of its range. */
function exactOrder(left: string, right: string): number {
  const [a, b] = [parseExact(left), parseExact(right)];
  const least = Math.min(a.exponent, b.exponent);
  const scaled = ({ digits, exponent }: typeof a): bigint =>
    digits * 10n ** BigInt(Math.min(exponent - least, left.length + right.length));
  return numberOrder(scaled(a), scaled(b));
}

/** `text IN (constants)` on the stored bytes, if that is what this is. */
function textMembership(subject: Bound, choices: readonly Bound[]): Bound | undefined {
  const texts = choices.map((choice) => choice.constant?.value);
  const { column: columnAt } = subject;
  if (subject.type.kind !== 'string' || !columnAt || !texts.every((text) => typeof text === 'string'))
    return undefined;
  const lookup = new TextLookup(texts);
  return {
    type: BOOLEAN,
    isSafe: subject.isSafe,
    trueRows: (rows) => rows.inBatch(foundRows(lookup.positions(columnAt(rows) as BytesColumn | JsonColumn))),
    values(rows: Rows): Value[] {
      const column = columnAt(rows);
      const found = lookup.positions(column as BytesColumn | JsonColumn);
      const results = new Array<Value>(column.length);
      for (let row = 0; row < column.length; row++)
        results[row] = isNull(column, row) ? null : found[row] >= 0;
      return results;
    },
  };
}

function foundRows(found: Int32Array): Int32Array {
  let count = 0;
  for (let row = 0; row < found.length; row++) {
    const isFound = found[row] >= 0;
    found[count] = row;
    count += +isFound;
  }
  return found.subarray(0, count);
}

export function nullSafeEquality(given: readonly Bound[]): Bound {
  const operands = comparable('"<=>"', given);
  const order = orderOf(operands[0].type);
  return folded(operands, {
    type: BOOLEAN,
    values(rows: Rows): Value[] {
      const [a, b] = operands.map((operand) => operand.values(rows));
      return rows.each((row) =>
        a[row] === null || b[row] === null ? a[row] === b[row] : order(a[row], b[row]) === 0,
      );
    },
  });
}

/** `anyOf` joins conditions with OR. */
export function membership(given: readonly Bound[], anyOf: (conditions: Bound[]) => Bound): Bound {
  const [subject, ...choices] = given.some(({ type }) => type.kind === 'mixed')
    ? given
    : comparable('IN', given);
  const isPlain =
    (subject.type.kind === 'string' || isNumeric(subject.type)) &&
    choices.every(({ type }) => type.kind !== 'mixed');
  if (!isPlain || !choices.every((choice) => choice.constant))
    return anyOf(choices.map((choice) => comparison('=', [subject, choice])));
  const wanted = new Set(choices.map((choice) => choice.constant?.value));
  const otherwise = wanted.has(null) ? null : false;
  return (
    textMembership(subject, choices) ??
    strict(BOOLEAN, [subject], (value: Value) => wanted.has(value) || otherwise)
  );
}
