import { copy, filled, firstLanes, setIntAt } from '../bytes';

/**
 * Reads `count` integers of `width` bits from the RLE encoding, which mixes repeated and bit-packed runs. Returns
 * false if the bytes run out, or if a value reaches `limit`.
 */
function readRle<Value>(start: usize, end: usize, width: i32, limit: u32, count: i32, out: usize): bool {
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
    // The lowest bit gives the kind of run. The rest counts groups of eight values, or repeats of one.
    const isBitPacked = (header & 1) !== 0;
    const length = min<u64>(isBitPacked ? (header >> 1) << 3 : header >> 1, count - done) as i32;
    const bytes = (((isBitPacked ? length : 1) as u64) * width + 7) >> 3;
    if (bytes > ((end - at) as u64)) return false;
    const to = out + done * sizeof<Value>();
    if (isBitPacked) largest = max(largest, readBitPacked<Value>(at, width, mask, length, to));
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

/** Reads a bit-packed run, and returns its largest value. */
function readBitPacked<Value>(start: usize, width: u32, mask: u32, count: i32, out: usize): u32 {
  let largest: u32 = 0;
  let bit: u64 = 0;
  for (let index = 0; index < count; index++, bit += width) {
    const value = ((load<u64>(start + ((bit >> 3) as usize)) >> (bit & 7)) as u32) & mask;
    largest = max(largest, value);
    store<Value>(out + index * sizeof<Value>(), value);
  }
  return largest;
}

/** Reads indices into a dictionary of `limit` entries. */
export function readIndices(start: usize, end: usize, width: i32, limit: u32, count: i32, out: usize): bool {
  return readRle<u32>(start, end, width, limit, count, out);
}

/** Reads levels from 0 to `maxLevel` into a byte each. */
export function readLevels(start: usize, end: usize, maxLevel: u32, count: i32, out: usize): bool {
  return readRle<u8>(start, end, 32 - clz(maxLevel), maxLevel + 1, count, out);
}

/** The same for the deprecated BIT_PACKED encoding, in which the most significant bit comes first. */
export function readBitPackedLevels(start: usize, maxLevel: u32, count: i32, out: usize): bool {
  const width = 32 - clz(maxLevel);
  for (let row = 0, bit: u64 = 0; row < count; row++, bit += width) {
    const window = bswap<u32>(load<u32>(start + ((bit >> 3) as usize))) << ((bit & 7) as u32);
    const level = window >> (32 - width);
    if (level > maxLevel) return false;
    store<u8>(out + row, level);
  }
  return true;
}

/** Marks the rows whose level is at least `minLevel`, and returns their count. */
export function findPresent(levels: usize, minLevel: u8, count: i32, valid: usize): i32 {
  let present = 0;
  for (let row = 0; row < count; row += 16) {
    const isPresent = i8x16.ge_u(v128.load(levels + row), filled(minLevel));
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
 * Finds `count` byte arrays that each follow their length, as ranges counted from `start`. The lengths are zeroed,
 * so that one check of the whole page tells whether every value is UTF-8. Returns false if the bytes run out.
 */
export function readStrings(start: usize, end: usize, count: i32, starts: usize, ends: usize): bool {
  let at = start;
  for (let row = 0; row < count; row++) {
    const length = load<u32>(at) as usize;
    if (end - at < 4 || length > end - at - 4) return false;
    store<u32>(at, 0);
    setIntAt(starts, row, (at + 4 - start) as i32);
    at += 4 + length;
    setIntAt(ends, row, (at - start) as i32);
  }
  return true;
}

/** BYTE_STREAM_SPLIT stores the first bytes of all the values, then all their second bytes, and so on. */
export function joinByteStreams(start: usize, width: usize, count: usize, out: usize): void {
  for (let byte: usize = 0; byte < width; byte++) {
    const stream = start + byte * count;
    for (let row: usize = 0; row < count; row++) store<u8>(out + row * width + byte, load<u8>(stream + row));
  }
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
