import { columnOf } from '../../frame/build.js';
import { type Column, rangesOf } from '../../frame/column.js';
import { withCapacity } from '../../frame/grow.js';
import { takeRows } from '../../frame/take.js';
import type { TypeOf } from '../../frame/types.js';
import { valuesOf } from '../../frame/values.js';
import { type Accumulator, presentRows } from './accumulator.js';
import { ValueStore } from './value-store.js';

/** A column of results has at most this many items, unless they are all in one list. */
const MAX_ITEMS = 65_536;

/** Lists each group's values that are not null, in the order of their rows. */
export class Collect implements Accumulator {
  private readonly store: ValueStore;
  /** The group of each value in the store. */
  private groups = new Int32Array(1);
  private groupCount = 1;
  private lists: { readonly offsets: Int32Array; readonly ids: Int32Array } | undefined;

  constructor(private readonly type: TypeOf<'list'>) {
    this.store = new ValueStore(type.item);
  }

  add(column: Column, groups: Int32Array, groupCount: number): void {
    const rows = presentRows(column);
    const firstId = this.store.size;
    this.groups = withCapacity(this.groups, firstId + rows.length);
    for (let at = 0; at < rows.length; at++) this.groups[firstId + at] = groups[rows[at]];
    this.store.add(rows.length === column.length ? column : takeRows(column, rows));
    this.groupCount = groupCount;
  }

  results(from: number, to: number): Column[] {
    this.lists ??= this.sortByGroup();
    const { type } = this;
    const offsets = this.lists.offsets.subarray(from, to + 1);
    const ids = this.lists.ids.subarray(offsets[0], offsets[to - from]);
    const halves = (): Column[] => [
      ...this.results(from, (from + to) >> 1),
      ...this.results((from + to) >> 1, to),
    ];
    if (to - from > 1 && ids.length > MAX_ITEMS) return halves();
    const pieces = this.store.take(ids);
    if (to - from > 1 && pieces.length > 1) return halves();
    // A list that has both NaN and numbers kept as text can only hold them all as doubles.
    const items = pieces.length === 1 ? pieces[0] : columnOf(type.item, pieces.flatMap(valuesOf));
    const ranges = rangesOf(offsets.map((offset) => offset - offsets[0]));
    return [{ layout: 'list', type, length: to - from, valid: null, ...ranges, items }];
  }

  /** A counting sort of the values' ids. */
  private sortByGroup(): { offsets: Int32Array; ids: Int32Array } {
    const { groups, groupCount } = this;
    const { size } = this.store;
    const offsets = new Int32Array(groupCount + 1);
    for (let id = 1; id < size; id++) offsets[groups[id] + 1]++;
    for (let group = 0; group < groupCount; group++) offsets[group + 1] += offsets[group];
    const next = offsets.slice();
    const ids = new Int32Array(size - 1);
    for (let id = 1; id < size; id++) ids[next[groups[id]]++] = id;
    return { offsets, ids };
  }
}
