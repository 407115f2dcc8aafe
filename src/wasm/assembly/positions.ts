// Turns a mask into a list of offsets.

/** Writes `offset` plus the position of each of the lowest four set bits, even if there are fewer. Returns the other bits. */
function writeFour(out: usize, first: u64, offset: i32): u64 {
  const second = first & (first - 1);
  const third = second & (second - 1);
  const fourth = third & (third - 1);
  store<i32>(out, offset + (ctz(first) as i32));
  store<i32>(out, offset + (ctz(second) as i32), 4);
  store<i32>(out, offset + (ctz(third) as i32), 8);
  store<i32>(out, offset + (ctz(fourth) as i32), 12);
  return fourth & (fourth - 1);
}

/** Writes `offset` plus the position of each set bit. It writes up to eight entries too many, to avoid an unpredictable branch. */
export function writePositions(start: usize, mask: u64, offset: i32): void {
  let bits = writeFour(start + 16, writeFour(start, mask, offset), offset);
  for (let out = start + 32; bits; out += 16) bits = writeFour(out, bits, offset);
}

/** Like `writePositions`, but quicker for a mask that seldom has more than two bits set. Returns the end of the list. */
export function writeFewPositions(start: usize, mask: u64, offset: i32): usize {
  const second = mask & (mask - 1);
  store<i32>(start, offset + (ctz(mask) as i32));
  store<i32>(start, offset + (ctz(second) as i32), 4);
  if (second & (second - 1)) writePositions(start, mask, offset);
  return start + ((popcnt(mask) as usize) << 2);
}
