// Pushes limits, column lists and filters toward the reader. Nothing moves past a step that has not said it may.
import { columnsIn, conjuncts, type Expression, withColumns } from '../expr/syntax/tree.js';
import { limitStep } from '../steps/limit.js';
import type { Columns, Operator } from '../steps/step.js';
import type { AnyOperator, AnyStep } from '../steps/steps.js';

/** What is needed of the columns at one point of a plan. */
export interface ColumnNeeds {
  readonly wanted: ReadonlySet<string>;
  /** Those whose inner types matter too. JSON takes another pass to learn what is inside its lists and objects. */
  readonly typed: ReadonlySet<string>;
}

/**
 * Repeats each limit as early as it can run, so that a row past it is never computed and cannot fail, and tells a
 * sort how many rows to keep.
 */
export function pushDownLimits(steps: readonly AnyStep[]): AnyStep[] {
  const pushed: AnyStep[] = [];
  for (const step of steps) {
    const { maxRows = Number.POSITIVE_INFINITY } = step;
    if (Number.isFinite(maxRows)) {
      const below = pushed.findLastIndex(({ isRowwise }) => !isRowwise);
      const limited = pushed[below]?.withLimit?.(maxRows);
      if (limited) pushed[below] = limited;
      else if (below < pushed.length - 1) pushed.splice(below + 1, 0, limitStep(maxRows));
    }
    pushed.push(step);
  }
  return pushed;
}

/** How many of the input's rows the steps can reach. */
export function scanLimit(steps: readonly AnyStep[]): number {
  return steps.find(({ keepsRows }) => !keepsRows)?.maxRows ?? Number.POSITIVE_INFINITY;
}

/** What is needed of the input of each operator, and last of the result. An index always goes with its rows. */
export function columnNeeds(
  input: Columns,
  operators: readonly Operator[],
  result: ColumnNeeds,
): ColumnNeeds[] {
  const needs = [result];
  for (let at = operators.length - 1; at >= 0; at--) {
    const { names, indexLevels } = operators[at - 1]?.output ?? input;
    const { lineage } = operators[at];
    const [above] = needs;
    const read = lineage ? [...lineage.reads(above.wanted)] : names;
    const sourcesOf = (outputs: ReadonlySet<string>): string[] =>
      [...outputs].flatMap((name) => lineage?.sourceOf(name) ?? []);
    needs.unshift({
      wanted: new Set([...names.slice(0, indexLevels), ...read, ...sourcesOf(above.wanted)]),
      typed: new Set([...read, ...sourcesOf(above.typed)]),
    });
  }
  return needs;
}

/** For each operator, the parts of its condition that can be tested in the reader, under the reader's names. */
export function scanFilters(operators: readonly AnyOperator[]): Expression[][] {
  return operators.map((operator, at) => {
    if (operator.kind !== 'filter') return [];
    return conjuncts(operator.condition).flatMap((conjunct) => {
      let condition = conjunct;
      for (const { passesFilter, lineage } of operators.slice(0, at).reverse()) {
        if (!passesFilter || !lineage || !columnsIn(condition).every(passesFilter)) return [];
        condition = withColumns(condition, (name) => lineage.sourceOf(name) as string);
      }
      return [condition];
    });
  });
}
