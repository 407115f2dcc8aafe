// first, last, min and max: the aggregates that pick one of a group's values, and keep its spelling.
import { KeyEncoder } from '../../compute/keys.js';
import { type Column, isNull } from '../../frame/column.js';
import { withLoader } from '../../frame/column-loader.js';
import { withCapacity } from '../../frame/grow.js';
import { rowRange, takeRows } from '../../frame/take.js';
import type { DataType } from '../../frame/types.js';
import type { Accumulator } from './accumulator.js';
import { ValueStore } from './value-store.js';

/** Values that were replaced are dropped once there are more of them than this, and more than there are groups. */
const MIN_GARBAGE = 256;
const COMPACTION_ROWS = 16_384;

/** Returns the rows of a batch that replace their group's value, in ascending order. */
type Chooser = (column: Column, groups: Int32Array, groupCount: number) => Int32Array;

export class Pick implements Accumulator {
  private store: ValueStore;
  /** The id of each group's value in the store. */
  private ids = new Int32Array(1);

  constructor(
    private readonly type: DataType,
    private readonly choose: Chooser,
  ) {
    this.store = new ValueStore(type);
  }

  add(column: Column, groups: Int32Array, groupCount: number): void {
    this.ids = withCapacity(this.ids, groupCount);
    const { ids, store } = this;
    const chosen = this.choose(column, groups, groupCount);
    // Only the last row that was chosen for each group is stored.
    const kept = new Int32Array(chosen.length);
    let count = 0;
    for (let at = chosen.length - 1; at >= 0; at--) {
      const group = groups[chosen[at]];
      if (ids[group] >= store.size) continue;
      ids[group] = store.size + count;
      kept[count++] = chosen[at];
    }
    store.add(takeRows(column, kept.subarray(0, count)));
    if (store.size > 2 * groupCount + MIN_GARBAGE) this.compact(groupCount);
  }

  results(from: number, to: number): Column[] {
    return this.store.take(this.ids.subarray(from, to));
  }

  private compact(groupCount: number): void {
    const store = new ValueStore(this.type);
    for (let from = 0; from < groupCount; from += COMPACTION_ROWS) {
      for (const column of this.results(from, Math.min(from + COMPACTION_ROWS, groupCount)))
        store.add(column);
    }
    this.ids.set(rowRange(1, groupCount + 1));
    this.store = store;
  }
}

export function chooseFirst(): Chooser {
  let seen = 0;
  return (_, groups, groupCount) => {
    const chosen = new Int32Array(groupCount - seen);
    // Groups are numbered in first-seen order, so a group's first row is the one that has the next number.
    for (let row = 0, count = 0; row < groups.length; row++) {
      if (groups[row] === seen + count) chosen[count++] = row;
    }
    seen = groupCount;
    return chosen;
  };
}

export function chooseLast(): Chooser {
  return (_, groups) => rowRange(0, groups.length);
}

/** Chooses the minimum, or with `descending` the maximum. Of equal values, the first stays. */
export function chooseLowest(descending: boolean): Chooser {
  const encoder = new KeyEncoder([{ descending, nullsFirst: false }]);
  const lowest = new LowestKeys();
  return (column, groups, groupCount) =>
    withLoader([column], (loader) => {
      const keys = encoder.encode(loader, [column], column.length);
      const bytes = loader.kernel.bytes(keys.bytes, keys.size);
      const offsets = loader.kernel.ints(keys.offsets, column.length + 1);
      const chosen = new Int32Array(column.length);
      let count = 0;
      lowest.reserve(groupCount);
      for (let row = 0; row < column.length; row++) {
        if (!isNull(column, row) && lowest.offer(groups[row], bytes, offsets[row], offsets[row + 1]))
          chosen[count++] = row;
      }
      return chosen.subarray(0, count);
    });
}

/** The lowest key of each group so far. */
class LowestKeys {
  private bytes = new Uint8Array(1024);
  private used = 0;
  private starts = new Uint32Array(1);
  /** The space that each group has for its key. It is 0 until the group has one. */
  private capacities = new Int32Array(1);

  reserve(groupCount: number): void {
    this.starts = withCapacity(this.starts, groupCount);
    this.capacities = withCapacity(this.capacities, groupCount);
  }

  /** Keeps the key and returns true, if it is below the group's. */
  offer(group: number, key: Uint8Array, start: number, end: number): boolean {
    const capacity = this.capacities[group];
    if (capacity > 0 && !this.isBelow(this.starts[group], key, start, end)) return false;
    if (end - start > capacity) {
      this.starts[group] = this.used;
      this.capacities[group] = Math.max(end - start, 2 * capacity);
      this.used += this.capacities[group];
      this.bytes = withCapacity(this.bytes, this.used);
    }
    for (let at = start, own = this.starts[group]; at < end; at++) this.bytes[own++] = key[at];
    return true;
  }

  /** No key is a prefix of another, so unequal keys differ before either ends. */
  private isBelow(ownStart: number, key: Uint8Array, start: number, end: number): boolean {
    const { bytes } = this;
    for (let at = start, own = ownStart; at < end; at++, own++)
      if (key[at] !== bytes[own]) return key[at] < bytes[own];
    return false;
  }
}
