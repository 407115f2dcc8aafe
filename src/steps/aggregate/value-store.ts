import { nullColumn } from '../../frame/build.js';
import type { Column, Owned } from '../../frame/column.js';
import { copyColumn, gather, takeRows } from '../../frame/take.js';
import type { DataType } from '../../frame/types.js';
import { interleave } from '../combine/interleave.js';

/** Keeps copies of values, as they were spelled, and numbers them in the order that they were added. Value 0 is null. */
export class ValueStore {
  size = 0;
  private readonly chunks: Owned<Column>[] = [];
  private readonly firstIds: number[] = [];

  constructor(type: DataType) {
    this.add(nullColumn(type, 1));
  }

  add(column: Column): void {
    if (column.length === 0) return;
    this.chunks.push(copyColumn(column));
    this.firstIds.push(this.size);
    this.size += column.length;
  }

  /** The values with these ids. They are one column, unless no single layout can hold them. */
  take(ids: Int32Array): Column[] {
    if (ids.length === 0) return [takeRows(this.chunks[0], ids)];
    const chunks = new Int32Array(ids.length);
    const rows = new Int32Array(ids.length);
    for (let at = 0; at < ids.length; at++) {
      chunks[at] = this.chunkOf(ids[at]);
      rows[at] = ids[at] - this.firstIds[chunks[at]];
    }
    const batches = interleave(chunks, (chunk, positions) => ({
      length: positions.length,
      columns: [takeRows(this.chunks[chunk], gather(rows, positions))],
    }));
    return batches.map(({ columns }) => columns[0]);
  }

  private chunkOf(id: number): number {
    let low = 0;
    let high = this.firstIds.length - 1;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.firstIds[middle] <= id) low = middle;
      else high = middle - 1;
    }
    return low;
  }
}
