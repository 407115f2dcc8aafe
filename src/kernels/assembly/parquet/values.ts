import { intAt, setIntAt } from '../bytes';

/**
 * Reads `count` integers of `width` bits from Parquet's mix of repeated and bit-packed runs. False if the bytes
 * run out, or a value reaches `limit`.
 */
export function readRuns(start: usize, end: usize, width: i32, limit: u32, count: i32, out: usize): bool {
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
    if (isPacked) {
      for (let index = 0, bit: u64 = 0; index < length; index++, bit += width) {
        const value = ((load<u64>(at + ((bit >> 3) as usize)) >> (bit & 7)) as u32) & mask;
        largest = max(largest, value);
        setIntAt(out, done + index, value);
      }
    } else {
      const value = load<u32>(at) & mask;
      largest = max(largest, value);
      for (let index = 0; index < length; index++) setIntAt(out, done + index, value);
    }
    at += bytes as usize;
    done += length;
  }
  return count === 0 || largest < limit;
}

/** Narrows definition levels of 0 and 1 to a byte each, and returns how many are 1. */
export function readValidity(levels: usize, count: i32, valid: usize): i32 {
  let present = 0;
  for (let row = 0; row < count; row++) {
    store<u8>(valid + row, intAt(levels, row));
    present += intAt(levels, row);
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

function moveValue(to: usize, from: usize, width: usize): void {
  if (width === 8) store<u64>(to, load<u64>(from));
  else if (width === 4) store<u32>(to, load<u32>(from));
  else for (let byte: usize = 0; byte < width; byte++) store<u8>(to + byte, load<u8>(from + byte));
}

/** A page stores no value for a null. This moves each value to its row, and leaves zeros at the nulls. */
export function spread(values: usize, width: usize, valid: usize, count: i32, out: usize): void {
  memory.fill(out, 0, (count as usize) * width);
  for (let row = 0, from = values; row < count; row++) {
    if (!load<u8>(valid + row)) continue;
    moveValue(out + (row as usize) * width, from, width);
    from += width;
  }
}
