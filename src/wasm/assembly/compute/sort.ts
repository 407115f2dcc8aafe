// A stable radix sort of rows by their keys, most significant byte first. It moves small entries, not the rows, and
// each entry holds twelve bytes of its row's key, so that the rows are seldom read.
import { RowHeader, SortEntry } from '../../compute-codes';
import { copy, differences, intAt, setIntAt } from '../bytes';
import { cellLength, cellStart, compareKeys, firstBytes } from './cells';

const ENTRY: usize = SortEntry.Bytes;
const PREFIX: usize = SortEntry.PrefixBytes;
const PREFIX_LANES = (1 << SortEntry.PrefixBytes) - 1;
/** A range of up to this many entries is sorted by insertion. */
const MAX_INSERTION: usize = 24;
/** A range that waits to be sorted is its start, its end, and the position in the keys that its prefixes are from. */
const RANGE_BYTES: usize = 12;
const BUCKETS = memory.data(4 * 256, 16);

let spare: usize = 0;
let stackBottom: usize = 0;
let stackTop: usize = 0;
let copiedEnd: usize = 0;

function rowOf(entry: usize): usize {
  return load<u32>(entry + PREFIX);
}

function keyLength(row: usize): usize {
  return load<u32>(row + RowHeader.KeyLength);
}

/** Bytes past the end of the key are cleared, so that equal keys have equal prefixes. */
function loadPrefix(entry: usize, row: usize, depth: usize): void {
  const kept = firstBytes(min(keyLength(row) - depth, PREFIX));
  v128.store(entry, v128.and(v128.load(row + RowHeader.Key + depth), kept));
  store<u32>(entry + PREFIX, row);
}

/** Whether the first entry's key is below the second's. */
function isBelow(a: usize, b: usize): bool {
  const different = differences(a, b) & PREFIX_LANES;
  if (different) return load<u8>(a + ctz(different)) < load<u8>(b + ctz(different));
  return compareKeys(rowOf(a) + RowHeader.Key, rowOf(b) + RowHeader.Key, keyLength(rowOf(a))) < 0;
}

function insertionSort(start: usize, end: usize): void {
  for (let next = start + ENTRY; next < end; next += ENTRY) {
    let place = next;
    while (place > start && isBelow(next, place - ENTRY)) place -= ENTRY;
    const moved = v128.load(next);
    for (let at = next; at > place; at -= ENTRY) v128.store(at, v128.load(at - ENTRY));
    v128.store(place, moved);
  }
}

function schedule(start: usize, end: usize, depth: usize): void {
  if (end - start <= MAX_INSERTION * ENTRY) {
    insertionSort(start, end);
    return;
  }
  store<u32>(stackTop, start);
  store<u32>(stackTop, end, 4);
  store<u32>(stackTop, depth, 8);
  stackTop += RANGE_BYTES;
}

/** A bit for each byte of the prefix in which some entries differ. */
function varyingBytes(start: usize, end: usize): u32 {
  const first = v128.load(start);
  let same = i8x16.eq(first, first);
  for (let at = start; at < end; at += ENTRY) same = v128.and(same, i8x16.eq(first, v128.load(at)));
  return ~i8x16.bitmask(same) & PREFIX_LANES;
}

/** Orders the entries by one byte of their prefix, and schedules each group that shares that byte. */
function distribute(start: usize, end: usize, depth: usize, position: usize): void {
  for (let at: usize = 0; at < 4 * 256; at += 16) v128.store(BUCKETS + at, i32x4.splat(0));
  for (let at = start; at < end; at += ENTRY) {
    const byte = load<u8>(at + position);
    setIntAt(BUCKETS, byte, intAt(BUCKETS, byte) + ENTRY);
  }
  for (let byte = 0, offset = 0; byte < 256; byte++) {
    const size = intAt(BUCKETS, byte);
    setIntAt(BUCKETS, byte, offset);
    offset += size;
  }
  const out = spare;
  for (let at = start; at < end; at += ENTRY) {
    const byte = load<u8>(at + position);
    const offset = intAt(BUCKETS, byte);
    v128.store(out + offset, v128.load(at));
    setIntAt(BUCKETS, byte, offset + ENTRY);
  }
  copy(start, out, end - start);
  for (let byte = 0, from = start; from < end; byte++) {
    const to = start + intAt(BUCKETS, byte);
    if (to - from > ENTRY) schedule(from, to, depth);
    from = to;
  }
}

/** Makes an entry for each of `count` rows. `spareAt` has space for as many entries, and `stack` a byte for each. */
export function beginSort(rows: usize, count: usize, entries: usize, spareAt: usize, stack: usize): void {
  spare = spareAt;
  stackBottom = stack;
  stackTop = stack;
  const end = entries + count * ENTRY;
  for (let entry = entries, row = rows; entry < end; entry += ENTRY, row += load<u32>(row))
    loadPrefix(entry, row, 0);
  schedule(entries, end, 0);
}

/** Goes on until it has passed over about `steps` entries. Returns whether the sort is finished. */
export function continueSort(steps: i32): bool {
  for (let left = steps; left > 0 && stackTop > stackBottom; ) {
    stackTop -= RANGE_BYTES;
    const start: usize = load<u32>(stackTop);
    const end: usize = load<u32>(stackTop, 4);
    const depth: usize = load<u32>(stackTop, 8);
    left -= ((end - start) / ENTRY) as i32;
    const varying = varyingBytes(start, end);
    if (varying) distribute(start, end, depth, ctz(varying));
    // No key is a prefix of another, so if one of these has ended they are all equal.
    else if (keyLength(rowOf(start)) > depth + PREFIX) {
      for (let entry = start; entry < end; entry += ENTRY) loadPrefix(entry, rowOf(entry), depth + PREFIX);
      schedule(start, end, depth + PREFIX);
    }
  }
  return stackTop === stackBottom;
}

/** Copies the rows of up to `count` entries, until they fill `size` bytes. Returns how many it copied. */
export function copyRows(entries: usize, count: i32, start: usize, size: usize): i32 {
  // The sizes are read in a loop of their own, so that the processor fetches many rows from memory at once.
  let taken = 0;
  for (let total: usize = 0; taken < count && total < size; taken++)
    total += load<u32>(rowOf(entries + taken * ENTRY));
  let out = start;
  for (let at = 0; at < taken; at++) {
    const row = rowOf(entries + at * ENTRY);
    out = copy(out, row, load<u32>(row));
  }
  copiedEnd = out;
  return taken;
}

export function copiedRowsEnd(): usize {
  return copiedEnd;
}

/**
 * Lists the rows that may be among the lowest `limit`, and returns their count. The current cells are their keys. A row
 * must be below `bound`, and not above all of the last `limit` rows. That second test rules out most rows of an input
 * that comes in the opposite order, such as a log of which the latest entries are wanted.
 */
export function findCandidates(count: i32, limit: i32, bound: usize, out: usize): i32 {
  let highest = cellStart(count - 1);
  for (let row = count - limit; row < count; row++)
    if (compareKeys(cellStart(row), highest, cellLength(row)) > 0) highest = cellStart(row);
  let found = 0;
  for (let row = 0; row < count; row++) {
    if (compareKeys(cellStart(row), bound, cellLength(row)) >= 0) continue;
    if (compareKeys(cellStart(row), highest, cellLength(row)) <= 0) setIntAt(out, found++, row);
  }
  return found;
}
