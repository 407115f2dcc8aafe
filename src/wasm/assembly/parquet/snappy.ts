import { copy } from '../bytes';
import { copyEarlier } from './copy-earlier';

const LITERAL: usize = 0;
const NEAR_COPY: usize = 1;
const COPY: usize = 2;
/** A literal's length is in its tag up to here; above, the tag counts the bytes that hold it. */
const LONGEST_TAGGED: usize = 60;
/** What `unsnapShort` moves for each element, whatever its length. */
const SHORT: usize = 32;

/** For each tag, two bytes for its length and two for the bits of the distance that it holds. */
const TAGS = memory.data(256 * 4, 4);
for (let tag: usize = 0; tag < 256; tag++) {
  const kind = tag & 3;
  const length: usize = kind === NEAR_COPY ? ((tag >> 2) & 7) + 4 : (tag >> 2) + 1;
  // A far copy is marked as too long for the short way.
  store<u8>(TAGS + 4 * tag, kind > COPY ? 0xff : length);
  store<u16>(TAGS + 4 * tag, kind === NEAR_COPY ? (tag >> 5) << 8 : 0, 2);
}

let written: usize = 0;

/**
 * Unpacks elements until one is long, overlaps itself or is unsound, or an end is near. Literals and copies come in
 * no order, so both are a move from a selected address, with no branch between them. Returns the next tag's address.
 */
function unsnapShort(start: usize, lastTag: usize, outStart: usize, lastOut: usize): usize {
  let at = start;
  let out = written;
  while (at < lastTag) {
    if (out >= lastOut) break;
    const tag = load<u8>(at) as usize;
    const length = load<u8>(TAGS + 4 * tag) as usize;
    if (length > SHORT) break;
    const kind = tag & 3;
    const distance = ((load<u16>(at, 1) as usize) & ((1 << (8 * kind)) - 1)) | load<u16>(TAGS + 4 * tag, 2);
    // A literal's distance is 0, and it passes as if that were its length.
    if (select<usize>(distance, length, kind) < length) break;
    if (distance > out - outStart) break;
    const from = select<usize>(out - distance, at + 1, kind);
    const back = v128.load(from, 16);
    v128.store(out, v128.load(from));
    v128.store(out, back, 16);
    out += length;
    at += select<usize>(kind + 1, (tag >> 2) + 2, kind);
  }
  written = out;
  return at;
}

/** Unpacks a Snappy block. False unless it is sound and fills the output exactly. */
export function unsnap(start: usize, end: usize, outStart: usize, outEnd: usize): bool {
  let at = start;
  written = outStart;
  // The block opens with its unpacked length, which the page's header gave already.
  while (at < end && load<u8>(at) & 0x80) at++;
  at++;

  while (at < end) {
    at = unsnapShort(at, end - SHORT - 1, outStart, outEnd - SHORT);
    const out = written;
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
      written = copy(out, at, length);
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
    written = copyEarlier(out, distance, length);
  }
  return at === end && written === outEnd;
}
