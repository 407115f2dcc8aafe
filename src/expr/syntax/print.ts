import { displayTexts } from '../../encode/display.js';
import { columnOf } from '../../frame/build.js';
import { backticked, typeName } from '../../frame/type-names.js';
import type { Expression } from './tree.js';

type Literal = Extract<Expression, { kind: 'literal' }>;

const INFIX = ['+', '-', '*', '/', '%', '=', '<=>', '<', '<=', '>', '>=', 'and', 'or'];
const SUFFIXES = new Map([
  ['integer8', 'Y'],
  ['integer16', 'S'],
  ['integer64', 'L'],
  ['float32', 'F'],
  ['float64', 'D'],
  ['decimal', 'BD'],
]);

/** The name that Spark gives a selected expression without an alias. */
export function defaultName(expression: Expression): string {
  if (expression.kind === 'field' || expression.kind === 'column') return expression.name;
  let inner: Expression = expression;
  while (inner.kind === 'cast') inner = inner.operands[0];
  return inner.kind === 'column' ? inner.name : print(expression, false);
}

/** Spark SQL with the same meaning. Names are quoted and text is in hexadecimal, so neither can become code. */
export function toSql(expression: Expression): string {
  return print(expression, true);
}

function print(expression: Expression, isSql: boolean): string {
  if (expression.kind === 'literal') return literalText(expression, isSql);
  const name = (text: string): string => (isSql ? backticked(text) : text);
  if (expression.kind === 'column') return name(expression.name);
  const operands = expression.operands.map((operand) => print(operand, isSql));
  if (expression.kind === 'field') return `${operands[0]}.${name(expression.name)}`;
  if (expression.kind === 'cast') return `CAST(${operands[0]} AS ${typeName(expression.type)})`;
  if (expression.kind === 'aggregate')
    return `${expression.name}(${expression.distinct ? 'DISTINCT ' : ''}${operands[0] ?? 1})`;

  const [first, ...rest] = operands;
  const word = expression.name.toUpperCase();
  if (INFIX.includes(expression.name)) return operands.reduce((left, right) => `(${left} ${word} ${right})`);
  switch (expression.name) {
    case 'not':
      return `(NOT ${first})`;
    case 'negative':
      return `(- ${first})`;
    case 'positive':
      return `(+ ${first})`;
    case 'is null':
    case 'is not null':
      return `(${first} ${word})`;
    case 'in':
      return `(${first} IN (${rest.join(', ')}))`;
    case 'item':
      return `${first}[${rest[0]}]`;
    case 'like':
      return isSql ? `(${first} LIKE ${rest[0]})` : `${first} LIKE ${rest[0]}`;
    case 'rlike':
      return `RLIKE(${operands.join(', ')})`;
    case 'between':
      return isSql ? `(${first} BETWEEN ${rest.join(' AND ')})` : `between(${operands.join(', ')})`;
    case 'case':
      return `CASE ${operands.map((text, at) => `${at % 2 ? 'THEN' : at === operands.length - 1 ? 'ELSE' : 'WHEN'} ${text}`).join(' ')} END`;
    case 'round':
      return `round(${first}, ${rest[0] ?? 0})`;
    case 'substring':
      return `substring(${first}, ${rest[0]}, ${rest[1] ?? 2 ** 31 - 1})`;
    default:
      return `${expression.name}(${operands.join(', ')})`;
  }
}

function literalText({ type, value }: Literal, isSql: boolean): string {
  if (value === null) return 'NULL';
  if (typeof value === 'string')
    return isSql ? `CAST(X'${Buffer.from(value).toString('hex')}' AS STRING)` : value;
  const text = displayTexts(columnOf(type, [value]))[0] as string;
  return isSql ? `(${text}${SUFFIXES.get(type.kind + ('bits' in type ? type.bits : '')) ?? ''})` : text;
}
