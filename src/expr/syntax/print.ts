import { displayTexts } from '../../encode/display.js';
import { columnOf } from '../../frame/build.js';
import { backticked, typeName } from '../../frame/type-names.js';
import { isNested } from '../../frame/types.js';
import { definitionOf } from '../functions.js';
import { type Expression, structFieldName } from './tree.js';

type Cast = Extract<Expression, { kind: 'cast' }>;
type Literal = Extract<Expression, { kind: 'literal' }>;

/** What follows a number in SQL to give it its type. */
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
  if (expression.kind === 'cast') return castText(expression, operands[0], isSql);
  if (expression.kind === 'aggregate')
    return `${expression.name}(${expression.distinct ? 'DISTINCT ' : ''}${operands[0] ?? 1})`;
  if (expression.name === 'struct' && !isSql) return structText(expression.operands, operands);
  const definition = definitionOf(expression.name);
  const printer = (isSql && definition.sql) || definition.print;
  return printer ? printer(operands) : `${expression.name}(${operands.join(', ')})`;
}

function castText({ type, form }: Cast, operand: string, isSql: boolean): string {
  if (!isSql && form === 'literal') return `${typeName(type)} '${operand}'`;
  // Spark leaves a cast to a nested type out of a column's name.
  if (!isSql && isNested(type)) return operand;
  return `${form === 'try' ? 'TRY_CAST' : 'CAST'}(${operand} AS ${typeName(type)})`;
}

/** The operands are names and values in turn. A name is shown only if the field would not have it anyway. */
function structText(operands: readonly Expression[], texts: readonly string[]): string {
  const fields = Array.from({ length: operands.length / 2 }, (_, position) => {
    const [name, value] = texts.slice(2 * position, 2 * position + 2);
    const implied = structFieldName(operands[2 * position + 1], position);
    return name.toLowerCase() === implied.toLowerCase() ? value : `${value} AS ${name}`;
  });
  return `struct(${fields.join(', ')})`;
}

function literalText({ type, value }: Literal, isSql: boolean): string {
  if (value === null) return 'NULL';
  if (typeof value === 'string')
    return isSql ? `CAST(X'${Buffer.from(value).toString('hex')}' AS STRING)` : value;
  const text = displayTexts(columnOf(type, [value]))[0] as string;
  return isSql ? `(${text}${SUFFIXES.get(type.kind + ('bits' in type ? type.bits : '')) ?? ''})` : text;
}
