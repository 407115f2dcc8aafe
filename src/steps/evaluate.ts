import { DataError } from '../errors/errors.js';
import { computation } from '../expr/evaluate/bind.js';
import { defaultName } from '../expr/syntax/print.js';
import { columnsIn, type Expression, INPUT_FILE_NAME } from '../expr/syntax/tree.js';
import type { Column } from '../frame/column.js';
import { type Batch, type Frame, mapBatches, rowPlace } from '../frame/frame.js';
import type { Field } from '../frame/types.js';
import type { NamedExpression } from './item-list.js';

interface Output {
  readonly field: Field;
  compute(batch: Batch, firstRow: number): Column;
}

/** A frame with a column for each item, and no index. `flag` is what asked for them, for errors. */
export function evaluate(frame: Frame, items: readonly NamedExpression[], flag: string): Frame {
  const positions = new Map(frame.fields.map(({ name }, position) => [name, position]));
  const outputs = items.map(({ name, expression }): Output => {
    const position = expression.kind === 'column' ? positions.get(expression.name) : undefined;
    if (position !== undefined)
      return { field: renamed(frame.fields[position], name), compute: (batch) => batch.columns[position] };
    requireFileName(frame, expression, flag);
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
