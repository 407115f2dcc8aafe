import { CastError, eachRow } from '../../cast/cast-error.js';
import type { Column } from '../../frame/column.js';
import type { Batch } from '../../frame/frame.js';
import { gather, takeRows } from '../../frame/take.js';
import type { Value } from '../../frame/values.js';

/**
 * The rows of a batch that an expression is evaluated for: what query engines call a selection vector. A row that an
 * earlier condition has settled is left out, so it cannot cause an error.
 */
export class Rows {
  readonly length: number;

  constructor(
    readonly batch: Batch,
    /** Their positions in the batch, in ascending order. Absent when they are the whole batch. */
    readonly selection?: Int32Array,
  ) {
    this.length = (selection ?? batch).length;
  }

  /** These rows of a column that is as long as the batch. */
  take(column: Column): Column {
    return this.selection ? takeRows(column, this.selection) : column;
  }

  /** Some of these rows, by their positions among them. */
  subset(positions: Int32Array): Rows {
    return positions.length === this.length ? this : this.ofBatch(this.inBatch(positions));
  }

  /** Some rows of the same batch, by their positions in it. */
  ofBatch(selection: Int32Array): Rows {
    return new Rows(this.batch, selection.length === this.batch.length ? undefined : selection);
  }

  /** Turns positions among these rows into positions in the batch. */
  inBatch(positions: Int32Array): Int32Array {
    return this.selection ? gather(this.selection, positions) : positions;
  }

  /** Computes a value for each row. A CastError is given the row's position in the batch. */
  each(compute: (row: number) => Value): Value[] {
    try {
      return eachRow(this.length, compute);
    } catch (error) {
      if (error instanceof CastError && this.selection) error.row = this.selection[error.row];
      throw error;
    }
  }
}
