// The operators that do not evaluate every operand for every row.
import { type Column, isNull } from '../../frame/column.js';
import { gather, rowRange } from '../../frame/take.js';
import { BOOLEAN, NULL } from '../../frame/types.js';
import { allSafe, type Bound, constant, folded, TypeMismatch, trueRowsOf } from './bound.js';
import { asScalar, cast, coerced } from './coerce.js';
import { interleaved, type Placement } from './interleave.js';
import type { Rows } from './rows.js';
import { strict } from './strict.js';
import { flagColumn, flagsOf, inverted, positionsOf, trueFlags } from './vectors.js';

/** Spark reads text and a bare NULL as booleans in AND, OR and NOT, but not as a whole condition. */
export function asCondition(what: string, operand: Bound): Bound {
  if (operand.type.kind === 'string' || (operand.type.kind === 'null' && operand.constant))
    throw new TypeMismatch(what, [operand]);
  return asScalar(what, operand, BOOLEAN);
}

export function and(given: readonly Bound[]): Bound {
  const operands = given.map((operand) => asScalar('AND', operand, BOOLEAN));
  const [first, ...others] = operands;
  const all = junction(false, operands);
  // A row whose first operand is null cannot pass, but it may be skipped only if the others cannot fail in it.
  if (all.constant || !allSafe(others)) return all;
  return {
    ...all,
    trueRows: (rows) =>
      others.reduce((kept, operand) => trueRowsOf(operand, rows.ofBatch(kept)), trueRowsOf(first, rows)),
  };
}

export function or(given: readonly Bound[]): Bound {
  return junction(
    true,
    given.map((operand) => asScalar('OR', operand, BOOLEAN)),
  );
}

/** One false operand decides AND, and one true operand decides OR. Later operands see only the undecided rows. */
function junction(decisive: boolean, operands: readonly Bound[]): Bound {
  if (operands.some((operand) => operand.constant?.value === decisive)) return constant(BOOLEAN, decisive);
  const decisiveFlag = Number(decisive);
  return folded(operands, {
    type: BOOLEAN,
    isSafe: allSafe(operands),
    column(rows: Rows): Column {
      const results = new Uint8Array(rows.length).fill(1 - decisiveFlag);
      const valid = new Uint8Array(rows.length).fill(1);
      let undecided = rowRange(0, rows.length);
      for (const operand of operands) {
        const column = operand.column(rows.subset(undecided));
        const flags = flagsOf(column);
        let count = 0;
        for (let at = 0; at < undecided.length; at++) {
          const row = undecided[at];
          const isKnown = !isNull(column, at);
          if (isKnown && flags[at] === decisiveFlag) {
            results[row] = decisiveFlag;
            valid[row] = 1;
          } else {
            if (!isKnown) valid[row] = 0;
            undecided[count++] = row;
          }
        }
        undecided = undecided.subarray(0, count);
      }
      return flagColumn(results, valid);
    },
  });
}

export function not([operand]: readonly Bound[]): Bound {
  return strict(BOOLEAN, [asScalar('NOT', operand, BOOLEAN)], {
    loop: ([column]) => flagColumn(inverted(flagsOf(column))),
    neverFails: true,
  });
}

export function nullTest(wantsNull: boolean, operand: Bound): Bound {
  return folded([operand], {
    type: BOOLEAN,
    isSafe: operand.isSafe,
    column(rows: Rows): Column {
      const valid = operand.column(rows).valid ?? new Uint8Array(rows.length).fill(1);
      return flagColumn(wantsNull ? inverted(valid) : valid);
    },
  });
}

export function coalesce(given: readonly Bound[]): Bound {
  const operands = coerced('coalesce', given);
  const { type } = operands[0];
  return folded(operands, {
    type,
    isSafe: allSafe(operands),
    column(rows: Rows): Column {
      const placements: Placement[] = [];
      let positions = rowRange(0, rows.length);
      for (const operand of operands) {
        const column = operand.column(rows.subset(positions));
        placements.push({ column, positions });
        if (!column.valid) break;
        positions = gather(positions, positionsOf(column.valid, 0));
      }
      return interleaved(type, rows.length, placements);
    },
  });
}

/** CASE. Its operands are conditions and results in turn, and then any ELSE. */
export function cases(given: readonly Bound[]): Bound {
  const withElse = given.length % 2 === 1 ? given : [...given, constant(NULL, null)];
  const isResult = (at: number): boolean => at % 2 === 1 || at === withElse.length - 1;
  const conditions = withElse
    .filter((_, at) => !isResult(at))
    .map((condition) => asCondition('WHEN', condition));
  return firstThatHolds(
    conditions,
    coerced(
      'CASE',
      withElse.filter((_, at) => isResult(at)),
    ),
  );
}

/** Unlike WHEN, `if` takes a bare NULL as its condition. */
export function ifElse([condition, ...results]: readonly Bound[]): Bound {
  const test = condition.type.kind === 'null' ? cast(condition, BOOLEAN) : asCondition('if', condition);
  return firstThatHolds([test], coerced('if', results));
}

/** There is one result more than there are conditions, for the rows in which none is true. */
function firstThatHolds(conditions: readonly Bound[], results: readonly Bound[]): Bound {
  const operands = [...conditions, ...results];
  const { type } = results[0];
  return folded(operands, {
    type,
    isSafe: allSafe(operands),
    column(rows: Rows): Column {
      let undecided = rowRange(0, rows.length);
      const placements = results.map((result, branch): Placement => {
        let positions = undecided;
        if (branch < conditions.length) {
          const flags = trueFlags(conditions[branch].column(rows.subset(undecided)));
          positions = gather(undecided, positionsOf(flags, 1));
          undecided = gather(undecided, positionsOf(flags, 0));
        }
        return { column: result.column(rows.subset(positions)), positions };
      });
      return interleaved(type, rows.length, placements);
    },
  });
}
