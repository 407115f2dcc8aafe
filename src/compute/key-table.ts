import { DataError } from '../errors/errors.js';
import { withCapacity } from '../frame/grow.js';

const EMPTY = 0;
const FNV_PRIME = 0x01000193;
const GOLDEN_RATIO = 0x9e3779b1;
const MAX_KEY_BYTES = 2 ** 32 - 1;

/**
 * Numbers distinct byte strings in first-seen order. It lives in typed arrays because a `Map` stops near
 * 16.7 million keys and costs a string for each. Equal bytes under different `parent` ids are different keys,
 * which is how keys of several levels are told apart. `GroupTable` does a similar job for whole columns.
 */
export class KeyTable {
  size = 0;
  private bytes = new Uint8Array(1024);
  private offsets = new Uint32Array(64);
  private parents = new Int32Array(64);
  /** Pairs of a hash and an id plus one, found by linear probing. */
  private slots = new Int32Array(256);
  /** Random, so that no file can be made to collide. */
  private readonly seed = (Math.random() * 2 ** 32) | 0;

  /** Returns the key's id. The key is new if its id equals the size before the call. */
  add(bytes: Uint8Array, start: number, end: number, parent = 0): number {
    const hash = this.hash(bytes, start, end, parent);
    const slot = this.probe(hash, bytes, start, end, parent);
    if (this.slots[slot + 1] !== EMPTY) return this.slots[slot + 1] - 1;
    this.append(bytes, start, end, parent);
    this.slots[slot] = hash;
    this.slots[slot + 1] = this.size;
    if (this.size * 3 > this.slots.length) this.rehash();
    return this.size - 1;
  }

  /** The key's id, or -1. */
  find(bytes: Uint8Array, start: number, end: number, parent = 0): number {
    return this.slots[this.probe(this.hash(bytes, start, end, parent), bytes, start, end, parent) + 1] - 1;
  }

  key(id: number): Uint8Array {
    return this.bytes.subarray(this.offsets[id], this.offsets[id + 1]);
  }

  parent(id: number): number {
    return this.parents[id];
  }

  private hash(bytes: Uint8Array, start: number, end: number, parent: number): number {
    let hash = this.seed ^ Math.imul(parent, GOLDEN_RATIO);
    for (let at = start; at < end; at++) hash = Math.imul(hash ^ bytes[at], FNV_PRIME);
    hash = Math.imul(hash ^ (hash >>> 15), GOLDEN_RATIO);
    return hash ^ (hash >>> 16);
  }

  /** The slot that holds the key, or the empty one where it belongs. */
  private probe(hash: number, bytes: Uint8Array, start: number, end: number, parent: number): number {
    const { slots } = this;
    const mask = slots.length - 2;
    let slot = (hash << 1) & mask;
    while (slots[slot + 1] !== EMPTY) {
      if (slots[slot] === hash && this.equals(slots[slot + 1] - 1, bytes, start, end, parent)) break;
      slot = (slot + 2) & mask;
    }
    return slot;
  }

  private equals(id: number, bytes: Uint8Array, start: number, end: number, parent: number): boolean {
    let own = this.offsets[id];
    if (this.offsets[id + 1] - own !== end - start || this.parents[id] !== parent) return false;
    for (let at = start; at < end; at++) if (bytes[at] !== this.bytes[own++]) return false;
    return true;
  }

  private append(bytes: Uint8Array, start: number, end: number, parent: number): void {
    let used = this.offsets[this.size];
    if (used + end - start > MAX_KEY_BYTES) throw new DataError('the keys take more than the limit of 4 GiB');
    this.bytes = withCapacity(this.bytes, used + end - start);
    this.offsets = withCapacity(this.offsets, this.size + 2);
    this.parents = withCapacity(this.parents, this.size + 1);
    for (let at = start; at < end; at++) this.bytes[used++] = bytes[at];
    this.parents[this.size++] = parent;
    this.offsets[this.size] = used;
  }

  private rehash(): void {
    const old = this.slots;
    const slots = new Int32Array(old.length * 2);
    const mask = slots.length - 2;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === EMPTY) continue;
      let slot = (old[from] << 1) & mask;
      while (slots[slot + 1] !== EMPTY) slot = (slot + 2) & mask;
      slots[slot] = old[from];
      slots[slot + 1] = old[from + 1];
    }
    this.slots = slots;
  }
}
