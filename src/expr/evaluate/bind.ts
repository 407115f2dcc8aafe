import { CastError } from '../../cast/cast-error.js';
import { jsonTexts, unquoted } from '../../encode/json-cells.js';
import { DataError } from '../../errors/errors.js';
import { excerpt } from '../../errors/quote.js';
import type { Column } from '../../frame/column.js';
import type { Batch } from '../../frame/frame.js';
import { type Field, mapLeaves, STRING, signed } from '../../frame/types.js';
import { defaultName } from '../syntax/print.js';
import type { Expression } from '../syntax/tree.js';
import { arithmetic, round, withSign } from './arithmetic.js';
import { type Bound, columnFor, constant, Rows, stored, trueRowsOf } from './bound.js';
import { cast } from './coerce.js';
import { comparison, membership, nullSafeEquality } from './compare.js';
import { asCondition, cases, coalesce, junction, not, nullTest } from './logic.js';
import { arrayContains, field, item, size } from './nested.js';
import { concat, length, patternMatch, substring, textFunction, trimSpaces } from './text.js';

type Binder = (operands: readonly Bound[]) => Bound;

const BINDERS = new Map<string, Binder>([
  ...(['+', '-', '*', '/', '%'] as const).map((mark): [string, Binder] => [
    mark,
    (operands) => arithmetic(mark, operands),
  ]),
  ...(['=', '<', '<=', '>', '>='] as const).map((mark): [string, Binder] => [
    mark,
    (operands) => comparison(mark, operands),
  ]),
  ...(['negative', 'positive', 'abs'] as const).map((name): [string, Binder] => [
    name,
    ([operand]) => withSign(name, operand),
  ]),
  ...(['like', 'ilike', 'rlike'] as const).map((name): [string, Binder] => [
    name,
    (operands) => patternMatch(name, operands),
  ]),
  ['<=>', nullSafeEquality],
  ['in', (operands) => membership(operands, (conditions) => junction(true, conditions))],
  [
    'between',
    ([value, low, high]) =>
      junction(false, [comparison('>=', [value, low]), comparison('<=', [value, high])]),
  ],
  ['and', (operands) => junction(false, operands)],
  ['or', (operands) => junction(true, operands)],
  ['not', ([operand]) => not(operand)],
  ['is null', ([operand]) => nullTest(true, operand)],
  ['is not null', ([operand]) => nullTest(false, operand)],
  ['case', cases],
  ['coalesce', coalesce],
  ['round', round],
  ['upper', ([operand]) => textFunction('upper', operand, (text) => text.toUpperCase())],
  ['lower', ([operand]) => textFunction('lower', operand, (text) => text.toLowerCase())],
  ['trim', ([operand]) => textFunction('trim', operand, trimSpaces)],
  ['length', ([operand]) => length(operand)],
  ['concat', concat],
  ['substring', substring],
  ['item', ([parent, key]) => item(parent, key)],
  ['size', ([operand]) => size(operand)],
  ['array_contains', arrayContains],
]);

/** Gives a resolved expression its types. */
function bind(expression: Expression, fields: readonly Field[]): Bound {
  if (expression.kind === 'literal') return constant(expression.type, expression.value, true);
  if (expression.kind === 'column') return columnNamed(expression.name, fields);
  if (expression.kind === 'aggregate')
    throw new Error('an aggregate is replaced by its column before binding');
  const operands = expression.operands.map((operand) => bind(operand, fields));
  if (expression.kind === 'field') return field(operands[0], expression.name);
  if (expression.kind === 'call') return (BINDERS.get(expression.name) as Binder)(operands);
  const result = cast(operands[0], expression.type);
  return result.constant ? constant(result.type, result.constant.value) : result;
}

/** A column in the nearest type that Spark has. */
function columnNamed(name: string, fields: readonly Field[]): Bound {
  const position = fields.findIndex((candidate) => candidate.name === name);
  if (position < 0) throw new DataError(`the column ${excerpt(name)} is empty and unnamed, and was dropped`);
  const own = fields[position].type;
  if (own.kind === 'uuid') {
    return {
      type: STRING,
      isSafe: true,
      values: (rows) => jsonTexts(rows.column(position)).map((text) => text && unquoted(text)),
    };
  }
  const type = mapLeaves(own, (leaf) => (leaf.kind === 'integer' ? signed(leaf) : leaf));
  return { ...stored(type, (rows) => rows.column(position)), isSafe: true };
}

export interface Computation<Result> {
  readonly type: Field['type'];
  /** No row can make it fail. */
  readonly isSafe: boolean;
  /** `placeOf` says where a row of the batch came from, for errors. */
  compute(batch: Batch, placeOf?: (row: number) => string): Result;
}

/** Computes an expression's column for each batch. `flag` is what asked for it. */
export function computation(
  expression: Expression,
  fields: readonly Field[],
  flag: string,
  alias?: string,
): Computation<Column> {
  return placed(
    () => `${flag} ${excerpt(alias ?? defaultName(expression))}`,
    () => bind(expression, fields),
    (bound, rows) => ({ ...columnFor(bound, rows), type: bound.type }),
  );
}

/** Finds the rows of each batch in which a condition is true. */
export function filtration(
  expression: Expression,
  fields: readonly Field[],
  flag: string,
): Computation<Int32Array> {
  return placed(
    () => `${flag} ${excerpt(defaultName(expression))}`,
    () => asCondition('a condition', bind(expression, fields)),
    trueRowsOf,
  );
}

/** Adds to any error which expression it came from, and from which row. */
function placed<Result>(
  place: () => string,
  prepare: () => Bound,
  run: (bound: Bound, rows: Rows) => Result,
): Computation<Result> {
  try {
    const bound = prepare();
    return {
      type: bound.type,
      isSafe: bound.isSafe === true,
      compute(batch: Batch, placeOf?: (row: number) => string): Result {
        try {
          return run(bound, new Rows(batch));
        } catch (error) {
          throw error instanceof CastError
            ? new DataError(`${placeOf?.(error.row)}: ${place()}: ${error.message}`)
            : error;
        }
      },
    };
  } catch (error) {
    throw error instanceof DataError ? new DataError(`${place()}: ${error.message}`) : error;
  }
}
