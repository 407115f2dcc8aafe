// Zstandard, as RFC 8878 has it, but for dictionaries, which neither Parquet nor Arrow can carry.
import { copy } from '../../bytes';
import { lowest } from './bits';
import { checksumOf } from './checksum';
import { BLOCK_BYTES, forgetCode, readLiterals } from './literals';
import { beginSequences, runSequences } from './sequences';

const FRAME_MAGIC: u32 = 0xfd2fb528;
/** With any last four bits. */
const SKIPPED_MAGIC: u32 = 0x184d2a50;

// Bits of a frame's descriptor.
const HAS_CHECKSUM: u32 = 4;
const RESERVED: u32 = 8;
const HAS_NO_WINDOW: u32 = 32;
/** The byte that stands for just under 2 GiB. */
const LARGEST_WINDOW: u8 = 0xa7;

const RAW_BLOCK: u32 = 0;
const RUN_BLOCK: u32 = 1;
const PACKED_BLOCK: u32 = 2;

let written: usize = 0;

/** Unpacks frames. False unless they are sound and fill the output exactly. */
export function decompressZstd(start: usize, end: usize, outStart: usize, outEnd: usize): bool {
  written = outStart;
  for (let at = start; at < end; ) {
    if (end - at < 8) return false;
    if (load<u32>(at) === FRAME_MAGIC) at = unpackFrame(at + 4, end, outEnd);
    else if ((load<u32>(at) & ~15) === SKIPPED_MAGIC && load<u32>(at, 4) <= end - at - 8)
      at += 8 + load<u32>(at, 4);
    else return false;
    if (!at) return false;
  }
  return written === outEnd;
}

function wholeAt(at: usize, bytes: u32): u64 {
  return bytes ? load<u64>(at) & (u64.MAX_VALUE >> (64 - 8 * bytes)) : 0;
}

/** Returns its end, or 0. */
function unpackFrame(start: usize, end: usize, outEnd: usize): usize {
  const descriptor = load<u8>(start) as u32;
  const dictionaryAt = start + (descriptor & HAS_NO_WINDOW ? 1 : 2);
  const dictionaryBytes = (1 << (descriptor & 3)) >> 1;
  const sizeAt = dictionaryAt + dictionaryBytes;
  const sizeBytes = descriptor >> 6 || descriptor & HAS_NO_WINDOW ? 1 << (descriptor >> 6) : 0;
  if (descriptor & RESERVED || wholeAt(dictionaryAt, dictionaryBytes)) return 0;
  if (!(descriptor & HAS_NO_WINDOW) && load<u8>(start, 1) > LARGEST_WINDOW) return 0;

  const outStart = written;
  forgetCode();
  beginSequences(outStart);
  const after = unpackBlocks(sizeAt + sizeBytes, end, outEnd);
  // Two bytes count from where one would stop.
  const size = wholeAt(sizeAt, sizeBytes) + (sizeBytes === 2 ? 256 : 0);
  if (!after || (sizeBytes && size !== ((written - outStart) as u64))) return 0;
  if (!(descriptor & HAS_CHECKSUM)) return after;
  return after + 4 <= end && load<u32>(after) === checksumOf(outStart, written) ? after + 4 : 0;
}

function unpackBlocks(start: usize, end: usize, outEnd: usize): usize {
  let at = start;
  for (let isLast = false; !isLast; ) {
    const header = lowest(load<u32>(at), 24);
    const kind = (header >> 1) & 3;
    const size = (header >> 3) as usize;
    const body = at + 3;
    isLast = (header & 1) !== 0;
    at = body + (kind === RUN_BLOCK ? 1 : size);
    if (at > end || size > BLOCK_BYTES || kind > PACKED_BLOCK) return 0;
    if (kind === PACKED_BLOCK) {
      const sequences = readLiterals(body, at);
      written = sequences ? runSequences(sequences, at, written, outEnd) : 0;
      if (!written) return 0;
      continue;
    }
    if (size > outEnd - written) return 0;
    if (kind === RAW_BLOCK) copy(written, body, size);
    else memory.fill(written, load<u8>(body), size);
    written += size;
  }
  return at;
}
