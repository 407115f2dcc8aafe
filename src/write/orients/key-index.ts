import { KeyTable } from '../../compute/key-table.js';
import { DataError } from '../../errors/errors.js';
import { excerpt } from '../../errors/quote.js';
import type { Warn } from '../../errors/warnings.js';
import { withCapacity } from '../../frame/grow.js';
import type { Duplicates } from '../options.js';

const NONE = -1;

export interface Keys {
  readonly bytes: Uint8Array;
  readonly offsets: Int32Array;
}

/** Which rows go under which keys. It remembers the keys and row numbers, never the values. */
export class KeyIndex {
  /** Whether each row so far has had a key of its own, so that the rows can be written as they came. */
  isPlain: boolean;
  rowCount = 0;
  private hasRepeats = false;
  readonly tables: KeyTable[];
  /** For each key of the last level, the row that it keeps, or the first of its group. */
  private keptRows = new Uint32Array(64);
  private lastRows = new Uint32Array(64);
  private nextInGroup = new Uint32Array(64);

  /** `warn` is given if the user did not choose the policy. */
  constructor(
    levels: number,
    readonly policy: Duplicates,
    private readonly placeOf: (row: number) => string,
    private readonly warn: Warn | undefined,
  ) {
    this.tables = Array.from({ length: levels }, () => new KeyTable());
    this.isPlain = levels === 1 && policy !== 'group';
  }

  /** Files the next `length` rows under their keys, given level by level. */
  add(levels: readonly Keys[], length: number): void {
    const leaves = this.tables[this.tables.length - 1];
    const isGroup = this.policy === 'group';
    this.keptRows = withCapacity(this.keptRows, leaves.size + length);
    if (isGroup) {
      this.lastRows = withCapacity(this.lastRows, leaves.size + length);
      this.nextInGroup = withCapacity(this.nextInGroup, this.rowCount + length);
    }
    for (let at = 0; at < length; at++, this.rowCount++) {
      const known = leaves.size;
      let id = 0;
      for (let level = 0; level < levels.length; level++) {
        const { bytes, offsets } = levels[level];
        id = this.tables[level].add(bytes, offsets[at], offsets[at + 1], id);
      }
      if (id < known) this.repeat(id);
      else this.keptRows[id] = this.rowCount;
      if (isGroup) this.lastRows[id] = this.rowCount;
    }
  }

  firstRow(leaf: number): number {
    return this.keptRows[leaf];
  }

  /** The row after this one under the same key, or 0. */
  nextRow(row: number): number {
    return this.policy === 'group' ? this.nextInGroup[row] : 0;
  }

  /** The ids of a key of the last level and of those that it lies under, outermost first. */
  path(leaf: number): number[] {
    const ids = new Array<number>(this.tables.length);
    for (let level = ids.length - 1, id = leaf; level >= 0; id = this.tables[level--].parent(id))
      ids[level] = id;
    return ids;
  }

  /** The keys of the last level in the order of writing: by parent, and within each as first seen. */
  order(): Int32Array {
    let order = Int32Array.of(0);
    for (const table of this.tables) {
      const firstChild = new Int32Array(order.length).fill(NONE);
      const nextSibling = new Int32Array(table.size);
      for (let id = table.size - 1; id >= 0; id--) {
        nextSibling[id] = firstChild[table.parent(id)];
        firstChild[table.parent(id)] = id;
      }
      const children = new Int32Array(table.size);
      let count = 0;
      for (const parent of order)
        for (let id = firstChild[parent]; id !== NONE; id = nextSibling[id]) children[count++] = id;
      order = children;
    }
    return order;
  }

  private repeat(id: number): void {
    if (this.policy === 'error') {
      throw new DataError(`${this.describe(id)}; --duplicates last, first or group says what to keep`);
    }
    if (this.policy === 'group') this.nextInGroup[this.lastRows[id]] = this.rowCount;
    else if (this.policy === 'last') this.keptRows[id] = this.rowCount;
    if (this.warn && !this.hasRepeats) {
      this.warn(
        'repeated label',
        `${this.describe(id)}, and its last value is kept; --duplicates last, first, group or error settles it`,
      );
    }
    this.hasRepeats = true;
    this.isPlain = false;
  }

  private describe(leaf: number): string {
    const keys = this.path(leaf).map((id, level) =>
      excerpt(Buffer.from(this.tables[level].key(id)).toString()),
    );
    return `${this.placeOf(this.rowCount)}: the key ${keys.join(', ')} is repeated`;
  }
}
