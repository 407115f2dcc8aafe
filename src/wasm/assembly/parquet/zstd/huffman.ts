// The prefix code of a block's literals.
import { intAt, setIntAt } from '../../bytes';
import { bitsFrom, firstPlace, highestBit, placeOf } from './bits';
import {
  baseOf,
  fillTable,
  firstState,
  logOf,
  nextState,
  readShares,
  stepBitsOf,
  TABLE_BYTES,
} from './states';

const LONGEST_CODE: u32 = 11;
/** This many codes fit in one load. */
const CODES_AT_ONCE: usize = 5;
/** From here on, the first byte of a description counts weights of four bits, and not packed bytes. */
const PLAIN_WEIGHTS: u32 = 128;
const MAX_WEIGHTS = 255;
const LARGEST_WEIGHT_LOG: u32 = 6;

// For each value of the next eleven bits.
const BYTES = memory.data(1 << LONGEST_CODE);
const LENGTHS = memory.data(1 << LONGEST_CODE);

/** For each byte, 0 if it does not occur, and one more for each bit by which its code is shorter. */
const WEIGHTS = memory.data(MAX_WEIGHTS + 2);
const WEIGHT_STATES = memory.data(TABLE_BYTES, 8);
const NO_EXTRA_BITS = memory.data(16);
/** For each weight, where its next code goes. */
const FREE = memory.data(4 * 16, 4);

/** Two states take turns until the stream runs out. Returns the count of weights, or 0. */
function unpackWeights(start: usize, end: usize): i32 {
  const stream = readShares(WEIGHT_STATES, start, end, LARGEST_WEIGHT_LOG, LONGEST_CODE + 1);
  let place = stream ? firstPlace(stream, end) : 0;
  if (!place) return 0;
  fillTable(WEIGHT_STATES, NO_EXTRA_BITS, LONGEST_CODE + 1, 0);
  place -= 2 * logOf(WEIGHT_STATES);
  if (place < placeOf(stream)) return 0;
  let state = firstState(WEIGHT_STATES, bitsFrom(place) >> logOf(WEIGHT_STATES));
  let other = firstState(WEIGHT_STATES, bitsFrom(place));
  for (let count = 0; count + 2 <= MAX_WEIGHTS; count++) {
    store<u8>(WEIGHTS + count, baseOf(state));
    store<u8>(WEIGHTS + count, baseOf(other), 1);
    place -= stepBitsOf(state);
    if (place < placeOf(stream)) return count + 2;
    const next = nextState(WEIGHT_STATES, state, bitsFrom(place));
    state = other;
    other = next;
  }
  return 0;
}

/** The last weight is not stored: it is the one that completes the code. */
function fillCodes(count: i32): bool {
  let total: u32 = 0;
  for (let byte = 0; byte < count; byte++) total += (1 << (load<u8>(WEIGHTS + byte) as u32)) >> 1;
  const longest = highestBit(total) + 1;
  const missing = (1 << longest) - total;
  if (total === 0 || longest > LONGEST_CODE || popcnt(missing) !== 1) return false;
  store<u8>(WEIGHTS + count, highestBit(missing) + 1);

  const leastSpan = 1 << (LONGEST_CODE - longest);
  memory.fill(FREE, 0, 4 * 16);
  for (let byte = 0; byte <= count; byte++) {
    const weight = load<u8>(WEIGHTS + byte) as i32;
    if (weight) setIntAt(FREE, weight + 1, intAt(FREE, weight + 1) + (leastSpan << (weight - 1)));
  }
  // The longest codes have a weight of 1.
  if (!intAt(FREE, 2)) return false;
  for (let weight = 1; weight < 16; weight++)
    setIntAt(FREE, weight, intAt(FREE, weight) + intAt(FREE, weight - 1));
  for (let byte = 0; byte <= count; byte++) {
    const weight = load<u8>(WEIGHTS + byte) as i32;
    if (!weight) continue;
    const first = intAt(FREE, weight);
    setIntAt(FREE, weight, first + (leastSpan << (weight - 1)));
    for (let code = first; code < intAt(FREE, weight); code++) {
      store<u8>(BYTES + code, byte);
      store<u8>(LENGTHS + code, longest + 1 - weight);
    }
  }
  return true;
}

/** Reads the description of a code. Returns its end, or 0. */
export function readCode(start: usize, end: usize): usize {
  const header = load<u8>(start) as u32;
  const isPlain = header >= PLAIN_WEIGHTS;
  let count = (header + 1 - PLAIN_WEIGHTS) as i32;
  const after = start + 1 + (isPlain ? (count + 1) >> 1 : header);
  if (after > end) return 0;
  if (isPlain) {
    for (let at = 0; at < count; at++)
      store<u8>(WEIGHTS + at, (load<u8>(start + 1 + (at >> 1)) >> (at & 1 ? 0 : 4)) & 15);
  } else count = unpackWeights(start + 1, after);
  return fillCodes(count) ? after : 0;
}

/** The bits below a place, at the top of a word. Its lowest set bit marks how far it has been shifted. */
function windowAt(place: u64): u64 {
  return (load<u64>((((place + 7) >> 3) as usize) - 8) | 1) << (-place & 7);
}

function placeAfter(place: u64, window: u64): u64 {
  return ((place + 7) & ~7) - ctz(window);
}

function decodeByte(window: u64, out: usize): u64 {
  const code = (window >> (64 - LONGEST_CODE)) as usize;
  store<u8>(out, load<u8>(BYTES + code));
  return window << load<u8>(LENGTHS + code);
}

function decodeFive(place: u64, out: usize): u64 {
  let window = decodeByte(windowAt(place), out);
  window = decodeByte(decodeByte(window, out + 1), out + 2);
  return placeAfter(place, decodeByte(decodeByte(window, out + 3), out + 4));
}

/** Decodes the rest of the stream that begins at `start`. False unless that takes all of it. */
function finishStream(from: u64, start: usize, out: usize, outEnd: usize): bool {
  let place = from;
  let at = out;
  for (; at + CODES_AT_ONCE <= outEnd; at += CODES_AT_ONCE) place = decodeFive(place, at);
  for (; at < outEnd; at++) place = placeAfter(place, decodeByte(windowAt(place), at));
  return place === placeOf(start);
}

export function decodeStream(start: usize, end: usize, out: usize, size: usize): bool {
  const place = firstPlace(start, end);
  return place !== 0 && finishStream(place, start, out, out + size);
}

/** Four streams, after the sizes of three. They take turns, so that the processor can work on several at once. */
export function decodeQuarters(start: usize, end: usize, out: usize, size: usize): bool {
  const startA = start + 6;
  const startB = startA + load<u16>(start);
  const startC = startB + load<u16>(start, 2);
  const startD = startC + load<u16>(start, 4);
  const quarter = (size + 3) >> 2;
  if (startD >= end || quarter * 3 > size) return false;
  let a = firstPlace(startA, startB);
  let b = firstPlace(startB, startC);
  let c = firstPlace(startC, startD);
  let d = firstPlace(startD, end);
  if (!a || !b || !c || !d) return false;
  let at = out;
  for (const last = out + size - 3 * quarter; at + CODES_AT_ONCE <= last; at += CODES_AT_ONCE) {
    a = decodeFive(a, at);
    b = decodeFive(b, at + quarter);
    c = decodeFive(c, at + 2 * quarter);
    d = decodeFive(d, at + 3 * quarter);
  }
  return (
    finishStream(a, startA, at, out + quarter) &&
    finishStream(b, startB, at + quarter, out + 2 * quarter) &&
    finishStream(c, startC, at + 2 * quarter, out + 3 * quarter) &&
    finishStream(d, startD, at + 3 * quarter, out + size)
  );
}
