// XXH64 with a seed of 0, whose low half may close a frame.

const PRIME_1: u64 = 0x9e3779b185ebca87;
const PRIME_2: u64 = 0xc2b2ae3d27d4eb4f;
const PRIME_3: u64 = 0x165667b19e3779f9;
const PRIME_4: u64 = 0x85ebca77c2b2ae63;
const PRIME_5: u64 = 0x27d4eb2f165667c5;
const STRIPE_BYTES: usize = 32;

function mixed(lane: u64, word: u64): u64 {
  return rotl(lane + word * PRIME_2, 31) * PRIME_1;
}

function merged(hash: u64, lane: u64): u64 {
  return (hash ^ mixed(0, lane)) * PRIME_1 + PRIME_4;
}

function hashOfStripes(start: usize, end: usize): u64 {
  let a = PRIME_1 + PRIME_2;
  let b = PRIME_2;
  let c: u64 = 0;
  let d = 0 - PRIME_1;
  for (let at = start; at < end; at += STRIPE_BYTES) {
    a = mixed(a, load<u64>(at));
    b = mixed(b, load<u64>(at, 8));
    c = mixed(c, load<u64>(at, 16));
    d = mixed(d, load<u64>(at, 24));
  }
  return merged(merged(merged(merged(rotl(a, 1) + rotl(b, 7) + rotl(c, 12) + rotl(d, 18), a), b), c), d);
}

export function checksumOf(start: usize, end: usize): u32 {
  let at = end - ((end - start) % STRIPE_BYTES);
  let hash = (at > start ? hashOfStripes(start, at) : PRIME_5) + (end - start);
  for (; at + 8 <= end; at += 8) hash = rotl(hash ^ mixed(0, load<u64>(at)), 27) * PRIME_1 + PRIME_4;
  for (; at + 4 <= end; at += 4) hash = rotl(hash ^ (PRIME_1 * load<u32>(at)), 23) * PRIME_2 + PRIME_3;
  for (; at < end; at++) hash = rotl(hash ^ (PRIME_5 * load<u8>(at)), 11) * PRIME_1;
  hash = (hash ^ (hash >> 33)) * PRIME_2;
  hash = (hash ^ (hash >> 29)) * PRIME_3;
  return (hash ^ (hash >> 32)) as u32;
}
