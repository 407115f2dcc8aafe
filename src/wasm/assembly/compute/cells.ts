// The column of byte ranges that the kernel is working on, and helpers for byte strings.
import { differences, filled, intAt } from '../bytes';

export let bytes: usize = 0;
export let starts: usize = 0;
export let ends: usize = 0;
/** 0 when no row is null. */
export let valid: usize = 0;

export function useCells(bytesAt: usize, startsAt: usize, endsAt: usize, validAt: usize): void {
  bytes = bytesAt;
  starts = startsAt;
  ends = endsAt;
  valid = validAt;
}

export function isNull(validity: usize, row: i32): bool {
  return validity ? !load<u8>(validity + row) : false;
}

export function cellStart(row: i32): usize {
  return bytes + intAt(starts, row);
}

export function cellLength(row: i32): usize {
  return intAt(ends, row) - intAt(starts, row);
}

/** The lengths of four cells from `row` on. A null cell has length 0. */
export function fourLengths(row: i32): v128 {
  const lengths = i32x4.sub(v128.load(ends + 4 * row), v128.load(starts + 4 * row));
  if (!valid) return lengths;
  return v128.and(lengths, i32x4.gt_s(fourValidities(row), filled(0)));
}

function fourValidities(row: i32): v128 {
  return i32x4.extend_low_i16x8_u(v128.load8x8_u(valid + row));
}

/** The total length of the cells that are not null. */
export function cellBytes(count: i32): f64 {
  let totals = filled(0);
  let row = 0;
  for (; row + 4 <= count; row += 4) {
    const lengths = fourLengths(row);
    totals = i64x2.add(
      totals,
      i64x2.add(i64x2.extend_low_i32x4_u(lengths), i64x2.extend_high_i32x4_u(lengths)),
    );
  }
  let total = i64x2.extract_lane(totals, 0) + i64x2.extract_lane(totals, 1);
  for (; row < count; row++) if (!isNull(valid, row)) total += cellLength(row);
  return total as f64;
}

const LANE_NUMBERS = memory.data<u8>([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15], 16);

/** A vector whose first `count` bytes, of at most 16, have every bit set. */
export function firstBytes(count: usize): v128 {
  return i8x16.lt_s(v128.load(LANE_NUMBERS), filled(count as u8));
}

/** Copies bytes and returns the end of the copy. Unlike `copy`, it leaves what follows that end as it was. */
export function copyExactly(out: usize, from: usize, length: usize): usize {
  let done: usize = 0;
  for (; done + 16 < length; done += 16) v128.store(out + done, v128.load(from + done));
  const last = v128.bitselect(v128.load(from + done), v128.load(out + done), firstBytes(length - done));
  v128.store(out + done, last);
  return out + length;
}

/** Negative, zero or positive. No key is a prefix of another, so the length of either key is enough. */
export function compareKeys(a: usize, b: usize, length: usize): i32 {
  for (let done: usize = 0; done < length; done += 16) {
    const different = differences(a + done, b + done);
    if (!different) continue;
    const at = done + ctz(different);
    return at < length ? (load<u8>(a + at) as i32) - (load<u8>(b + at) as i32) : 0;
  }
  return 0;
}
