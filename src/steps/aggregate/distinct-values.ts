import { CastError } from '../../cast/cast-error.js';
import type { GroupTable } from '../../compute/group-table.js';
import type { Column } from '../../frame/column.js';
import { gather, takeRows } from '../../frame/take.js';
import { INT } from '../../frame/types.js';
import type { Accumulator } from './accumulator.js';

/** Passes each value on to another accumulator only once for each group. */
export class DistinctValues implements Accumulator {
  constructor(
    private readonly inner: Accumulator,
    private readonly seen: GroupTable,
  ) {}

  add(column: Column, groups: Int32Array, groupCount: number): void {
    const { length } = column;
    const groupColumn: Column = { layout: 'fixed', type: INT, length, valid: null, values: groups };
    const { newRows } = this.seen.assign({ length, columns: [groupColumn, column] });
    try {
      this.inner.add(takeRows(column, newRows), gather(groups, newRows), groupCount);
    } catch (error) {
      if (error instanceof CastError) error.row = newRows[error.row];
      throw error;
    }
  }

  results(from: number, to: number): Column[] {
    return this.inner.results(from, to);
  }
}
