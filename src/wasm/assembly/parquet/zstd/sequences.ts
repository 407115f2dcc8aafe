// The second part of a block. Each sequence takes some literals, and then copies earlier output.
import { copy } from '../../bytes';
import { copyEarlier } from '../copy-earlier';
import { bitsFrom, firstPlace, lowest, placeOf } from './bits';
import { literalCount, literals } from './literals';
import { forgetTables, LITERAL_LENGTHS, MATCH_LENGTHS, OFFSETS, readTables } from './sequence-tables';
import { baseOf, extraBitsOf, firstState, logOf, nextState, stepBitsOf } from './states';

/** Offsets up to this name one of the latest distances. */
const REPEATS: u32 = 3;

let frameStart: usize = 0;
let latest: usize = 0;
let second: usize = 0;
let third: usize = 0;
let nextLiteral: usize = 0;

export function beginSequences(out: usize): void {
  forgetTables();
  frameStart = out;
  latest = 1;
  second = 4;
  third = 8;
}

/** Returns the end of the output, or 0. */
export function runSequences(start: usize, end: usize, outStart: usize, outEnd: usize): usize {
  let at = start + 1;
  let count = load<u8>(start) as u32;
  if (count === 0xff) {
    count = 0x7f00 + (load<u16>(at) as u32);
    at += 2;
  } else if (count >= 0x80) count = ((count - 0x80) << 8) + load<u8>(at++);

  let out = outStart;
  nextLiteral = literals;
  if (count > 0) {
    at = readTables(at, end);
    out = at ? runStream(at, end, count, out, outEnd) : 0;
  } else if (at !== end) return 0;
  const rest = literals + literalCount - nextLiteral;
  return out && rest <= outEnd - out ? copy(out, nextLiteral, rest) : 0;
}

/** Moves a distance to the front of the three latest. After no literals, the very latest would be pointless. */
function distanceOf(offset: u32, literalLength: usize): usize {
  let distance = (offset - REPEATS) as usize;
  if (offset <= REPEATS) {
    const rank = offset + u32(literalLength === 0);
    if (rank === 1) return latest;
    distance = rank === 2 ? second : rank === 3 ? third : latest - 1;
    if (rank === 2) second = third;
  }
  third = second;
  second = latest;
  latest = distance;
  return distance;
}

function runStream(start: usize, end: usize, count: u32, outStart: usize, outEnd: usize): usize {
  let place = firstPlace(start, end);
  if (!place) return 0;
  place -= logOf(LITERAL_LENGTHS);
  let literalState = firstState(LITERAL_LENGTHS, bitsFrom(place));
  place -= logOf(OFFSETS);
  let offsetState = firstState(OFFSETS, bitsFrom(place));
  place -= logOf(MATCH_LENGTHS);
  let matchState = firstState(MATCH_LENGTHS, bitsFrom(place));
  let out = outStart;
  let literal = literals;
  const literalsEnd = literal + literalCount;

  for (let left = count; ; ) {
    place -= extraBitsOf(offsetState);
    const offset = baseOf(offsetState) + lowest(bitsFrom(place), extraBitsOf(offsetState));
    let matchLength = baseOf(matchState) as usize;
    let literalLength = baseOf(literalState) as usize;
    const lengthBits = extraBitsOf(matchState) + extraBitsOf(literalState);
    if (lengthBits) {
      place -= lengthBits;
      literalLength += lowest(bitsFrom(place), extraBitsOf(literalState));
      matchLength += lowest(bitsFrom(place) >> extraBitsOf(literalState), extraBitsOf(matchState));
    }

    const distance = distanceOf(offset, literalLength);
    if (literalLength > literalsEnd - literal) return 0;
    if (literalLength + matchLength > outEnd - out) return 0;
    out = copy(out, literal, literalLength);
    literal += literalLength;
    if (distance - 1 >= out - frameStart) return 0;
    out = copyEarlier(out, distance, matchLength);
    if (--left === 0) break;

    place -= stepBitsOf(literalState) + stepBitsOf(matchState) + stepBitsOf(offsetState);
    const offsetBits = bitsFrom(place);
    const matchBits = offsetBits >> stepBitsOf(offsetState);
    literalState = nextState(LITERAL_LENGTHS, literalState, matchBits >> stepBitsOf(matchState));
    matchState = nextState(MATCH_LENGTHS, matchState, matchBits);
    offsetState = nextState(OFFSETS, offsetState, offsetBits);
  }
  nextLiteral = literal;
  return place === placeOf(start) ? out : 0;
}
