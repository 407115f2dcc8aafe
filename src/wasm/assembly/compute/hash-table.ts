// A hash table of byte strings, with linear probing. A slot is a hash and the address of an entry, or 0 if it is
// empty. An entry is the key's id, its length and its bytes.
import { copy, intAt, sameBytes, setIntAt } from '../bytes';
import { cellLength, cellStart } from './cells';

const SLOT_SHIFT = 3;
const ENTRY_HEADER: usize = 8;
const PREFETCH_ROWS = 64;
/** 2^64 divided by the golden ratio. */
const MULTIPLIER: u64 = 0x9e3779b97f4a7c15;

let entriesEnd: usize = 0;
/** Only keeps the compiler from removing the loads that fetch slots ahead of time. */
const FETCHED = memory.data(4);

function mix(hash: u64, word: u64): u64 {
  const product = (hash ^ word) * MULTIPLIER;
  const folded = (product ^ (product >> 32)) * MULTIPLIER;
  return folded ^ (folded >> 29);
}

/** The key must not be empty. */
function hashOf(key: usize, length: usize, seed: u32): i32 {
  let hash = seed as u64;
  let done: usize = 0;
  for (; done + 8 < length; done += 8) hash = mix(hash, load<u64>(key + done));
  // The shift drops the bytes past the end of the key.
  return mix(hash, load<u64>(key + done) << (64 - 8 * ((length - done) as u64))) as i32;
}

function slotAt(slots: usize, mask: i32, index: i32): usize {
  return slots + (((index & mask) as usize) << SLOT_SHIFT);
}

/**
 * Brings the slots of some hashes into the cache, and the entries that they match. WebAssembly has no instruction for
 * that, but the processor overlaps loads that no branch depends on.
 */
function prefetch(slots: usize, mask: i32, hashes: usize, count: i32): void {
  let fetched = 0;
  for (let at = 0; at < count; at++) fetched |= load<i32>(slotAt(slots, mask, intAt(hashes, at)));
  for (let at = 0; at < count; at++) {
    const hash = intAt(hashes, at);
    const slot = slotAt(slots, mask, hash);
    const entry = load<u32>(slot, 4) & -u32(load<i32>(slot) === hash);
    fetched |= load<i32>(entry);
  }
  store<i32>(FETCHED, fetched);
}

/**
 * Writes the id of each current cell to `ids`, and adds those that are new with ids from `size` on. Their entries go to
 * `entries`, and their rows are listed in `newRows`. Returns how many were new.
 */
export function findOrAddKeys(
  slots: usize,
  mask: i32,
  seed: u32,
  size: i32,
  entries: usize,
  count: i32,
  ids: usize,
  newRows: usize,
): i32 {
  for (let row = 0; row < count; row++) setIntAt(ids, row, hashOf(cellStart(row), cellLength(row), seed));
  let added = 0;
  let end = entries;
  for (let row = 0; row < count; row++) {
    if (!(row & (PREFETCH_ROWS - 1))) prefetch(slots, mask, ids + 4 * row, min(count - row, PREFETCH_ROWS));
    const key = cellStart(row);
    const length = cellLength(row);
    const hash = intAt(ids, row);
    let entry: usize = 0;
    for (let index = hash; ; index++) {
      const slot = slotAt(slots, mask, index);
      entry = load<u32>(slot, 4);
      if (!entry) {
        entry = end;
        store<i32>(slot, hash);
        store<u32>(slot, entry, 4);
        store<i32>(entry, size + added);
        store<u32>(entry, length, 4);
        end = copy(entry + ENTRY_HEADER, key, length);
        setIntAt(newRows, added++, row);
        break;
      }
      if (load<i32>(slot) !== hash) continue;
      if (load<u32>(entry, 4) === length) if (sameBytes(entry + ENTRY_HEADER, key, length)) break;
    }
    setIntAt(ids, row, load<i32>(entry));
  }
  entriesEnd = end;
  return added;
}

export function keyEntriesEnd(): usize {
  return entriesEnd;
}

/** Moves the slots to a larger table, which must be cleared. */
export function rehash(old: usize, oldCount: i32, slots: usize, mask: i32): void {
  for (let at = 0; at < oldCount; at++) {
    const from = slotAt(old, -1, at);
    if (!load<u32>(from, 4)) continue;
    let index = load<i32>(from);
    while (load<u32>(slotAt(slots, mask, index), 4)) index++;
    store<u64>(slotAt(slots, mask, index), load<u64>(from));
  }
}
