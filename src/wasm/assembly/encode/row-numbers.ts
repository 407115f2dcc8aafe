// Replaces each placeholder by a key prefix, which is a row's number with its punctuation, such as `,"12":`.
// The placeholder is a line feed, because compact JSON never holds one.
import { copy, filled, find, firstBits, LF } from '../bytes';
import { writePositions } from '../positions';
import { PAIRS, writeUnsigned } from './digits';

const KEY_PREFIX = memory.data(48, 16);

let nextNumber: u64 = 0;

/** The number that the last `numberRows` would have used next. */
export function nextRowNumber(): f64 {
  return nextNumber as f64;
}

/** Lists the address of each placeholder, and then that of the text's end. Returns the address of that last entry. */
function findPlaceholders(from: usize, length: usize, start: usize): usize {
  const placeholder = filled(LF);
  let out = start;
  for (let at = from; at < from + length; at += 64) {
    const found = find(at, placeholder) & firstBits(from + length - at);
    writePositions(out, found, at as i32);
    out += (popcnt(found) as usize) << 2;
  }
  store<u32>(out, from + length);
  return out;
}

/**
 * Writes `KEY_PREFIX` and the value that follows each placeholder in a part of the list. In each copy of the prefix,
 * the two bytes before `digitsEnd` are replaced by the next entry of `pairs`.
 */
function writeMembers(
  entries: usize,
  entriesEnd: usize,
  pairs: usize,
  digitsEnd: usize,
  prefixLength: usize,
  start: usize,
): usize {
  const prefix = v128.load(KEY_PREFIX);
  let out = start;
  for (let entry = entries, pair = pairs; entry < entriesEnd; entry += 4, pair += 2) {
    const value = (load<u32>(entry) as usize) + 1;
    const length = (load<u32>(entry, 4) as usize) - value;
    v128.store(out, prefix);
    store<u16>(out + digitsEnd - 2, load<u16>(pair));
    out += prefixLength;
    v128.store(out, v128.load(value));
    v128.store(out, v128.load(value, 16), 16);
    if (length > 32) copy(out, value, length);
    out += length;
  }
  return out;
}

/** `marks` is one byte, or two with the first in the low half. */
function writeMarks(out: usize, marks: u16): usize {
  store<u16>(out, marks);
  return out + 1 + usize(marks > 0xff);
}

/**
 * `scratch` has space for an integer for each byte of the text. `before` and `after` are the marks on each side of
 * the number. A key prefix must fit in one vector, which allows twelve digits. Returns the end of the output.
 */
export function numberRows(
  from: usize,
  length: usize,
  scratch: usize,
  first: f64,
  before: u16,
  after: u16,
  start: usize,
): usize {
  const entriesEnd = findPlaceholders(from, length, scratch);
  let out = copy(start, from, load<u32>(scratch) - from);
  nextNumber = first as u64;
  // Within each hundred only the last two digits change, so the prefix is spelled once for all of them.
  for (let entry = scratch; entry < entriesEnd; ) {
    const digitsEnd = writeUnsigned(writeMarks(KEY_PREFIX, before), nextNumber);
    const prefixLength = writeMarks(digitsEnd, after) - KEY_PREFIX;
    const rest = (nextNumber % 100) as usize;
    // A number of one digit is written by itself, with its own last two bytes as the pair.
    const hasPair = nextNumber >= 10;
    const runEnd = min(entriesEnd, entry + 4 * (hasPair ? 100 - rest : 1));
    const pairs = hasPair ? PAIRS + 2 * rest : digitsEnd - 2;
    out = writeMembers(entry, runEnd, pairs, digitsEnd - KEY_PREFIX, prefixLength, out);
    nextNumber += (runEnd - entry) >> 2;
    entry = runEnd;
  }
  return out;
}
