// Replaces each line feed, which compact JSON never holds, by a lead: a row's number in some punctuation.
import { copy64, filled, find, firstBits, LF, ZERO } from '../bytes';
import { writeUnsigned } from './digits';

const LEAD = memory.data(48, 16);
/** Sixteen bytes from somewhere in the first half are zeros with a 1 in the chosen place. */
const LONE_ONE = memory.data<u8>([
  0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
]);

let nextNumber: u64 = 0;

/** The number that the last `numberRows` would have used next. */
export function numberReached(): f64 {
  return nextNumber as f64;
}

/**
 * `before` and `after` are the two bytes of punctuation on each side of the number; the second of `after` may be 0
 * for none. A lead is one vector, which leaves twelve digits. Returns the end.
 */
export function numberRows(
  from: usize,
  length: usize,
  first: f64,
  before: u16,
  after: u16,
  start: usize,
): usize {
  const feeds = filled(LF);
  let number = first as u64;
  let lead = feeds;
  let step = feeds;
  let growth: usize = 0;
  // Only the last digit changes from one lead to the next, so a lead is spelled once in ten.
  let stepsLeft = 0;
  let shift = start - from;
  for (let at = from; at < from + length; at += 64) {
    copy64(at + shift, at);
    for (let left = find(at, feeds) & firstBits(from + length - at); left; left &= left - 1) {
      if (!stepsLeft) {
        store<u16>(LEAD, before);
        const digitsEnd = writeUnsigned(LEAD + 2, number);
        store<u16>(digitsEnd, after);
        lead = v128.load(LEAD);
        step = v128.load(LONE_ONE + 16 - (digitsEnd - 1 - LEAD));
        growth = digitsEnd - LEAD + usize(after > 0xff);
        stepsLeft = 10 - (load<u8>(digitsEnd - 1) - ZERO);
        number += stepsLeft;
      }
      const feed = at + (ctz(left) as usize);
      v128.store(feed + shift, lead);
      shift += growth;
      copy64(feed + 1 + shift, feed + 1);
      lead = i8x16.add(lead, step);
      stepsLeft--;
    }
  }
  nextNumber = number - stepsLeft;
  return from + length + shift;
}
