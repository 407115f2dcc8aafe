import { CastError, eachRow } from '../../cast/cast-error.js';
import { DataError } from '../../errors/errors.js';
import { excerpt } from '../../errors/quote.js';
import { columnOf } from '../../frame/build.js';
import type { Column } from '../../frame/column.js';
import type { Batch } from '../../frame/frame.js';
import { gather, takeRows } from '../../frame/take.js';
import { typeName } from '../../frame/type-names.js';
import type { DataType } from '../../frame/types.js';
import { type Value, valuesOf } from '../../frame/values.js';

/** The rows of a batch that an expression is asked about. Asking about no others is what keeps errors lazy. */
export class Rows {
  readonly length: number;

  constructor(
    private readonly batch: Batch,
    /** Their positions in the batch, unless they are all of it. */
    readonly picked?: Int32Array,
  ) {
    this.length = (picked ?? batch).length;
  }

  column(position: number): Column {
    const column = this.batch.columns[position];
    return this.picked ? takeRows(column, this.picked) : column;
  }

  /** Some of these rows, by their positions among them. */
  subset(positions: Int32Array): Rows {
    return positions.length === this.length ? this : this.ofBatch(this.inBatch(positions));
  }

  /** Some rows of the same batch, or all of them. */
  ofBatch(picked?: Int32Array): Rows {
    return new Rows(this.batch, picked?.length === this.batch.length ? undefined : picked);
  }

  /** Positions among these rows, as positions in the batch. */
  inBatch(positions: Int32Array): Int32Array {
    return this.picked ? gather(this.picked, positions) : positions;
  }

  /** Computes a value for each row. A CastError is told the row's position in the batch. */
  each(compute: (row: number) => Value): Value[] {
    try {
      return eachRow(this.length, compute);
    } catch (error) {
      if (error instanceof CastError && this.picked) error.row = this.picked[error.row];
      throw error;
    }
  }
}

/** An expression whose columns and types are known. */
export interface Bound {
  readonly type: DataType;
  values(rows: Rows): Value[];
  /** The values as the input stores them, spelling and all, where they come straight from it. */
  column?(rows: Rows): Column;
  /** For a condition: the positions in the batch of the rows in which it is true, where that is quicker than its values. */
  trueRows?(rows: Rows): Int32Array | undefined;
  readonly constant?: { readonly value: Value; readonly isLiteral?: boolean };
  /** It cannot fail, so it may be computed for rows that do not need it. */
  readonly isSafe?: boolean;
}

/** The operands of an expression have types that it cannot take. */
export class TypeMismatch extends DataError {
  constructor(what: string, operands: readonly { type: DataType }[]) {
    super(
      `${what} cannot take ${operands.map(({ type }) => (type.kind === 'null' ? 'NULL' : excerpt(typeName(type)))).join(' and ')}`,
    );
  }
}

export function constant(type: DataType, value: Value, isLiteral = false): Bound {
  return {
    type,
    constant: { value, isLiteral },
    isSafe: true,
    values: (rows) => new Array<Value>(rows.length).fill(value),
  };
}

export function stored(type: DataType, column: (rows: Rows) => Column): Bound {
  return { type, column, values: (rows) => valuesOf(column(rows)) };
}

export function columnFor(bound: Bound, rows: Rows): Column {
  return bound.column?.(rows) ?? columnOf(bound.type, bound.values(rows));
}

export function positionsWhere(values: readonly Value[], wanted: Value, isWanted = true): Int32Array {
  const positions = new Int32Array(values.length);
  let count = 0;
  for (let row = 0; row < values.length; row++) {
    positions[count] = row;
    count += +((values[row] === wanted) === isWanted);
  }
  return positions.subarray(0, count);
}

export function trueRowsOf(condition: Bound, rows: Rows): Int32Array {
  return condition.trueRows?.(rows) ?? rows.inBatch(positionsWhere(condition.values(rows), true));
}

/** The operand's values at some positions among the rows, and null elsewhere. */
export function valuesAt(operand: Bound, rows: Rows, positions: Int32Array): Value[] {
  if (positions.length === rows.length) return operand.values(rows);
  const found = operand.values(rows.subset(positions));
  const values = new Array<Value>(rows.length).fill(null);
  for (let at = 0; at < positions.length; at++) values[positions[at]] = found[at];
  return values;
}

/** A function that is null if an operand is. As in Spark, the operands after a null are not computed. */
export function strict<Operands extends Value[]>(
  type: DataType,
  operands: readonly Bound[],
  compute: (...values: Operands) => Value,
): Bound {
  const apply = compute as (...values: Value[]) => Value;
  if (operands.some((operand) => operand.constant?.value === null)) return constant(type, null);
  return folded(operands, {
    type,
    values(rows: Rows): Value[] {
      const columns: Value[][] = [];
      for (const operand of operands) {
        const isDue = (): Value[] => rows.each((row) => columns.every((values) => values[row] !== null));
        columns.push(
          operand.isSafe || columns.length === 0
            ? operand.values(rows)
            : valuesAt(operand, rows, positionsWhere(isDue(), true)),
        );
      }
      const [a, b] = columns;
      if (columns.length === 1) return rows.each((row) => (a[row] === null ? null : apply(a[row])));
      if (columns.length === 2)
        return rows.each((row) => (a[row] === null || b[row] === null ? null : apply(a[row], b[row])));
      return rows.each((row) => {
        const values = columns.map((column) => column[row]);
        return values.includes(null) ? null : apply(...values);
      });
    },
  });
}

const ONE_ROW = new Rows({ length: 1, columns: [] });

/** Computes an expression of constants just once. One that fails is left to fail if a row ever reaches it. */
export function folded(operands: readonly Bound[], bound: Bound): Bound {
  if (!operands.every((operand) => operand.constant)) return bound;
  try {
    return constant(bound.type, bound.values(ONE_ROW)[0]);
  } catch (error) {
    if (error instanceof CastError) return bound;
    throw error;
  }
}
