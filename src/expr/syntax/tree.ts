import { findName, requireName } from '../../frame/names.js';
import type { DataType } from '../../frame/types.js';
import type { Value } from '../../frame/values.js';

export type Expression =
  | { readonly kind: 'literal'; readonly type: DataType; readonly value: Value }
  | { readonly kind: 'column'; readonly name: string }
  | { readonly kind: 'field'; readonly name: string; readonly operands: readonly [Expression] }
  | { readonly kind: 'cast'; readonly type: DataType; readonly operands: readonly [Expression] }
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

/** The least and the most arguments of each function. */
export const FUNCTIONS = new Map<string, readonly [number, number]>([
  ['upper', [1, 1]],
  ['lower', [1, 1]],
  ['trim', [1, 1]],
  ['length', [1, 1]],
  ['concat', [1, Number.POSITIVE_INFINITY]],
  ['substring', [2, 3]],
  ['coalesce', [1, Number.POSITIVE_INFINITY]],
  ['round', [1, 2]],
  ['abs', [1, 1]],
  ['size', [1, 1]],
  ['array_contains', [2, 2]],
]);

export function call(name: string, ...operands: Expression[]): Expression {
  return { kind: 'call', name, operands };
}

/** The expression and all that is inside it. */
export function partsOf(expression: Expression): Expression[] {
  const parts = [expression];
  for (const part of parts) if ('operands' in part) for (const operand of part.operands) parts.push(operand);
  return parts;
}

export function columnsIn(expression: Expression): string[] {
  return partsOf(expression).flatMap((part) => (part.kind === 'column' ? [part.name] : []));
}

export function withColumns(expression: Expression, rename: (name: string) => string): Expression {
  if (expression.kind === 'column') return { kind: 'column', name: rename(expression.name) };
  if (expression.kind === 'literal') return expression;
  return {
    ...expression,
    operands: expression.operands.map((operand) => withColumns(operand, rename)),
  } as Expression;
}

/** The conditions that must all hold. Each keeps an AND of its own, which is what reads text or NULL as a boolean. */
export function conjuncts(expression: Expression): Expression[] {
  const isAnd = (part: Expression): part is Extract<Expression, { kind: 'call' }> =>
    part.kind === 'call' && part.name === 'and';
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
  return {
    ...expression,
    operands: expression.operands.map((operand) => resolved(operand, names, flag)),
  } as Expression;
}

function dottedPath(expression: Expression): string[] | undefined {
  if (expression.kind === 'column') return [expression.name];
  return expression.kind === 'field'
    ? dottedPath(expression.operands[0])?.concat(expression.name)
    : undefined;
}
