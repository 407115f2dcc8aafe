import { CastError } from '../../cast/cast-error.js';
import { DataError } from '../../errors/errors.js';
import { excerpt } from '../../errors/quote.js';
import type { Column } from '../../frame/column.js';
import type { Batch } from '../../frame/frame.js';
import { findName } from '../../frame/names.js';
import { type DataType, type Field, mapLeaves, STRING, signed } from '../../frame/types.js';
import { definitionOf } from '../functions.js';
import { defaultName } from '../syntax/print.js';
import type { Expression } from '../syntax/tree.js';
import { type Bound, constant, trueRowsOf } from './bound.js';
import { cast } from './coerce.js';
import { inOneLayout } from './layout.js';
import { asCondition } from './logic.js';
import { field, namesOf } from './nested.js';
import { Rows } from './rows.js';

/** Gives a resolved expression its types. */
function bind(expression: Expression, fields: readonly Field[]): Bound {
  if (expression.kind === 'literal') return constant(expression.type, expression.value, true);
  if (expression.kind === 'column') return columnNamed(expression.name, fields);
  if (expression.kind === 'aggregate')
    throw new Error('an aggregate must be replaced by its column before binding');
  const operands = expression.operands.map((operand) => bind(operand, fields));
  if (expression.kind === 'field') return field(operands[0], expression.name);
  const result =
    expression.kind === 'cast'
      ? cast(operands[0], expression.type, expression.form === 'try')
      : definitionOf(expression.name).bind(operands);
  // A function may return its operand as it is, but the result no longer counts as a literal.
  return result.constant ? constant(result.type, result.constant.value) : result;
}

/** A column in the nearest type that Spark has. */
function columnNamed(name: string, fields: readonly Field[]): Bound {
  const position = findName(name, namesOf(fields));
  if (fields[position]?.name !== name)
    throw new DataError(`the column ${excerpt(name)} is empty and unnamed, and was dropped`);
  const type = mapLeaves(fields[position].type, (leaf) => (leaf.kind === 'integer' ? signed(leaf) : leaf));
  const stored: Bound = {
    type,
    isSafe: true,
    isStored: true,
    column: (rows) => ({ ...rows.take(rows.batch.columns[position]), type }),
  };
  return type.kind === 'uuid' ? cast(stored, STRING) : stored;
}

export interface Computation<Result> {
  readonly type: DataType;
  /** No row can make it fail. */
  readonly isSafe: boolean;
  /** `placeOf` says where a row of the batch came from, for errors. The result may borrow the batch's memory. */
  compute(batch: Batch, placeOf?: (row: number) => string): Result;
}

/** Computes an expression's column for each batch. Errors name `flag`, and `alias` or else the expression. */
export function computation(
  expression: Expression,
  fields: readonly Field[],
  flag: string,
  alias?: string,
): Computation<Column> {
  return withPlaceInErrors(
    () => `${flag} ${excerpt(alias ?? defaultName(expression))}`,
    () => bind(expression, fields),
    (bound, rows) => inOneLayout({ ...bound.column(rows), type: bound.type }),
  );
}

/** Finds the rows of each batch in which a condition is true. */
export function filtration(
  expression: Expression,
  fields: readonly Field[],
  flag: string,
): Computation<Int32Array> {
  return withPlaceInErrors(
    () => `${flag} ${excerpt(defaultName(expression))}`,
    () => asCondition('a condition', bind(expression, fields)),
    trueRowsOf,
  );
}

/** Adds to an error the expression that it came from, and the row. */
function withPlaceInErrors<Result>(
  place: () => string,
  prepare: () => Bound,
  run: (bound: Bound, rows: Rows) => Result,
): Computation<Result> {
  try {
    const bound = prepare();
    return {
      type: bound.type,
      isSafe: bound.isSafe,
      compute(batch: Batch, placeOf = (row: number) => `row ${row + 1}`): Result {
        try {
          return run(bound, new Rows(batch));
        } catch (error) {
          if (!(error instanceof CastError)) throw error;
          throw new DataError(`${placeOf(error.row)}: ${place()}: ${error.message}`, { cause: error });
        }
      },
    };
  } catch (error) {
    throw error instanceof DataError
      ? new DataError(`${place()}: ${error.message}`, { cause: error })
      : error;
  }
}
