import { DataError } from '../../errors/errors.js';
import { quote } from '../../errors/quote.js';
import type { Warn } from '../../errors/warnings.js';
import { defaultName } from '../../expr/syntax/print.js';
import { columnsIn, type Expression } from '../../expr/syntax/tree.js';
import { type Frame, firstColumns } from '../../frame/frame.js';
import { findName } from '../../frame/names.js';
import { withKeys } from '../evaluate.js';
import { type NamedExpression, parseItems, warnOfQuotedNames } from '../item-list.js';
import { type Columns, dataNames, keepsColumns, type Operator, type Step } from '../step.js';
import { sortFrame } from './sort-frame.js';

const FLAG = '--sort';
const DIRECTION = /(?:\s+(?:asc|desc)(?:\s+nulls\s+(?:first|last))?|\s+nulls\s+(?:first|last))$/i;

interface SortKey extends NamedExpression {
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

export interface Sort extends Operator {
  readonly kind: 'sort';
  readonly keys: readonly SortKey[];
  /** No row after this many will be asked for. */
  readonly limit?: number;
}

export function sortSteps({ sort }: { readonly sort?: readonly string[] }): Step<Sort>[] {
  return sort ? [sortStep(sort)] : [];
}

function sortStep(lists: readonly string[], limit?: number): Step<Sort> {
  return {
    isBlocking: true,
    withLimit: (count) => sortStep(lists, count),
    resolve(input, warn): Sort {
      const keys = resolveKeys(lists, input, warn);
      return {
        kind: 'sort',
        keys,
        limit,
        output: input,
        run(given): Frame {
          const { frame, positions } = withKeys(given, keys, FLAG);
          const byPosition = keys.map((key, at) => ({ ...key, position: positions[at] }));
          return firstColumns(sortFrame(frame, byPosition, limit), given.fields.length);
        },
        lineage: keepsColumns(keys.flatMap(({ expression }) => columnsIn(expression))),
      };
    },
  };
}

function resolveKeys(lists: readonly string[], input: Columns, warn: Warn): SortKey[] {
  const names = [...input.names, ...(input.unselected ?? [])];
  const items = parseItems(lists, names, {
    flag: FLAG,
    modifiers: DIRECTION,
    ordinals: input.selected ?? dataNames(input),
    aggregates: true,
    rewrite: (parsed) => withAggregatesAsColumns(parsed, names),
  });
  return items.map(({ name, expression, modifiers }) => {
    warnOfQuotedNames(expression, names, FLAG, warn);
    const descending = modifiers.includes('desc');
    const nullsFirst = modifiers.includes('nulls') ? modifiers.includes('first') : !descending;
    return { name, expression, descending, nullsFirst };
  });
}

/** The groups are complete by now, so `count(*)` can only mean the column that `--agg` made of it. */
function withAggregatesAsColumns(expression: Expression, names: readonly string[]): Expression {
  if (!('operands' in expression)) return expression;
  if (expression.kind !== 'aggregate') {
    const operands = expression.operands.map((operand) => withAggregatesAsColumns(operand, names));
    return { ...expression, operands } as Expression;
  }
  const name = defaultName(expression);
  if (findName(name, names) >= 0) return { kind: 'column', name };
  throw new DataError(`${FLAG}: no column ${quote(name)}; compute it in --agg, and sort by its name`);
}
