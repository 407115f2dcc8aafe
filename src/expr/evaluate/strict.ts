// Most functions are strict: their result is null if any operand is. Such a function gives a typed loop over whole
// columns, a definition for one row's values, or both. With both, the loop handles the common rows and defers the
// rare ones, such as a number beyond 2^53, a letter outside ASCII or a row that will be an error.
import { columnOf } from '../../frame/build.js';
import type { Column } from '../../frame/column.js';
import { rowRange, takeRows } from '../../frame/take.js';
import type { DataType } from '../../frame/types.js';
import { type Value, valuesOf } from '../../frame/values.js';
import { allSafe, type Bound, constant, folded } from './bound.js';
import { interleaved, scattered } from './interleave.js';
import type { Rows } from './rows.js';
import { bothValid, positionsOf, withNulls } from './vectors.js';

/**
 * Computes a column from the operands' columns, and adds to `deferred`, in ascending order, the rows that it leaves
 * to `perRow`. What it computes for a row with a null operand is ignored.
 */
export type Loop = (operands: readonly Column[], deferred: number[]) => Column;

interface Implementation<Operands extends Value[]> {
  readonly loop?: Loop;
  /** It is never given a null. It throws a CastError for a row that has no result. */
  readonly perRow?: (...values: Operands) => Value;
  readonly neverFails?: boolean;
}

export function strict<Operands extends Value[]>(
  type: DataType,
  operands: readonly Bound[],
  { loop, perRow, neverFails = false }: Implementation<Operands>,
): Bound {
  if (operands.some((operand) => operand.constant?.value === null)) return constant(type, null);

  const rowByRow = (columns: readonly Column[], rows: Rows): Column => {
    const compute = perRow as (...values: Value[]) => Value;
    const inputs = columns.map((column, at) => {
      const known = operands[at].constant;
      return known ? new Array<Value>(rows.length).fill(known.value) : valuesOf(column);
    });
    const values = new Array<Value>(inputs.length);
    const results = rows.each((row) => {
      for (let at = 0; at < inputs.length; at++) {
        values[at] = inputs[at][row];
        if (values[at] === null) return null;
      }
      return compute(...values);
    });
    return columnOf(type, results);
  };

  return folded(operands, {
    type,
    isSafe: neverFails && allSafe(operands),
    column(rows: Rows): Column {
      const { columns, valid } = evaluated(operands, rows);
      if (!loop) return rowByRow(columns, rows);
      const deferred: number[] = [];
      const common = withNulls({ ...loop(columns, deferred), type }, valid);
      const rare = Int32Array.from(valid ? deferred.filter((row) => valid[row] === 1) : deferred);
      if (rare.length === 0) return common;
      const rareColumns = columns.map((column) => takeRows(column, rare));
      return interleaved(type, rows.length, [
        { column: common, positions: rowRange(0, rows.length) },
        { column: rowByRow(rareColumns, rows.subset(rare)), positions: rare },
      ]);
    },
  });
}

/** As in Spark, an operand cannot fail in a row where an earlier one is null. */
function evaluated(operands: readonly Bound[], rows: Rows): { columns: Column[]; valid: Uint8Array | null } {
  const columns: Column[] = [];
  let valid: Uint8Array | null = null;
  for (const operand of operands) {
    const needed: Int32Array | null = operand.isSafe ? null : valid && positionsOf(valid, 1);
    const column: Column = needed
      ? scattered(operand.column(rows.subset(needed)), needed, rows.length)
      : operand.column(rows);
    columns.push(column);
    valid = bothValid(valid, column.valid);
  }
  return { columns, valid };
}
