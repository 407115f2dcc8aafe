import { copy } from '../bytes';

/** The low two bits of an element's tag give its kind. For a copy, kinds 1, 2 and 3 have 1, 2 and 4 bytes of distance. */
const KIND_MASK: usize = 3;
const LITERAL: usize = 0;
const NEAR_COPY: usize = 1;
const COPY: usize = 2;
/** A literal up to this long has its length in the tag. Otherwise the tag says how many bytes hold the length. */
const LONGEST_TAGGED: usize = 60;
/** The fast loop moves this many bytes for each element, whatever its length. */
const SHORT: usize = 32;

/** For each tag, two bytes with its length and two with the high bits of its distance. */
const TAGS = memory.data(256 * 4, 4);
for (let tag: usize = 0; tag < 256; tag++) {
  const kind = tag & KIND_MASK;
  const length: usize = kind === NEAR_COPY ? ((tag >> 2) & 7) + 4 : (tag >> 2) + 1;
  // A copy with four bytes of distance is marked as too long for the fast loop.
  store<u8>(TAGS + 4 * tag, kind > COPY ? 0xff : length);
  store<u16>(TAGS + 4 * tag, kind === NEAR_COPY ? (tag >> 5) << 8 : 0, 2);
}

/** For each distance below sixteen, the swizzle that fills a vector by repeating that many bytes. */
const PATTERNS = memory.data(16 * 16, 16);
/** For each such distance, the bytes in a vector that whole repeats take. */
const PATTERN_BYTES = memory.data(16);
for (let distance = 1; distance < 16; distance++) {
  for (let lane = 0; lane < 16; lane++) store<u8>(PATTERNS + 16 * distance + lane, lane % distance);
  store<u8>(PATTERN_BYTES + distance, 16 - (16 % distance));
}

/** Appends the bytes that start `distance` behind `out`. If the copy overlaps itself, those bytes repeat. */
function copyEarlier(out: usize, distance: usize, length: usize): usize {
  if (distance >= 16) return copy(out, out - distance, length);
  const pattern = i8x16.swizzle(v128.load(out - distance), v128.load(PATTERNS + (distance << 4)));
  for (let done: usize = 0; done < length; done += load<u8>(PATTERN_BYTES + distance))
    v128.store(out + done, pattern);
  return out + length;
}

/** The end of the output so far. */
let written: usize = 0;

/**
 * The fast loop. It stops near either end, and at an element that is long, overlaps itself or is invalid. Literals and
 * copies alternate unpredictably, so it selects the address to move from instead of branching. Returns the address of
 * the next tag.
 */
function decompressShortElements(start: usize, lastTag: usize, outStart: usize, lastOut: usize): usize {
  let at = start;
  let out = written;
  while (at < lastTag) {
    if (out >= lastOut) break;
    const tag = load<u8>(at) as usize;
    const length = load<u8>(TAGS + 4 * tag) as usize;
    if (length > SHORT) break;
    const kind = tag & KIND_MASK;
    const distance = ((load<u16>(at, 1) as usize) & ((1 << (8 * kind)) - 1)) | load<u16>(TAGS + 4 * tag, 2);
    // A literal has no distance, so its length stands in for one and passes this test.
    if (select<usize>(distance, length, kind) < length) break;
    if (distance > out - outStart) break;
    const from = select<usize>(out - distance, at + 1, kind);
    const secondHalf = v128.load(from, 16);
    v128.store(out, v128.load(from));
    v128.store(out, secondHalf, 16);
    out += length;
    at += select<usize>(kind + 1, (tag >> 2) + 2, kind);
  }
  written = out;
  return at;
}

/** Decompresses a Snappy block. Returns false unless it is valid and fills the output exactly. */
export function decompressSnappy(start: usize, end: usize, outStart: usize, outEnd: usize): bool {
  let at = start;
  written = outStart;
  // The block opens with its decompressed length, which the page's header gave already.
  while (at < end && load<u8>(at) & 0x80) at++;
  at++;

  while (at < end) {
    at = decompressShortElements(at, end - SHORT - 1, outStart, outEnd - SHORT);
    const out = written;
    const tag = load<u8>(at++) as usize;
    let length = (tag >> 2) + 1;
    if ((tag & KIND_MASK) === LITERAL) {
      if (length > LONGEST_TAGGED) {
        const lengthBytes = length - LONGEST_TAGGED;
        length = ((load<u32>(at) & (u32.MAX_VALUE >> (32 - ((lengthBytes as u32) << 3)))) as usize) + 1;
        at += lengthBytes;
        if (at > end) return false;
      }
      if (length > end - at || length > outEnd - out) return false;
      written = copy(out, at, length);
      at += length;
      continue;
    }

    const isNear = (tag & KIND_MASK) === NEAR_COPY;
    let distance = select<usize>(((tag >> 5) << 8) | load<u8>(at), load<u16>(at), isNear);
    length = select<usize>(((tag >> 2) & 7) + 4, length, isNear);
    if ((tag & KIND_MASK) > COPY) {
      distance = load<u32>(at);
      at++;
    }
    at += tag & KIND_MASK;
    if (distance - 1 >= out - outStart || length > outEnd - out) return false;
    written = copyEarlier(out, distance, length);
  }
  return at === end && written === outEnd;
}
