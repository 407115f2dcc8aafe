// Zstandard's entropy streams are read from their end. A place in one is the address of a bit: all below it is
// unread. ParseMode on past the start is harmless, and a stream is sound only if its last place is its start.

const MASKS = memory.data(32 * 4, 4);
for (let count = 0; count < 32; count++) store<u32>(MASKS + 4 * count, (1 << count) - 1);

export function placeOf(address: usize): u64 {
  return (address as u64) << 3;
}

/** The place of the highest set bit, which closes a stream. 0 if there is none. */
export function firstPlace(start: usize, end: usize): u64 {
  if (start >= end || !load<u8>(end - 1)) return 0;
  return placeOf(end - 1) + highestBit(load<u8>(end - 1));
}

/** At least 57 bits from a place upward. */
export function bitsFrom(place: u64): u64 {
  return load<u64>((place >> 3) as usize) >> (place & 7);
}

export function lowest(bits: u64, count: u32): u32 {
  return (bits as u32) & load<u32>(MASKS + (count << 2));
}

export function highestBit(value: u32): u32 {
  return 31 - clz(value);
}
