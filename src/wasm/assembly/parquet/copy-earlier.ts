import { copy } from '../bytes';

/** For each distance below sixteen, the lanes that repeat that many bytes, and how far whole repeats reach. */
const PATTERNS = memory.data(16 * 16, 16);
const REACHES = memory.data(16);
for (let distance = 1; distance < 16; distance++) {
  for (let lane = 0; lane < 16; lane++) store<u8>(PATTERNS + 16 * distance + lane, lane % distance);
  store<u8>(REACHES + distance, 16 - (16 % distance));
}

/** Goes on with the output from `distance` behind. A copy that overlaps itself means a repeating pattern. */
export function copyEarlier(out: usize, distance: usize, length: usize): usize {
  if (distance >= 16) return copy(out, out - distance, length);
  const pattern = i8x16.swizzle(v128.load(out - distance), v128.load(PATTERNS + (distance << 4)));
  for (let done: usize = 0; done < length; done += load<u8>(REACHES + distance))
    v128.store(out + done, pattern);
  return out + length;
}
