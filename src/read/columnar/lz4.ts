// LZ4, the default of Feather files. Node has no decoder for it. Each function must fill its target exactly.
import { asBuffer } from '../../frame/column.js';
import { copyBytes } from '../../wasm/copy.js';
import { check } from './damage.js';

/** A byte of input adds at most 255 bytes to a match. */
export const MAX_LZ4_RATIO = 255;

const INVALID = 'the LZ4 data is not valid';
const FRAME_MAGIC = 0x184d2204;
const SHORTEST_FRAME_BYTES = 11;
const HAS_BLOCK_CHECKSUMS = 0x10;
const HAS_CONTENT_SIZE = 0x08;
const IS_UNCOMPRESSED = 0x80000000;
const SHORTEST_MATCH = 4;
/** A length with this value goes on in further bytes, until one of them is below 255. */
const LONG_LENGTH = 15;

/** Decompresses a block to `target` from `start` on, and returns where its output ends. */
function decompressBlock(block: Uint8Array, target: Uint8Array, start: number): number {
  let at = 0;
  let out = start;
  while (at < block.length) {
    const token = block[at++];
    let literals = token >> 4;
    for (let more = literals === LONG_LENGTH; more; more = block[at++] === 255) literals += block[at];
    check(at + literals <= block.length && out + literals <= target.length, INVALID);
    for (const end = at + literals; at < end; ) target[out++] = block[at++];
    if (at === block.length) break;

    const distance = block[at] | (block[at + 1] << 8);
    at += 2;
    let length = token & LONG_LENGTH;
    for (let more = length === LONG_LENGTH; more; more = block[at++] === 255) length += block[at];
    const end = out + length + SHORTEST_MATCH;
    check(at <= block.length && distance > 0 && distance <= out && end <= target.length, INVALID);
    for (; out < end; out++) target[out] = target[out - distance];
  }
  return out;
}

export function decompressLz4Block(block: Uint8Array, target: Uint8Array): void {
  check(decompressBlock(block, target, 0) === target.length, INVALID);
}

export function decompressLz4Frame(frame: Uint8Array, target: Uint8Array): void {
  const input = asBuffer(frame);
  check(input.length >= SHORTEST_FRAME_BYTES && input.readUInt32LE() === FRAME_MAGIC, INVALID);
  const flags = input[4];
  let at = flags & HAS_CONTENT_SIZE ? 15 : 7;
  let out = 0;
  for (;;) {
    check(at + 4 <= input.length, INVALID);
    const header = input.readUInt32LE(at);
    if (header === 0) break;
    const size = header % IS_UNCOMPRESSED;
    const block = frame.subarray(at + 4, at + 4 + size);
    if (header < IS_UNCOMPRESSED) out = decompressBlock(block, target, out);
    else {
      check(out + size <= target.length, INVALID);
      out += copyBytes(block, target, out);
    }
    at += 4 + size + (flags & HAS_BLOCK_CHECKSUMS ? 4 : 0);
  }
  check(out === target.length, INVALID);
}

/**
 * Parquet's older LZ4 codec. Hadoop puts two big-endian sizes before each block, decompressed and compressed, but
 * other writers have stored a bare block or a frame under the same name.
 */
export function decompressHadoopLz4(compressed: Uint8Array, target: Uint8Array): void {
  const input = asBuffer(compressed);
  const blocks: [block: Uint8Array, target: Uint8Array][] = [];
  let [at, out] = [0, 0];
  while (at + 8 <= input.length) {
    const [size, compressedSize] = [input.readUInt32BE(at), input.readUInt32BE(at + 4)];
    blocks.push([compressed.subarray(at + 8, at + 8 + compressedSize), target.subarray(out, out + size)]);
    at += 8 + compressedSize;
    out += size;
  }
  if (at === input.length && out === target.length) for (const block of blocks) decompressLz4Block(...block);
  else if (input.length > 4 && input.readUInt32LE() === FRAME_MAGIC) decompressLz4Frame(compressed, target);
  else decompressLz4Block(compressed, target);
}
