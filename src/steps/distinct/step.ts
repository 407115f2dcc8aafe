import { columnsIn } from '../../expr/syntax/tree.js';
import { type Frame, firstColumns } from '../../frame/frame.js';
import { withKeys } from '../evaluate.js';
import { type NamedExpression, parseItems } from '../item-list.js';
import { type Columns, keepsColumns, type Operator, type Step } from '../step.js';
import { distinctFrame } from './distinct-frame.js';

interface DistinctOptions {
  readonly distinct?: boolean;
  readonly distinctOn?: readonly string[];
}

export interface Distinct extends Operator {
  readonly kind: 'distinct';
  /** Without keys, whole rows are compared. */
  readonly keys?: readonly NamedExpression[];
}

export function distinctSteps({ distinct, distinctOn }: DistinctOptions): Step<Distinct>[] {
  const byKeys: Step<Distinct>[] = distinctOn ? [{ resolve: (input) => onKeys(distinctOn, input) }] : [];
  return distinct ? [...byKeys, { resolve: onRows }] : byKeys;
}

function onKeys(lists: readonly string[], input: Columns): Distinct {
  const flag = '--distinct-on';
  const keys = parseItems(lists, [...input.names, ...(input.unselected ?? [])], { flag });
  return {
    kind: 'distinct',
    keys,
    output: input,
    run(given): Frame {
      const { frame, positions } = withKeys(given, keys, flag);
      return firstColumns(distinctFrame(frame, positions), given.fields.length);
    },
    lineage: keepsColumns(keys.flatMap(({ expression }) => columnsIn(expression))),
  };
}

function onRows(input: Columns): Distinct {
  const names = new Set(input.names);
  return {
    kind: 'distinct',
    output: input,
    run(frame): Frame {
      // As in pandas, the labels that came with the input are no part of a row. The columns of `--index` are.
      const isCompared = (at: number): boolean =>
        names.has(frame.fields[at].name) && !frame.index[at]?.stored;
      return distinctFrame(frame, [...frame.fields.keys()].filter(isCompared));
    },
    lineage: keepsColumns(input.names),
  };
}
