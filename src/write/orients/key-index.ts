import { DataError } from '../../errors/errors.js';
import { rowPlace } from '../../frame/frame.js';
import { withCapacity } from '../../frame/grow.js';
import type { Duplicates } from '../options.js';
import type { OrientContext } from './context.js';
import { KeyTree } from './key-tree.js';
import { type KeyCells, keyBytes } from './keys.js';

const DEFAULT_SEPARATOR = '.';

/** Which rows go under which keys. It remembers the keys and the rows' numbers, never their values. */
export class KeyIndex {
  readonly tree: KeyTree;
  readonly policy: Duplicates;
  hasRepeats = false;
  private rowCount = 0;
  /** For each leaf, the row that it keeps, or the first of its group. */
  private keptRows = new Uint32Array(64);
  /** For each leaf, the length of the key as its kept row spells it. */
  private keyLengths = new Uint32Array(64);
  private lastRows = new Uint32Array(64);
  private nextInGroup = new Uint32Array(64);

  /** `defaultPolicy` applies when the user has not said what to do about repeated keys. */
  constructor(
    private readonly context: OrientContext,
    defaultPolicy: Duplicates,
  ) {
    const { duplicates = defaultPolicy, nestKeys, keySeparator = DEFAULT_SEPARATOR } = context.options;
    this.policy = duplicates;
    this.tree = new KeyTree(context.keysByValue, nestKeys ? keySeparator : undefined, () => this.place());
  }

  /** Adds the next `length` rows, whose keys are given level by level. */
  add(keys: readonly KeyCells[], length: number): void {
    const { tree } = this;
    const levels = keys.map((level) => keyBytes(this.context, level, length));
    const { offsets } = levels[levels.length - 1].spelling;
    const isGroup = this.policy === 'group';
    if (isGroup) this.nextInGroup = withCapacity(this.nextInGroup, this.rowCount + length);
    for (let row = 0; row < length; row++, this.rowCount++) {
      const known = tree.size;
      const leaf = tree.add(levels, row);
      if (leaf < known) this.repeat(leaf);
      if (leaf >= known || this.policy === 'last') this.keep(leaf, offsets[row + 1] - offsets[row]);
      if (isGroup) this.lastRows[leaf] = this.rowCount;
    }
  }

  keptRow(leaf: number): number {
    return this.keptRows[leaf];
  }

  keyLength(leaf: number): number {
    return this.keyLengths[leaf];
  }

  /** The row after this one in its group, or 0. */
  nextRow(row: number): number {
    return this.policy === 'group' ? this.nextInGroup[row] : 0;
  }

  private keep(leaf: number, keyLength: number): void {
    if (leaf >= this.keptRows.length) {
      this.keptRows = withCapacity(this.keptRows, leaf + 1);
      this.keyLengths = withCapacity(this.keyLengths, leaf + 1);
      if (this.policy === 'group') this.lastRows = withCapacity(this.lastRows, leaf + 1);
    }
    this.keptRows[leaf] = this.rowCount;
    this.keyLengths[leaf] = keyLength;
  }

  private repeat(leaf: number): void {
    if (this.policy === 'error')
      throw new DataError(
        `${this.describeRepeat(leaf)}; --duplicates last, first or group says what to keep`,
      );
    if (this.policy === 'group') this.nextInGroup[this.lastRows[leaf]] = this.rowCount;
    if (!this.hasRepeats && !this.context.options.duplicates) {
      this.context.warn(
        'repeated label',
        `${this.describeRepeat(leaf)}, and its last value is kept; --duplicates last, first, group or error settles it`,
      );
    }
    this.hasRepeats = true;
  }

  private describeRepeat(leaf: number): string {
    return `${this.place()}: the key ${this.tree.describe(leaf)} is repeated`;
  }

  private place(): string {
    return rowPlace(this.context.frame, this.rowCount);
  }
}
