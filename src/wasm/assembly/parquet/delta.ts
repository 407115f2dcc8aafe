// Parquet's delta encodings.
import { copy, intAt, setIntAt } from '../bytes';

/** The next byte to read. It passes the end of the input when a read fails. */
let position: usize = 0;

function readVarint(end: usize): u64 {
  let value: u64 = 0;
  for (let shift: u64 = 0; shift < 64 && position < end; shift += 7) {
    const byte = load<u8>(position++);
    value |= ((byte & 0x7f) as u64) << shift;
    if (byte < 0x80) return value;
  }
  position = end + 1;
  return 0;
}

function readZigzag(end: usize): u64 {
  const value = readVarint(end);
  return (value >> 1) ^ (0 - (value & 1));
}

/** Reads DELTA_BINARY_PACKED integers of 4 or 8 bytes. Returns the address after them, or 0 if they are invalid. */
export function readDeltas(start: usize, end: usize, width: i32, count: i32, out: usize): usize {
  return width === 4 ? readDeltasAs<u32>(start, end, count, out) : readDeltasAs<u64>(start, end, count, out);
}

/**
 * After a header with the first value come blocks. Each has its least delta, the bit width of each of its miniblocks,
 * and the miniblocks, which hold the deltas less that least one. Sums wrap around, as the format requires.
 */
function readDeltasAs<Value>(start: usize, end: usize, count: i32, out: usize): usize {
  position = start;
  const blockSize = readVarint(end);
  const miniblockCount = readVarint(end);
  const total = readVarint(end);
  let value = readZigzag(end);
  if (position > end || total !== (count as u64) || blockSize > (i32.MAX_VALUE as u64)) return 0;
  const miniblockSize = miniblockCount > 0 ? blockSize / miniblockCount : 0;
  if (miniblockSize === 0 || miniblockSize % 8 !== 0) return 0;
  store<Value>(out, value as Value);

  for (let done = 1; done < count; ) {
    const minDelta = readZigzag(end);
    if (position > end || miniblockCount > ((end - position) as u64)) return 0;
    const bitWidths = position;
    position += miniblockCount as usize;
    for (let miniblock: usize = 0; miniblock < (miniblockCount as usize) && done < count; miniblock++) {
      const bitWidth = load<u8>(bitWidths + miniblock) as u64;
      const length = min<u64>(miniblockSize, count - done);
      const bitsLeft = ((end - position) as u64) << 3;
      if (bitWidth > 64 || length * bitWidth > bitsLeft) return 0;
      value = addDeltas<Value>(
        position,
        bitWidth,
        length as usize,
        value,
        minDelta,
        out + done * sizeof<Value>(),
      );
      // The last miniblock is padded to its full size, though some writers leave the padding out at the page's end.
      position += (min(miniblockSize * bitWidth, bitsLeft) >> 3) as usize;
      done += length as i32;
    }
  }
  return position;
}

/** Stores the values of one miniblock, and returns the last. */
function addDeltas<Value>(
  start: usize,
  bitWidth: u64,
  length: usize,
  previous: u64,
  minDelta: u64,
  out: usize,
): u64 {
  const mask = bitWidth === 64 ? u64.MAX_VALUE : ((1 as u64) << bitWidth) - 1;
  let value = previous;
  for (let index: usize = 0, bit: u64 = 0; index < length; index++, bit += bitWidth) {
    const at = start + ((bit >> 3) as usize);
    const shift = bit & 7;
    let delta = load<u64>(at) >> shift;
    if (shift + bitWidth > 64) delta |= (load<u8>(at, 8) as u64) << (64 - shift);
    value += minDelta + (delta & mask);
    store<Value>(out + index * sizeof<Value>(), value as Value);
  }
  return value;
}

/** Turns the lengths of consecutive byte arrays into ranges. Returns false if they need more than `size` bytes. */
export function rangesOfLengths(lengths: usize, count: i32, size: u32, starts: usize, ends: usize): bool {
  let end: u32 = 0;
  for (let row = 0; row < count; row++) {
    const length = intAt(lengths, row) as u32;
    if (length > size - end) return false;
    setIntAt(starts, row, end);
    end += length;
    setIntAt(ends, row, end);
  }
  return true;
}

/** The bytes that `expandPrefixes` will write, or -1 if a prefix is longer than the value that it comes from. */
export function expandedSize(prefixLengths: usize, starts: usize, ends: usize, count: i32): f64 {
  let size: u64 = 0;
  let length: u32 = 0;
  for (let row = 0; row < count; row++) {
    const prefixLength = intAt(prefixLengths, row) as u32;
    if (prefixLength > length) return -1;
    length = prefixLength + intAt(ends, row) - intAt(starts, row);
    size += length;
  }
  return size as f64;
}

/** Writes each value as a prefix of the one before it and a suffix. The suffixes' ranges become those of the values. */
export function expandPrefixes(
  prefixLengths: usize,
  suffixes: usize,
  starts: usize,
  ends: usize,
  count: i32,
  out: usize,
): void {
  let previous = out;
  let at = out;
  for (let row = 0; row < count; row++) {
    const suffixStart = intAt(starts, row);
    const prefixEnd = copy(at, previous, intAt(prefixLengths, row));
    previous = at;
    at = copy(prefixEnd, suffixes + suffixStart, intAt(ends, row) - suffixStart);
    setIntAt(starts, row, (previous - out) as i32);
    setIntAt(ends, row, (at - out) as i32);
  }
}
