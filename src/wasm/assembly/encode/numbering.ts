// Replaces each line feed, which compact JSON never holds, by a lead: a row's number in some punctuation.
import { copy, filled, find, firstBits, LF } from '../bytes';
import { writePositions } from '../positions';
import { PAIRS, writeUnsigned } from './digits';

const LEAD = memory.data(48, 16);

let nextNumber: u64 = 0;

/** The number that the last `numberRows` would have used next. */
export function numberReached(): f64 {
  return nextNumber as f64;
}

/** Lists the addresses of the line feeds, and then that of the end. Returns the last entry. */
function findFeeds(from: usize, length: usize, start: usize): usize {
  const feeds = filled(LF);
  let out = start;
  for (let at = from; at < from + length; at += 64) {
    const found = find(at, feeds) & firstBits(from + length - at);
    writePositions(out, found, at as i32);
    out += (popcnt(found) as usize) << 2;
  }
  store<u32>(out, from + length);
  return out;
}

/**
 * Writes `LEAD` and the value after each of some feeds. The two bytes that end `digitsEnd` into the lead come from
 * one pair after another.
 */
function writeRun(
  feeds: usize,
  feedsEnd: usize,
  pairs: usize,
  digitsEnd: usize,
  leadLength: usize,
  start: usize,
): usize {
  const lead = v128.load(LEAD);
  let out = start;
  for (let feed = feeds, pair = pairs; feed < feedsEnd; feed += 4, pair += 2) {
    const value = (load<u32>(feed) as usize) + 1;
    const length = (load<u32>(feed, 4) as usize) - value;
    v128.store(out, lead);
    store<u16>(out + digitsEnd - 2, load<u16>(pair));
    out += leadLength;
    v128.store(out, v128.load(value));
    v128.store(out, v128.load(value, 16), 16);
    if (length > 32) copy(out, value, length);
    out += length;
  }
  return out;
}

/**
 * `feeds` is room for an integer for each byte. `before` and `after` are the two bytes of punctuation on each side of
 * the number; the second of `after` may be 0 for none. A lead is one vector, which leaves twelve digits. Returns the end.
 */
export function numberRows(
  from: usize,
  length: usize,
  feeds: usize,
  first: f64,
  before: u16,
  after: u16,
  start: usize,
): usize {
  const feedsEnd = findFeeds(from, length, feeds);
  let out = copy(start, from, load<u32>(feeds) - from);
  nextNumber = first as u64;
  // Only the last two digits change within a hundred, so a lead is spelled once for each.
  for (let feed = feeds; feed < feedsEnd; ) {
    store<u16>(LEAD, before);
    const digitsEnd = writeUnsigned(LEAD + 2, nextNumber) - LEAD;
    store<u16>(LEAD + digitsEnd, after);
    const rest = (nextNumber % 100) as usize;
    const hasPair = nextNumber >= 10;
    const runEnd = min(feedsEnd, feed + 4 * (hasPair ? 100 - rest : 1));
    const pairs = hasPair ? PAIRS + 2 * rest : LEAD + 1;
    out = writeRun(feed, runEnd, pairs, digitsEnd, digitsEnd + 1 + usize(after > 0xff), out);
    nextNumber += (runEnd - feed) >> 2;
    feed = runEnd;
  }
  return out;
}
