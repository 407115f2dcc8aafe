import { arithmetic, negative, positive } from './evaluate/arithmetic.js';
import type { Bound } from './evaluate/bound.js';
import { between, comparison, membership, nullSafeEquality } from './evaluate/compare.js';
import { like, likeIgnoringCase } from './evaluate/like.js';
import { and, cases, not, nullTest, or } from './evaluate/logic.js';
import { item } from './evaluate/nested.js';
import { rlike } from './evaluate/regexp.js';

type Printer = (operands: readonly string[]) => string;

/** What an operator or a function does, and how it is written. */
export interface Definition {
  /** Checks the operands' types, and returns what evaluates it. */
  bind(operands: readonly Bound[]): Bound;
  /** Spark's name for a column that it computes. The default is `name(operands)`. */
  readonly print?: Printer;
  /** The SQL that is sent to a cluster, where that differs from the column's name. */
  readonly sql?: Printer;
}

function infix(word: string): Printer {
  return (operands) => operands.reduce((left, right) => `(${left} ${word} ${right})`);
}

function printCase(operands: readonly string[]): string {
  const wordBefore = (at: number): string =>
    at % 2 === 1 ? 'THEN' : at === operands.length - 1 ? 'ELSE' : 'WHEN';
  return `CASE ${operands.map((text, at) => `${wordBefore(at)} ${text}`).join(' ')} END`;
}

/** The calls that have a syntax of their own, by the names that the parser gives them. */
export const OPERATORS = new Map<string, Definition>([
  ...(['+', '-', '*', '/', '%'] as const).map((mark): [string, Definition] => [
    mark,
    { bind: (operands) => arithmetic(mark, operands), print: infix(mark) },
  ]),
  ...(['=', '<', '<=', '>', '>='] as const).map((mark): [string, Definition] => [
    mark,
    { bind: (operands) => comparison(mark, operands), print: infix(mark) },
  ]),
  ['<=>', { bind: nullSafeEquality, print: infix('<=>') }],
  ['negative', { bind: negative, print: ([value]) => `(- ${value})` }],
  ['positive', { bind: positive, print: ([value]) => `(+ ${value})` }],
  ['and', { bind: and, print: infix('AND') }],
  ['or', { bind: or, print: infix('OR') }],
  ['not', { bind: not, print: ([value]) => `(NOT ${value})` }],
  ['is null', { bind: ([value]) => nullTest(true, value), print: ([value]) => `(${value} IS NULL)` }],
  [
    'is not null',
    { bind: ([value]) => nullTest(false, value), print: ([value]) => `(${value} IS NOT NULL)` },
  ],
  ['in', { bind: membership, print: ([value, ...choices]) => `(${value} IN (${choices.join(', ')}))` }],
  ['between', { bind: between, sql: ([value, low, high]) => `(${value} BETWEEN ${low} AND ${high})` }],
  ['like', { bind: like, print: ([text, pattern]) => `${text} LIKE ${pattern}`, sql: infix('LIKE') }],
  ['ilike', { bind: likeIgnoringCase }],
  ['rlike', { bind: rlike, print: ([text, pattern]) => `RLIKE(${text}, ${pattern})` }],
  ['case', { bind: cases, print: printCase }],
  ['item', { bind: item, print: ([parent, key]) => `${parent}[${key}]` }],
]);
