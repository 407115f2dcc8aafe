// The first part of a block: the bytes that are no copy of earlier ones.
import { lowest } from './bits';
import { decodeQuarters, decodeStream, readCode } from './huffman';

export const BLOCK_BYTES: usize = 128 * 1024;

const RAW: u32 = 0;
const RUN: u32 = 1;
const WITH_NEW_CODE: u32 = 2;

const UNPACKED = memory.data((BLOCK_BYTES as i32) + 32);

export let literals: usize = 0;
export let literalCount: usize = 0;
let hasCode = false;

export function forgetCode(): void {
  hasCode = false;
}

/** Returns where the block goes on, or 0. */
export function readLiterals(start: usize, end: usize): usize {
  const header = load<u64>(start);
  const kind = lowest(header, 2);
  const form = lowest(header >> 2, 2);
  if (kind > RUN) return readCoded(start, end, kind === WITH_NEW_CODE, form);
  const headerBytes = form & 1 ? 2 + (form >> 1) : 1;
  literalCount = lowest(header, 8 * headerBytes) >> (form & 1 ? 4 : 3);
  const body = start + headerBytes;
  const after = body + (kind === RAW ? literalCount : 1);
  if (literalCount > BLOCK_BYTES || after > end) return 0;
  literals = kind === RAW ? body : UNPACKED;
  if (kind === RUN) memory.fill(UNPACKED, load<u8>(body), literalCount);
  return after;
}

function readCoded(start: usize, end: usize, isCodeNew: bool, form: u32): usize {
  // Two sizes of 10, 14 or 18 bits follow the first four.
  const sizeBits = 6 + 4 * max<u32>(form, 1);
  const sizes = load<u64>(start) >> 4;
  let body = start + ((4 + 2 * sizeBits) >> 3);
  const after = body + lowest(sizes >> sizeBits, sizeBits);
  literals = UNPACKED;
  literalCount = lowest(sizes, sizeBits);
  if (literalCount > BLOCK_BYTES || after > end) return 0;
  if (isCodeNew) {
    body = readCode(body, after);
    hasCode = body !== 0;
  }
  if (!hasCode) return 0;
  const isSound = form
    ? decodeQuarters(body, after, UNPACKED, literalCount)
    : decodeStream(body, after, UNPACKED, literalCount);
  return isSound ? after : 0;
}
