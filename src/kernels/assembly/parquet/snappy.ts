import { copy } from '../bytes';

const LITERAL: usize = 0;
const NEAR_COPY: usize = 1;
const COPY: usize = 2;
/** A literal's length is in its tag up to here; above, the tag counts the bytes that hold it. */
const LONGEST_TAGGED: usize = 60;

/** Unpacks a Snappy block. False unless it is sound and fills the output exactly. */
export function unsnap(start: usize, end: usize, outStart: usize, outEnd: usize): bool {
  let at = start;
  let out = outStart;
  // The block opens with its unpacked length, which the page's header gave already.
  while (at < end && load<u8>(at) & 0x80) at++;
  at++;

  while (at < end) {
    const tag = load<u8>(at++) as usize;
    let length = (tag >> 2) + 1;
    if ((tag & 3) === LITERAL) {
      if (length > LONGEST_TAGGED) {
        const lengthBytes = length - LONGEST_TAGGED;
        length = ((load<u32>(at) & (u32.MAX_VALUE >> (32 - ((lengthBytes as u32) << 3)))) as usize) + 1;
        at += lengthBytes;
        if (at > end) return false;
      }
      if (length > end - at || length > outEnd - out) return false;
      out = copy(out, at, length);
      at += length;
      continue;
    }

    const isNear = (tag & 3) === NEAR_COPY;
    let distance = select<usize>(((tag >> 5) << 8) | load<u8>(at), load<u16>(at), isNear);
    length = select<usize>(((tag >> 2) & 7) + 4, length, isNear);
    if ((tag & 3) > COPY) {
      distance = load<u32>(at);
      at++;
    }
    at += tag & 3;
    if (distance - 1 >= out - outStart || length > outEnd - out) return false;
    // A copy from close behind overlaps itself, and means a repeating pattern.
    if (distance >= 16 || distance >= length) copy(out, out - distance, length);
    else for (let byte = out; byte < out + length; byte++) store<u8>(byte, load<u8>(byte - distance));
    out += length;
  }
  return at === end && out === outEnd;
}
