import { DataError } from '../errors/errors.js';
import { computation } from '../expr/evaluate/bind.js';
import { defaultName } from '../expr/syntax/print.js';
import { columnsIn, type Expression, INPUT_FILE_NAME } from '../expr/syntax/tree.js';
import type { Column } from '../frame/column.js';
import { type Batch, type Frame, mapBatches, rowPlace } from '../frame/frame.js';
import type { Field } from '../frame/types.js';
import { childrenOf } from '../frame/values.js';
import type { NamedExpression } from './item-list.js';

interface Output {
  readonly field: Field;
  compute(batch: Batch, firstRow: number): Column;
}

/** A frame with a column for each item, and no index. `flag` is what asked for them, for errors. */
export function evaluate(frame: Frame, items: readonly NamedExpression[], flag: string): Frame {
  const positions = new Map(frame.fields.map(({ name }, position) => [name, position]));
  const structs = sharedStructs(frame, items, flag);
  const outputs = items.map(({ name, expression }): Output => {
    const position = expression.kind === 'column' ? positions.get(expression.name) : undefined;
    if (position !== undefined)
      return { field: renamed(frame.fields[position], name), compute: (batch) => batch.columns[position] };
    requireFileName(frame, expression, flag);
    const member = expression.kind === 'field' && structs.get(expression.operands[0])?.get(expression.name);
    if (member) return { ...member, field: { name, type: member.field.type } };
    const alias = name === defaultName(expression) ? undefined : name;
    const { type, compute } = computation(expression, frame.fields, flag, alias);
    return {
      field: { name, type },
      compute: (batch, firstRow) => compute(batch, (row) => rowPlace(frame, firstRow + row)),
    };
  });
  return mapBatches(frame, { fields: outputs.map(({ field }) => field), index: [] }, (batch, firstRow) => ({
    length: batch.length,
    columns: outputs.map(({ compute }) => compute(batch, firstRow)),
  }));
}

/** The fields of each struct that several items read, as those of `struct.*` do. It is then split only once a batch. */
function sharedStructs(
  frame: Frame,
  items: readonly NamedExpression[],
  flag: string,
): Map<Expression, Map<string, Output>> {
  const seen = new Set<Expression>();
  const structs = new Map<Expression, Map<string, Output>>();
  for (const { expression } of items) {
    if (expression.kind !== 'field') continue;
    const [struct] = expression.operands;
    if (seen.has(struct) && !structs.has(struct)) structs.set(struct, membersOf(frame, struct, flag));
    seen.add(struct);
  }
  return structs;
}

function membersOf(frame: Frame, struct: Expression, flag: string): Map<string, Output> {
  const { type, compute } = computation(struct, frame.fields, flag);
  let latest: { batch: Batch; firstRow: number; children: Column[] } | undefined;
  const childrenIn = (batch: Batch, firstRow: number): Column[] => {
    if (latest?.batch !== batch || latest.firstRow !== firstRow) {
      const children = childrenOf(compute(batch, (row) => rowPlace(frame, firstRow + row)));
      latest = { batch, firstRow, children };
    }
    return latest.children;
  };
  return new Map(
    (type.kind === 'struct' ? type.fields : []).map((field, at) => [
      field.name,
      { field, compute: (batch, firstRow) => ({ ...childrenIn(batch, firstRow)[at], type: field.type }) },
    ]),
  );
}

/** The frame with a column added last for each expression that is not a column already, and where each one is. */
export function withKeys(
  frame: Frame,
  keys: readonly NamedExpression[],
  flag: string,
): { frame: Frame; positions: number[] } {
  const items = frame.fields.map(
    ({ name }): NamedExpression => ({ name, expression: { kind: 'column', name } }),
  );
  const known = new Map(items.map(({ name }, position) => [name, position]));
  const positions = keys.map((key) => {
    const position = key.expression.kind === 'column' ? known.get(key.expression.name) : undefined;
    return position ?? items.push(key) - 1;
  });
  return { frame: { ...evaluate(frame, items, flag), index: frame.index }, positions };
}

export function requireFileName(frame: Frame, expression: Expression, flag: string): void {
  if (!columnsIn(expression).includes(INPUT_FILE_NAME)) return;
  if (frame.fields.some(({ name }) => name === INPUT_FILE_NAME)) return;
  throw new DataError(`${flag}: input_file_name() needs rows that come straight from files`);
}

/** A label from pandas is another spelling of the old name, so it does not outlive it. */
function renamed(field: Field, name: string): Field {
  return name === field.name ? field : { ...field, name, metadata: { ...field.metadata, label: undefined } };
}
