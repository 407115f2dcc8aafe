import { asBuffer } from '../../frame/column.js';
import { withCapacity } from '../../frame/grow.js';

const MAGIC = 0x184d2204;
const HAS_BLOCK_CHECKSUMS = 0x10;
const HAS_CONTENT_SIZE = 0x08;
const IS_STORED = 0x80000000;
const SHORTEST_MATCH = 4;

/** Unpacks an LZ4 frame, which is what Feather files use by default. */
export function decompressLz4(frame: Uint8Array): Uint8Array {
  const input = asBuffer(frame);
  if (input.readUInt32LE(0) !== MAGIC) throw new Error('no LZ4 frame');
  const flags = input[4];
  let at = flags & HAS_CONTENT_SIZE ? 15 : 7;
  let out = new Uint8Array(4 * input.length);
  let used = 0;

  /** A length of 15 goes on in more bytes, until one is below 255. */
  const longer = (short: number): number => {
    let length = short;
    for (let more = short === 15; more; more = input[at++] === 255) length += input.readUInt8(at);
    return length;
  };
  const copyLiterals = (length: number): void => {
    if (at + length > input.length) throw new Error('an LZ4 block is cut short');
    out = withCapacity(out, used + length);
    for (const end = at + length; at < end; ) out[used++] = input[at++];
  };

  for (let header = input.readUInt32LE(at); header !== 0; header = input.readUInt32LE(at)) {
    at += 4;
    const end = at + (header % IS_STORED);
    if (header >= IS_STORED) copyLiterals(end - at);
    while (at < end) {
      const token = input.readUInt8(at++);
      copyLiterals(longer(token >> 4));
      if (at >= end) break;
      const distance = input.readUInt16LE(at);
      at += 2;
      const length = longer(token & 15) + SHORTEST_MATCH;
      if (distance === 0 || distance > used) throw new Error('an LZ4 match lies before the start');
      out = withCapacity(out, used + length);
      for (const last = used + length; used < last; used++) out[used] = out[used - distance];
    }
    if (flags & HAS_BLOCK_CHECKSUMS) at += 4;
  }
  return out.subarray(0, used);
}
