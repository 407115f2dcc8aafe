import { widened } from '../../cast/widen.js';
import { comparesInKernel, filterKernel } from '../../compute/filter.js';
import { TextLookup } from '../../compute/text-lookup.js';
import { type Column, isNull, type Spanned } from '../../frame/column.js';
import { decimalText, type ExactInt, parseExact } from '../../frame/exact.js';
import { BOOLEAN, type DataType, digitsOf, isExact, isNumeric, MIXED, STRING } from '../../frame/types.js';
import type { Value } from '../../frame/values.js';
import { JSON_NUMBER } from '../../json/tree.js';
import { Order } from '../../wasm/cells-codes.js';
import { allSafe, type Bound, evaluatedOnce, folded, TypeMismatch } from './bound.js';
import { cast, coerced } from './coerce.js';
import { and, or } from './logic.js';
import { bytesOrder, numberOrder, orderOf } from './order.js';
import { Rows } from './rows.js';
import { type Loop, strict } from './strict.js';
import { bytesOf, flagColumn, inverted, isFixedWidth, numbersOf, trueFlags, withNulls } from './vectors.js';

export type Comparison = '=' | '<' | '<=' | '>' | '>=';

/** The `Order` bits for which each comparison is true. */
const ORDERS: Record<Comparison, number> = {
  '=': Order.Equal,
  '<': Order.Less,
  '<=': Order.Less | Order.Equal,
  '>': Order.Greater,
  '>=': Order.Greater | Order.Equal,
};

function holds(orders: number, order: number): boolean {
  return (orders & (order < 0 ? Order.Less : order > 0 ? Order.Greater : Order.Equal)) !== 0;
}

/** The operands in one type that can be ordered. Integers and decimals lose no digit on the way, at any size. */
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
  const isDynamic =
    given.some(({ type }) => type.kind === 'mixed') &&
    given.some(({ type }) => isNumeric(type) || type.kind === 'boolean');
  if (isDynamic) return dynamicComparison(operator, given);
  const operands = comparable(`"${operator}"`, given);
  const [left, right] = operands;
  const lookup = operator === '=' && (textMembership(left, [right]) ?? textMembership(right, [left]));
  if (lookup) return lookup;
  const orders = ORDERS[operator];
  const general = typedComparison(orders, operands);
  const spelled = byDigits(operator, given);
  if (spelled) return spelled;

  const limit = right.constant?.value;
  if (typeof limit !== 'number' || Number.isNaN(limit) || !left.isStored || !comparesInKernel(left.type))
    return general;
  return {
    ...general,
    trueRows: ({ batch, selection }) =>
      filterKernel().compare(left.column(new Rows(batch)), selection, limit, orders),
  };
}

function typedComparison(orders: number, operands: readonly Bound[]): Bound {
  const { type } = operands[0];
  const order = orderOf(type);
  const hasBytes = type.kind === 'string' || type.kind === 'binary';
  return strict(BOOLEAN, operands, {
    loop: isFixedWidth(type) ? numberComparison(orders) : hasBytes ? bytesComparison(orders) : undefined,
    perRow: (a: Value, b: Value) => holds(orders, order(a, b)),
    neverFails: true,
  });
}

function numberComparison(orders: number): Loop {
  return (columns, deferred) => {
    const [a, b] = columns.map(numbersOf);
    const flags = new Uint8Array(a.length);
    for (let row = 0; row < flags.length; row++) {
      const difference = a[row] - b[row];
      if (Number.isNaN(difference)) deferred.push(row);
      else flags[row] = Number(holds(orders, difference));
    }
    return flagColumn(flags);
  };
}

function bytesComparison(orders: number): Loop {
  return (columns) => {
    const [a, b] = columns.map(bytesOf);
    const flags = new Uint8Array(a.length);
    for (let row = 0; row < flags.length; row++) flags[row] = Number(holds(orders, bytesOrder(a, b, row)));
    return flagColumn(flags);
  };
}

/** A DOUBLE that was read from text still has its digits, so it is compared exactly with an integer beyond 2^53. */
function byDigits(operator: Comparison, given: readonly Bound[]): Bound | undefined {
  const isLarge = ({ type, constant }: Bound): boolean =>
    isExact(type) && digitsOf(type).scale === 0 && typeof constant?.value === 'bigint';
  const subject = given.find(({ type, constant }) => type.kind === 'float' && !constant);
  if (!subject || !given.some(isLarge)) return undefined;
  return evaluatedOnce(subject, (value) => {
    const replaced = (by: Bound): Bound[] => given.map((operand) => (operand === subject ? by : operand));
    const asText: Bound = {
      type: MIXED,
      isSafe: true,
      column: (rows) => ({ ...value.column(rows), type: MIXED }),
    };
    const spelled = dynamicComparison(operator, replaced(asText));
    const rounded = typedComparison(ORDERS[operator], comparable(operator, replaced(value)));
    return {
      type: BOOLEAN,
      isSafe: true,
      column: (rows) => (value.column(rows).layout === 'json' ? spelled : rounded).column(rows),
    };
  });
}

/** A mixed value is compared with a number or a boolean only if it is one. Any other is unequal, and has no order. */
function dynamicComparison(operator: Comparison, given: readonly Bound[]): Bound {
  const spell = (type: DataType, value: Value): string =>
    type.kind === 'decimal' ? decimalText(value as ExactInt, type.scale) : String(value);
  return strict(BOOLEAN, given, {
    perRow(a: Value, b: Value): boolean | null {
      const [left, right] = [spell(given[0].type, a), spell(given[1].type, b)];
      if (!JSON_NUMBER.test(left) || !JSON_NUMBER.test(right))
        return operator === '=' ? left === right : null;
      return holds(ORDERS[operator], numberOrder(Number(left), Number(right)) || exactOrder(left, right));
    },
    neverFails: true,
  });
}

/** Orders two numbers that round to the same double. The shift is capped, since `1e999999999` is such a number. */
function exactOrder(left: string, right: string): number {
  const [a, b] = [parseExact(left), parseExact(right)];
  const least = Math.min(a.exponent, b.exponent);
  const scaled = ({ digits, exponent }: typeof a): bigint =>
    digits * 10n ** BigInt(Math.min(exponent - least, left.length + right.length));
  return numberOrder(scaled(a), scaled(b));
}

export function nullSafeEquality(given: readonly Bound[]): Bound {
  const operands = comparable('"<=>"', given);
  const equality = (a: Bound, b: Bound): Bound => {
    const equal = typedComparison(Order.Equal, [a, b]);
    return {
      type: BOOLEAN,
      isSafe: allSafe([a, b]),
      column(rows: Rows): Column {
        const [left, right] = [a.column(rows), b.column(rows)];
        const flags = Uint8Array.from(trueFlags(equal.column(rows)));
        for (let row = 0; row < flags.length; row++)
          if (isNull(left, row) && isNull(right, row)) flags[row] = 1;
        return flagColumn(flags);
      },
    };
  };
  return folded(
    operands,
    evaluatedOnce(operands[0], (a) => evaluatedOnce(operands[1], (b) => equality(a, b))),
  );
}

export function between([subject, low, high]: readonly Bound[]): Bound {
  return evaluatedOnce(subject, (value) =>
    and([comparison('>=', [value, low]), comparison('<=', [value, high])]),
  );
}

export function nullIf([subject, unwanted]: readonly Bound[]): Bound {
  return evaluatedOnce(subject, (value) => {
    const equal = comparison('=', [value, unwanted]);
    return folded([value, equal], {
      type: value.type,
      isSafe: equal.isSafe,
      column: (rows) => withNulls(value.column(rows), inverted(trueFlags(equal.column(rows)))),
    });
  });
}

/** IN. */
export function membership(given: readonly Bound[]): Bound {
  const isDynamic = given.some(({ type }) => type.kind === 'mixed');
  const [subject, ...choices] = isDynamic ? given : comparable('IN', given);
  const lookup = isDynamic
    ? undefined
    : (textMembership(subject, choices) ?? numberMembership(subject, choices));
  return (
    lookup ?? evaluatedOnce(subject, (value) => or(choices.map((choice) => comparison('=', [value, choice]))))
  );
}

/** Undefined unless every choice is a constant. */
function constantsOf(choices: readonly Bound[]): Value[] | undefined {
  const values = choices.flatMap(({ constant }) => (constant ? [constant.value] : []));
  return values.length === choices.length ? values : undefined;
}

/** If NULL is among the choices, a value that is not found gives null instead of false. */
function foundColumn(flags: Uint8Array, hasNull: boolean): Column {
  return flagColumn(flags, hasNull ? flags : null);
}

function textMembership(subject: Bound, choices: readonly Bound[]): Bound | undefined {
  const texts = subject.type.kind === 'string' && !subject.constant && constantsOf(choices);
  if (!texts) return undefined;
  const lookup = new TextLookup(texts);
  const hasNull = texts.includes(null);
  if (hasNull && texts.length === 1) return undefined;
  return strict(BOOLEAN, [subject], {
    loop([column]) {
      const found = lookup.positions(column as Spanned);
      const flags = new Uint8Array(found.length);
      for (let row = 0; row < flags.length; row++) flags[row] = Number(found[row] >= 0);
      return foundColumn(flags, hasNull);
    },
    neverFails: true,
  });
}

function numberMembership(subject: Bound, choices: readonly Bound[]): Bound | undefined {
  const values = isFixedWidth(subject.type) && subject.type.kind !== 'boolean' && constantsOf(choices);
  if (!values) return undefined;
  const wanted = new Set(values);
  return strict(BOOLEAN, [subject], {
    loop([column], deferred) {
      const numbers = numbersOf(column);
      const flags = new Uint8Array(numbers.length);
      for (let row = 0; row < flags.length; row++) {
        if (Number.isNaN(numbers[row])) deferred.push(row);
        else flags[row] = Number(wanted.has(numbers[row]));
      }
      return foundColumn(flags, wanted.has(null));
    },
    perRow: (value: Value) => wanted.has(value) || (wanted.has(null) ? null : false),
    neverFails: true,
  });
}
