import { isNull } from '../../frame/column.js';
import { rowRange } from '../../frame/take.js';
import { BOOLEAN, NULL } from '../../frame/types.js';
import type { Value } from '../../frame/values.js';
import {
  type Bound,
  constant,
  folded,
  positionsWhere,
  type Rows,
  strict,
  TypeMismatch,
  trueRowsOf,
  valuesAt,
} from './bound.js';
import { asScalar, coerced } from './coerce.js';

/** Spark reads text and a bare NULL as booleans in AND, OR and NOT, but not as a whole condition. */
export function asCondition(what: string, operand: Bound): Bound {
  if (operand.type.kind === 'string' || (operand.type.kind === 'null' && operand.constant))
    throw new TypeMismatch(what, [operand]);
  return asScalar(what, operand, BOOLEAN);
}

/** AND, which false decides, or OR, which true does. A row that is decided meets no later operand. */
export function junction(decisive: boolean, given: readonly Bound[]): Bound {
  const operands = given.map((operand) => asScalar(decisive ? 'OR' : 'AND', operand, BOOLEAN));
  if (operands.some((operand) => operand.constant?.value === decisive)) return constant(BOOLEAN, decisive);
  return folded(operands, {
    type: BOOLEAN,
    isSafe: operands.every((operand) => operand.isSafe),
    trueRows(rows: Rows): Int32Array | undefined {
      // A row whose first operand is null cannot pass, but it would still meet the errors of the others.
      if (decisive || !operands.slice(1).every((operand) => operand.isSafe)) return undefined;
      return operands
        .slice(1)
        .reduce((kept, operand) => trueRowsOf(operand, rows.ofBatch(kept)), trueRowsOf(operands[0], rows));
    },
    values(rows: Rows): Value[] {
      const results = operands[0].values(rows);
      for (const operand of operands.slice(1)) {
        const open = positionsWhere(results, decisive, false);
        const values = operand.values(rows.subset(open));
        for (let at = 0; at < open.length; at++) if (values[at] !== !decisive) results[open[at]] = values[at];
      }
      return results;
    },
  });
}

export function not(operand: Bound): Bound {
  return strict(BOOLEAN, [asScalar('NOT', operand, BOOLEAN)], (value: boolean) => !value);
}

export function nullTest(wanted: boolean, operand: Bound): Bound {
  return folded([operand], {
    type: BOOLEAN,
    isSafe: operand.isSafe,
    values(rows: Rows): Value[] {
      const column = operand.column?.(rows);
      if (column) return rows.each((row) => isNull(column, row) === wanted);
      return operand.values(rows).map((value) => (value === null) === wanted);
    },
  });
}

export function coalesce(given: readonly Bound[]): Bound {
  const operands = coerced('coalesce', given);
  return folded(operands, {
    type: operands[0].type,
    values(rows: Rows): Value[] {
      let results = operands[0].values(rows);
      for (const operand of operands.slice(1)) {
        const values = valuesAt(operand, rows, positionsWhere(results, null));
        results = results.map((result, row) => result ?? values[row]);
      }
      return results;
    },
  });
}

export function cases(given: readonly Bound[]): Bound {
  const withElse = given.length % 2 === 1 ? given : [...given, constant(NULL, null)];
  const isResult = (at: number): boolean => at % 2 === 1 || at === withElse.length - 1;
  const conditions = withElse
    .filter((_, at) => !isResult(at))
    .map((condition) => asCondition('WHEN', condition));
  const outcomes = coerced(
    'CASE',
    withElse.filter((_, at) => isResult(at)),
  );
  return folded(given, {
    type: outcomes[0].type,
    values(rows: Rows): Value[] {
      const results = new Array<Value>(rows.length).fill(null);
      let open = rowRange(0, rows.length);
      for (const [branch, outcome] of outcomes.entries()) {
        const truths = conditions[branch]?.values(rows.subset(open));
        const chosen = open.filter((_, at) => !truths || truths[at] === true);
        open = open.filter((_, at) => truths && truths[at] !== true);
        for (const [at, value] of outcome.values(rows.subset(chosen)).entries()) results[chosen[at]] = value;
      }
      return results;
    },
  });
}
