import { columnOf } from '../../frame/build.js';
import type { DataType } from '../../frame/types.js';
import type { Value } from '../../frame/values.js';
import { call, columnsIn, type Expression } from '../syntax/tree.js';
import { filtration } from './bind.js';

type BoundsOf = (
  name: string,
) => { readonly type: DataType; readonly min: Value; readonly max: Value } | undefined;

const MIRRORED = new Map([
  ['=', '='],
  ['<', '>'],
  ['<=', '>='],
  ['>', '<'],
  ['>=', '<='],
]);

/** False only if no row whose columns lie within these bounds can meet the condition. */
export function mayHold(condition: Expression, boundsOf: BoundsOf): boolean {
  if (condition.kind !== 'call') return true;
  const { name, operands } = condition;
  const [subject, ...others] = operands;
  const mayCompare = (mark: string, other: Expression): boolean =>
    mayHold(call(mark, subject, other), boundsOf);
  if (name === 'and') return operands.every((operand) => mayHold(operand, boundsOf));
  if (name === 'or') return operands.some((operand) => mayHold(operand, boundsOf));
  if (name === 'between') return mayCompare('>=', others[0]) && mayCompare('<=', others[1]);
  // With choices of several types, IN casts the column to a type that comparing with one choice would not.
  const isUniform = others.every(
    (other) =>
      other.kind === 'literal' && others[0].kind === 'literal' && other.type.kind === others[0].type.kind,
  );
  if (name === 'in' && isUniform) return others.some((other) => mayCompare('=', other));

  const mirrored = MIRRORED.get(name);
  if (mirrored === undefined) return true;
  if (subject.kind !== 'column')
    return others[0].kind !== 'column' || mayHold(call(mirrored, others[0], subject), boundsOf);
  const bounds = boundsOf(subject.name);
  const [other] = others;
  // Text that is compared with anything else is cast first, and its bounds as text say nothing about the result.
  const isRecast =
    bounds?.type.kind === 'string' && (other.kind !== 'literal' || other.type.kind !== 'string');
  if (!bounds || isRecast || columnsIn(other).length > 0) return true;
  const holdsAt = (value: Value, mark: string): boolean => {
    const test = filtration(
      call(mark, subject, other),
      [{ name: subject.name, type: bounds.type }],
      '--where',
    );
    return test.compute({ length: 1, columns: [columnOf(bounds.type, [value])] }).length > 0;
  };
  if (name === '=') return holdsAt(bounds.min, '<=') && holdsAt(bounds.max, '>=');
  return holdsAt(name[0] === '<' ? bounds.min : bounds.max, name);
}
