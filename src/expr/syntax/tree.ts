import { DataError } from '../../errors/errors.js';
import { excerpt } from '../../errors/quote.js';
import { findName, requireName } from '../../frame/names.js';
import type { DataType } from '../../frame/types.js';
import type { Value } from '../../frame/values.js';

export type Expression =
  | { readonly kind: 'literal'; readonly type: DataType; readonly value: Value }
  | { readonly kind: 'column'; readonly name: string }
  | { readonly kind: 'field'; readonly name: string; readonly operands: readonly [Expression] }
  /** `form` marks TRY_CAST, and a literal such as `DATE '2031-04-03'`. */
  | {
      readonly kind: 'cast';
      readonly type: DataType;
      readonly form?: 'try' | 'literal';
      readonly operands: readonly [Expression];
    }
  /** A function or an operator. CASE has its conditions and results in turn, and then any ELSE. */
  | { readonly kind: 'call'; readonly name: string; readonly operands: readonly Expression[] }
  /** `count(*)` has no operands. */
  | {
      readonly kind: 'aggregate';
      readonly name: AggregateName;
      readonly distinct: boolean;
      readonly operands: readonly Expression[];
    };

export const AGGREGATES = [
  'count',
  'sum',
  'avg',
  'min',
  'max',
  'first',
  'last',
  'collect_list',
  'collect_set',
] as const;
export type AggregateName = (typeof AGGREGATES)[number];

/** The name of the column that `input_file_name()` reads. The scan adds it when an expression asks for it. */
export const INPUT_FILE_NAME = 'input_file_name()';

const TEXT_COMPARISONS = ['=', '<=>', 'in', 'like', 'ilike', 'rlike'];

export function call(name: string, ...operands: Expression[]): Expression {
  return { kind: 'call', name, operands };
}

/** The name that Spark gives the field at `position` of `struct(…)` when it has no AS. */
export function structFieldName(value: Expression, position: number): string {
  if (value.kind === 'field' || (value.kind === 'column' && value.name !== INPUT_FILE_NAME))
    return value.name;
  const key = value.kind === 'call' && value.name === 'item' ? value.operands[1] : undefined;
  return key?.kind === 'literal' && typeof key.value === 'string' ? key.value : `col${position + 1}`;
}

/** The expression and every expression inside it. */
export function partsOf(expression: Expression): Expression[] {
  const nodes = [expression];
  for (const node of nodes) if ('operands' in node) for (const operand of node.operands) nodes.push(operand);
  return nodes;
}

export function columnsIn(expression: Expression): string[] {
  return partsOf(expression).flatMap((node) => (node.kind === 'column' ? [node.name] : []));
}

export function withColumns(expression: Expression, rename: (name: string) => string): Expression {
  if (expression.kind === 'column') return { kind: 'column', name: rename(expression.name) };
  if (expression.kind === 'literal') return expression;
  return {
    ...expression,
    operands: expression.operands.map((operand) => withColumns(operand, rename)),
  } as Expression;
}

/** The conditions that must all hold. Each stays inside an AND, because only AND reads text or NULL as a boolean. */
export function conjuncts(expression: Expression): Expression[] {
  const isAnd = (node: Expression): node is Extract<Expression, { kind: 'call' }> =>
    node.kind === 'call' && node.name === 'and';
  if (!isAnd(expression)) return [expression];
  return expression.operands.flatMap((operand) =>
    isAnd(operand) ? conjuncts(operand) : call('and', operand),
  );
}

/** The expression with each column under its exact name. `a.b` is the column of that name if there is no `a`. */
export function resolved(expression: Expression, names: readonly string[], flag: string): Expression {
  if (expression.kind === 'literal') return expression;
  if (expression.kind === 'column' && expression.name === INPUT_FILE_NAME) return expression;
  if (expression.kind === 'column')
    return { kind: 'column', name: names[requireName(expression.name, names, flag)] };
  const path = dottedPath(expression);
  const whole = path && findName(path[0], names) < 0 ? findName(path.join('.'), names) : -1;
  if (whole >= 0) return { kind: 'column', name: names[whole] };
  const isComparison = expression.kind === 'call' && TEXT_COMPARISONS.includes(expression.name);
  const operands = expression.operands.map((operand, at) =>
    isComparison && at > 0 ? resolvedOrHinting(operand, names, flag) : resolved(operand, names, flag),
  );
  return { ...expression, operands } as Expression;
}

/** An unknown name on the right of a comparison, as in `department = Sales`, is most often text without its quotes. */
function resolvedOrHinting(operand: Expression, names: readonly string[], flag: string): Expression {
  try {
    return resolved(operand, names, flag);
  } catch (error) {
    if (!(error instanceof DataError) || operand.kind !== 'column') throw error;
    const hint = `If it is text, it needs quotes: '${excerpt(operand.name)}'`;
    throw new DataError(`${error.message}${error.message.endsWith('?') ? '' : '.'} ${hint}`, {
      cause: error,
    });
  }
}

function dottedPath(expression: Expression): string[] | undefined {
  if (expression.kind === 'column') return [expression.name];
  return expression.kind === 'field'
    ? dottedPath(expression.operands[0])?.concat(expression.name)
    : undefined;
}
