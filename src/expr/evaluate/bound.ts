import { CastError } from '../../cast/cast-error.js';
import { DataError } from '../../errors/errors.js';
import { excerpt } from '../../errors/quote.js';
import { columnOf } from '../../frame/build.js';
import type { Column } from '../../frame/column.js';
import { repeatRow, sliceColumn } from '../../frame/take.js';
import { typeName } from '../../frame/type-names.js';
import type { DataType } from '../../frame/types.js';
import { type Value, valuesOf } from '../../frame/values.js';
import { scattered } from './interleave.js';
import { Rows } from './rows.js';
import { positionsOf, trueFlags } from './vectors.js';

/** An expression whose columns and types are known. It is evaluated a column at a time. */
export interface Bound {
  readonly type: DataType;
  /** No row can make it fail, so it may be evaluated for rows that do not need it. */
  readonly isSafe: boolean;
  column(rows: Rows): Column;
  /** A condition may know a quicker way to the rows of the batch in which it is true. */
  trueRows?(rows: Rows): Int32Array | undefined;
  readonly constant?: { readonly value: Value; readonly isLiteral: boolean };
  /** It is a column of the input, which costs nothing to evaluate. */
  readonly isStored?: boolean;
}

/** The operands of an expression have types that it cannot take. */
export class TypeMismatch extends DataError {
  constructor(what: string, operands: readonly { type: DataType }[]) {
    const names = operands.map(({ type }) => (type.kind === 'null' ? 'NULL' : excerpt(typeName(type))));
    super(`${what} cannot take ${names.join(' and ')}`);
  }
}

export function constant(type: DataType, value: Value, isLiteral = false): Bound {
  let longest: Column | undefined;
  return {
    type,
    isSafe: true,
    constant: { value, isLiteral },
    column({ length }: Rows): Column {
      if (!longest || longest.length < length) longest = repeatRow(columnOf(type, [value]), length);
      return sliceColumn(longest, 0, length);
    },
  };
}

export function allSafe(operands: readonly Bound[]): boolean {
  return operands.every((operand) => operand.isSafe);
}

const ONE_ROW = new Rows({ length: 1, columns: [] });

/** Evaluates an expression of constants just once. If that fails, the error waits until a row reaches it. */
export function folded(operands: readonly Bound[], bound: Bound): Bound {
  if (!operands.every((operand) => operand.constant)) return bound;
  try {
    return constant(bound.type, valuesOf(bound.column(ONE_ROW))[0]);
  } catch (error) {
    if (error instanceof CastError) return bound;
    throw error;
  }
}

/**
 * Lets `build` use an operand several times while it is evaluated only once. Without this, each level of a nested
 * BETWEEN would double the work.
 */
export function evaluatedOnce(operand: Bound, build: (value: Bound) => Bound): Bound {
  if (operand.constant || operand.isStored) return build(operand);
  let current: Column;
  const body = build({ type: operand.type, isSafe: true, column: (rows) => rows.take(current) });
  if (body.constant) return body;
  return {
    type: body.type,
    isSafe: operand.isSafe && body.isSafe,
    column(rows: Rows): Column {
      const column = operand.column(rows);
      current = rows.selection ? scattered(column, rows.selection, rows.batch.length) : column;
      return body.column(rows);
    },
  };
}

/** The positions in the batch of the rows in which a condition is true. */
export function trueRowsOf(condition: Bound, rows: Rows): Int32Array {
  return condition.trueRows?.(rows) ?? rows.inBatch(positionsOf(trueFlags(condition.column(rows)), 1));
}
