import { copy, filled, firstLanes, setIntAt } from '../bytes';

/**
 * Reads `count` integers of `width` bits from Parquet's mix of repeated and bit-packed runs. False if the bytes
 * run out, or a value reaches `limit`.
 */
function readRuns<Value>(start: usize, end: usize, width: i32, limit: u32, count: i32, out: usize): bool {
  const mask = (((1 as u64) << width) - 1) as u32;
  let at = start;
  let largest: u32 = 0;
  for (let done = 0; done < count; ) {
    let header: u64 = 0;
    for (let shift: u64 = 0; ; shift += 7) {
      if (at >= end || shift > 28) return false;
      header |= ((load<u8>(at) & 0x7f) as u64) << shift;
      if (load<u8>(at++) < 0x80) break;
    }
    const isPacked = (header & 1) !== 0;
    const length = min<u64>(isPacked ? (header >> 1) << 3 : header >> 1, count - done) as i32;
    const bytes = (((isPacked ? length : 1) as u64) * width + 7) >> 3;
    if (bytes > ((end - at) as u64)) return false;
    const to = out + done * sizeof<Value>();
    if (isPacked) largest = max(largest, unpack<Value>(at, width, mask, length, to));
    else {
      const value = load<u32>(at) & mask;
      largest = max(largest, value);
      const repeated = sizeof<Value>() === 1 ? i8x16.splat(value as u8) : i32x4.splat(value);
      for (let byte: usize = 0; byte < (length as usize) * sizeof<Value>(); byte += 16)
        v128.store(to + byte, repeated);
    }
    at += bytes as usize;
    done += length;
  }
  return count === 0 || largest < limit;
}

/** Returns the largest value. */
function unpack<Value>(start: usize, width: u32, mask: u32, count: i32, out: usize): u32 {
  let largest: u32 = 0;
  let bit: u64 = 0;
  for (let index = 0; index < count; index++, bit += width) {
    const value = ((load<u64>(start + ((bit >> 3) as usize)) >> (bit & 7)) as u32) & mask;
    largest = max(largest, value);
    store<Value>(out + index * sizeof<Value>(), value);
  }
  return largest;
}

/** Positions in a dictionary of `limit` entries. */
export function readIndices(start: usize, end: usize, width: i32, limit: u32, count: i32, out: usize): bool {
  return readRuns<u32>(start, end, width, limit, count, out);
}

/** Levels from 0 to `most`, a byte each. */
export function readLevels(start: usize, end: usize, most: u32, count: i32, out: usize): bool {
  return readRuns<u8>(start, end, 32 - clz(most), most + 1, count, out);
}

/** Marks the rows whose level is at least `least`, and returns their count. */
export function findPresent(levels: usize, least: u8, count: i32, valid: usize): i32 {
  let present = 0;
  for (let row = 0; row < count; row += 16) {
    const isPresent = i8x16.ge_u(v128.load(levels + row), filled(least));
    v128.store(valid + row, i8x16.abs(isPresent));
    present += popcnt(i8x16.bitmask(isPresent) & firstLanes(count - row));
  }
  return present;
}

export function readBits(start: usize, count: i32, out: usize): void {
  for (let row = 0; row < count; row++)
    store<u8>(out + row, ((load<u8>(start + (row >> 3)) as i32) >> (row & 7)) & 1);
}

/**
 * Finds `count` byte strings that each follow their length, as ranges counted from `base`. The lengths are
 * zeroed, so that one check of the whole page tells whether every string is UTF-8. Returns the end, or 0.
 */
export function readStrings(
  start: usize,
  end: usize,
  count: i32,
  base: usize,
  starts: usize,
  ends: usize,
): usize {
  let at = start;
  for (let row = 0; row < count; row++) {
    const length = load<u32>(at) as usize;
    if (end - at < 4 || length > end - at - 4) return 0;
    store<u32>(at, 0);
    setIntAt(starts, row, (at + 4 - base) as i32);
    at += 4 + length;
    setIntAt(ends, row, (at - base) as i32);
  }
  return at;
}

/** A page stores no value for a null. This moves each value to its row, and leaves zeros at the nulls. */
export function spread(values: usize, width: usize, valid: usize, count: i32, out: usize): void {
  if (width === 4) spreadAs<u32>(values, valid, count, out);
  else if (width === 8) spreadAs<u64>(values, valid, count, out);
  else {
    for (let row = 0, from = values; row < count; row++) {
      const to = out + (row as usize) * width;
      if (load<u8>(valid + row)) from += copy(to, from, width) - to;
      else memory.fill(to, 0, width);
    }
  }
}

function spreadAs<Value>(values: usize, valid: usize, count: i32, out: usize): void {
  for (let row = 0, from = values; row < count; row++) {
    const isValid = load<u8>(valid + row);
    store<Value>(out + row * sizeof<Value>(), select<Value>(load<Value>(from), 0 as Value, isValid));
    from += isValid * sizeof<Value>();
  }
}
