import { intAt } from './bytes';

let lastEnd = 0;

/** Returns the lowest start among the ranges that are not empty. `greatestEnd` then returns the highest end. */
export function leastStart(starts: usize, ends: usize, count: i32): i32 {
  let least = i32.MAX_VALUE;
  let greatest = 0;
  for (let row = 0; row < count; row++) {
    const start = intAt(starts, row);
    const end = intAt(ends, row);
    if (start < least && end > start) least = start;
    greatest = max(greatest, end);
  }
  lastEnd = greatest;
  return min(least, greatest);
}

export function greatestEnd(): i32 {
  return lastEnd;
}

/** Subtracts `first` from the ranges. An empty range that lies before `first` becomes 0 to 0. */
export function rebase(starts: usize, ends: usize, count: i32, first: i32): void {
  const shift = i32x4.splat(first);
  for (let at: usize = 0; at < (count as usize) << 2; at += 16) {
    v128.store(starts + at, i32x4.sub(i32x4.max_s(v128.load(starts + at), shift), shift));
    v128.store(ends + at, i32x4.sub(i32x4.max_s(v128.load(ends + at), shift), shift));
  }
}
