import { KeyTable } from '../../compute/key-table.js';
import { DataError } from '../../errors/errors.js';
import { MAX_DEPTH, TOO_DEEP } from '../../errors/limits.js';
import { excerpt } from '../../errors/quote.js';
import { asBuffer } from '../../frame/column.js';
import { withCapacity } from '../../frame/grow.js';
import { KeySplitter } from './key-splitter.js';
import type { KeyBytes } from './keys.js';

/** The parent of the outermost keys. */
const ROOT = -1;
const NONE = -1;

/** The distinct keys of nested mappings. Each is a node, and nodes are numbered in the order they were first seen. */
export class KeyTree {
  private readonly identities = new KeyTable();
  /** The first spelling of each node, if one key can have several. */
  private readonly spellings: KeyTable | undefined;
  private readonly splitter: KeySplitter | undefined;
  /** With a splitter, 1 for each node that ends a label, and 0 for each that a separator follows. */
  private endsLabel = new Uint8Array(64);

  /** Keys are split at `separator`, if there is one. `place` says where the row that is being added came from. */
  constructor(
    keysByValue: boolean,
    separator: string | undefined,
    private readonly place: () => string,
  ) {
    this.spellings = keysByValue ? new KeyTable() : undefined;
    this.splitter = separator === undefined ? undefined : new KeySplitter(separator);
  }

  get size(): number {
    return this.identities.size;
  }

  /** Returns the leaf for a row's keys, which are given level by level. It is new if it is at least the old size. */
  add(levels: readonly KeyBytes[], row: number): number {
    let node = ROOT;
    for (const keys of levels)
      node = this.splitter ? this.addPieces(this.splitter, keys, row, node) : this.addWhole(keys, row, node);
    return node;
  }

  /** The JSON of a node's key. */
  key(node: number): Uint8Array {
    return (this.spellings ?? this.identities).key(node);
  }

  /** The nodes from the outermost down to this one. */
  path(node: number): number[] {
    const nodes: number[] = [];
    for (let at = node; at !== ROOT; at = this.parent(at)) nodes.push(at);
    return nodes.reverse();
  }

  /** The leaves in the order of writing: depth first, with the children of each node as they were first seen. */
  leaves(): Int32Array {
    const { size } = this;
    // The first child of a node is at its number plus one, which leaves 0 for the root.
    const firstChildren = new Int32Array(size + 1).fill(NONE);
    const nextSiblings = new Int32Array(size);
    for (let node = size - 1; node >= 0; node--) {
      nextSiblings[node] = firstChildren[this.parent(node) + 1];
      firstChildren[this.parent(node) + 1] = node;
    }
    const leaves = new Int32Array(size);
    let count = 0;
    for (let node = firstChildren[0]; node !== NONE; ) {
      while (firstChildren[node + 1] !== NONE) node = firstChildren[node + 1];
      leaves[count++] = node;
      while (nextSiblings[node] === NONE && this.parent(node) !== ROOT) node = this.parent(node);
      node = nextSiblings[node];
    }
    return leaves.subarray(0, count);
  }

  /** The labels that lead to a node, for a message. */
  describe(node: number): string {
    return this.labels(this.path(node)).map(excerpt).join(', ');
  }

  private parent(node: number): number {
    return this.identities.parent(node) - 1;
  }

  private addWhole({ identity, spelling }: KeyBytes, row: number, parent: number): number {
    const node = this.identities.add(
      identity.bytes,
      identity.offsets[row],
      identity.offsets[row + 1],
      parent + 1,
    );
    return this.spell(node, spelling.bytes, spelling.offsets[row], spelling.offsets[row + 1]);
  }

  private spell(node: number, bytes: Uint8Array, start: number, end: number): number {
    // With the node as its parent every spelling is new, so the two tables number their keys alike.
    if (node === this.spellings?.size) this.spellings.add(bytes, start, end, node);
    return node;
  }

  private addPieces(splitter: KeySplitter, keys: KeyBytes, row: number, parent: number): number {
    const { bytes, offsets } = keys.spelling;
    const count = splitter.split(bytes, offsets[row], offsets[row + 1]);
    const label = (): string => asBuffer(bytes).toString('utf8', offsets[row], offsets[row + 1]);
    if (count >= MAX_DEPTH)
      throw new DataError(`${this.place()}: the key ${excerpt(label())} is ${TOO_DEEP}`);

    let node = parent;
    for (let piece = 0; piece < Math.max(count, 1); piece++) {
      const known = this.size;
      if (count === 0) node = this.addWhole(keys, row, parent);
      else {
        const [start, end] = [splitter.offsets[piece], splitter.offsets[piece + 1]];
        node = this.spell(
          this.identities.add(splitter.bytes, start, end, node + 1),
          splitter.bytes,
          start,
          end,
        );
      }
      const endsLabel = piece >= count - 1 ? 1 : 0;
      if (node >= known) {
        this.endsLabel = withCapacity(this.endsLabel, node + 1);
        this.endsLabel[node] = endsLabel;
      } else if (this.endsLabel[node] !== endsLabel) throw this.clash(label(), node);
    }
    return node;
  }

  /** The error for a label that ends at a node where an earlier one goes on, or the reverse. */
  private clash(label: string, node: number): DataError {
    // The label that made a node made its first child straight afterwards.
    let end = node;
    while (this.endsLabel[end] === 0) end++;
    const earlier = this.labels(this.path(end)).at(-1) as string;
    return new DataError(
      `${this.place()}: --nest-keys cannot put ${excerpt(label)} beside ${excerpt(earlier)}, because one key would hold both a value and other keys; leave one out, or choose another --key-separator`,
    );
  }

  /** The JSON of each label along a path, with its pieces joined again. */
  private labels(path: readonly number[]): string[] {
    const labels: string[] = [];
    let prefix = '';
    for (const node of path) {
      const text = asBuffer(this.key(node)).toString();
      const joined = prefix === '' ? text : prefix + text.slice(1);
      prefix =
        this.splitter && this.endsLabel[node] === 0 ? joined.slice(0, -1) + this.splitter.separator : '';
      if (prefix === '') labels.push(joined);
    }
    return labels;
  }
}
