import { type Column, isNull } from '../../frame/column.js';
import { withCapacity } from '../../frame/grow.js';
import { BIGINT, type DataType } from '../../frame/types.js';

/** Computes one aggregate for every group. */
export interface Accumulator {
  /**
   * Takes a batch of the argument, with the group of each row. There are `groupCount` groups so far. A value that cannot
   * be used throws a CastError that has its row.
   */
  add(column: Column, groups: Int32Array, groupCount: number): void;
  /** The results of a range of groups. They are one column, unless no single layout can hold them. */
  results(from: number, to: number): Column[];
}

export interface AggregateFunction {
  readonly type: DataType;
  start(): Accumulator;
}

/** Counts the values that are not null. */
export class Count implements Accumulator {
  /** It has an element from the start, since a total over no rows is still a group. */
  counts = new Float64Array(1);

  add(column: Column, groups: Int32Array, groupCount: number): void {
    this.counts = withCapacity(this.counts, groupCount);
    const { counts } = this;
    const { valid } = column;
    if (valid) for (let row = 0; row < groups.length; row++) counts[groups[row]] += valid[row] === 0 ? 0 : 1;
    else for (let row = 0; row < groups.length; row++) counts[groups[row]]++;
  }

  results(from: number, to: number): Column[] {
    return [
      {
        layout: 'fixed',
        type: BIGINT,
        length: to - from,
        valid: null,
        values: this.counts.subarray(from, to),
      },
    ];
  }

  /** The validity of results that are null for a group without values. */
  validity(from: number, to: number): Uint8Array | null {
    const counts = this.counts.subarray(from, to);
    if (!counts.includes(0)) return null;
    const valid = new Uint8Array(counts.length);
    for (let at = 0; at < valid.length; at++) valid[at] = counts[at] > 0 ? 1 : 0;
    return valid;
  }
}

/** The rows that are not null. */
export function presentRows(column: Column): Int32Array {
  const rows = new Int32Array(column.length);
  let count = 0;
  for (let row = 0; row < rows.length; row++) if (!isNull(column, row)) rows[count++] = row;
  return rows.subarray(0, count);
}
