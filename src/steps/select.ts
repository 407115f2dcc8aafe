import { computation } from '../expr/evaluate/bind.js';
import type { Selection } from '../expr/syntax/select-list.js';
import type { Column } from '../frame/column.js';
import { type Batch, type Frame, type IndexLevel, mapBatches, rowPlace } from '../frame/frame.js';
import type { Field } from '../frame/types.js';

/** These columns, of which the first are the levels of `index`. */
export function select(frame: Frame, selections: readonly Selection[], index: readonly IndexLevel[]): Frame {
  const positions = new Map(frame.fields.map(({ name }, position) => [name, position]));
  const outputs = selections.flatMap(
    ({ name, expression }): { field: Field; compute(batch: Batch, firstRow: number): Column }[] => {
      if (expression.kind !== 'column') {
        const { type, compute } = computation(expression, frame.fields, '--select');
        return [
          {
            field: { name, type },
            compute: (batch, firstRow) => compute(batch, (row) => rowPlace(frame, firstRow + row)),
          },
        ];
      }
      // The only column that can be missing by now is an unnamed last one that turned out empty.
      const position = positions.get(expression.name);
      return position === undefined
        ? []
        : [{ field: { ...frame.fields[position], name }, compute: (batch) => batch.columns[position] }];
    },
  );
  return mapBatches(frame, { fields: outputs.map(({ field }) => field), index }, (batch, firstRow) => ({
    length: batch.length,
    columns: outputs.map(({ compute }) => compute(batch, firstRow)),
  }));
}
