// Keeps output inside memory. Output either has a buffer with a fixed end, or is the last thing in memory and can grow.

/** A copy of whole vectors can write this far past the end of its data. */
const OVERRUN_BYTES: usize = 256;
const PAGE_BITS = 16;
const SPARE_PAGES = 16;

/** Output may reach this address without another check. */
export let safeEnd: usize = 0;
let canGrow = true;

/** `end` is the end of the output's buffer, or 0 for output that can grow. */
export function useCapacity(end: usize): void {
  canGrow = end === 0;
  safeEnd = end ? end - OVERRUN_BYTES : 0;
}

/** Makes sure that output can reach `end`. Returns false if that is beyond a fixed buffer. */
export function reserve(end: usize): bool {
  if (end <= safeEnd) return true;
  if (!canGrow) return false;
  const missing = (((end + OVERRUN_BYTES) >> PAGE_BITS) as i32) + 1 - memory.size();
  if (missing > 0 && memory.grow(missing + SPARE_PAGES) < 0) unreachable();
  safeEnd = ((memory.size() as usize) << PAGE_BITS) - OVERRUN_BYTES;
  return true;
}
