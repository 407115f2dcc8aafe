// The shortest decimal that reads back as the same float. A float is `significand` times two to the `exponent`, and
// the result is some digits times ten to the `tens`.
import { Power } from '../../cells-codes';
import { multiplyHigh } from './digits';

const POWERS = memory.data((Power.Max - Power.Min + 1) * 16, 16);
const LOW_HALF: u64 = 0xffffffff;

// Logarithms as fixed-point multipliers: log10(2) and log10(4/3) times 2^22, log2(10) times 2^19.
const LOG10_OF_2 = 1262611;
const LOG10_OF_FOUR_THIRDS = 524031;
const LOG2_OF_10 = 1741647;

/** The caller fills it with the top 128 bits of each power of ten, rounded up, the low word first. */
export function powersOfTen(): usize {
  return POWERS;
}

/**
 * The power of ten in whose units the gap between neighbouring floats is from one to ten. The rounding interval is
 * asymmetric for a float that is a power of two.
 */
export function decimalExponent(exponent: i32, isAsymmetric: bool): i32 {
  return (exponent * LOG10_OF_2 - (isAsymmetric ? LOG10_OF_FOUR_THIRDS : 0)) >> 22;
}

function inversePower(tens: i32): usize {
  return POWERS + ((-tens - Power.Min) << 4);
}

/** The shift of the significand that puts the binary point of its product with `inversePower` after the top 64 bits. */
function shiftFor(exponent: i32, tens: i32): i32 {
  return exponent + ((-tens * LOG2_OF_10) >> 19) + 1;
}

/** A fraction has 32 bits and this many more, which also keeps the shift from being negative. */
const EXTRA_BITS = 6;
const ONE: u64 = 1 << (32 + EXTRA_BITS);
/** An upper bound, with a wide margin, on the partial products that `approximateDigits` leaves out. */
const MAX_ERROR: u64 = 128;

function isNear(a: u64, b: u64): i32 {
  return i32(a - b + MAX_ERROR < 2 * MAX_ERROR);
}

/**
 * A fast path that needs only five 32-bit products. It scales the float so that the gap to its neighbours is below
 * one. If a whole number lies within half a gap, that is the shortest decimal; otherwise the shortest has one more digit.
 * Returns 0 in the rare case that the product is not precise enough to decide.
 */
export function approximateDigits(significand: u64, exponent: i32, tens: i32): u64 {
  const power = inversePower(tens + 1);
  const shift = shiftFor(exponent, tens + 1) + EXTRA_BITS;
  const high = (significand << shift) >> 32;
  const low = (significand << shift) & LOW_HALF;
  const first = load<u32>(power, 12) as u64;
  const second = load<u32>(power, 8) as u64;
  const third = load<u32>(power, 4) as u64;
  const middle = ((low * first) & LOW_HALF) + high * second + ((high * third) >> 32) + ((low * second) >> 32);
  const top = high * first + ((low * first) >> 32) + (middle >> 32);
  const fraction = ((top << 32) | (middle & LOW_HALF)) & (ONE - 1);
  const halfGap = load<u64>(power, 8) >> (33 - shift);

  const tenths = fraction * 10 + ONE / 2;
  const isTie = isNear((tenths + ONE / 2) & (ONE - 1), ONE / 2);
  if (isNear(fraction, halfGap) | isNear(fraction + halfGap, ONE) | isTie) return 0;
  // A processor cannot predict which candidate wins, so `select` is faster than a branch.
  const unlessBelow = select<u64>(10, tenths >> (32 + EXTRA_BITS), fraction + halfGap > ONE);
  return (top >> EXTRA_BITS) * 10 + select<u64>(0, unlessBelow, fraction < halfGap);
}

/** The top 64 bits of the product, rounded to odd: the lowest bit is set if anything was cut off. */
function scale(power: usize, factor: u64): u64 {
  const high = load<u64>(power, 8);
  const carried = multiplyHigh(load<u64>(power), factor);
  const middle = high * factor + carried;
  return (multiplyHigh(high, factor) + u64(middle < carried)) | u64(middle > 1);
}

/**
 * Raffaello Giulietti's Schubfach method: scale the float and the two ends of its rounding interval by one power of
 * ten, then pick among four candidates.
 */
export function exactDigits(significand: u64, exponent: i32, tens: i32, isAsymmetric: bool): u64 {
  const power = inversePower(tens);
  const shift = shiftFor(exponent, tens);
  // These count quarters of a unit. A tie reads back as the even neighbour, so an odd float excludes both ends.
  const odd = significand & 1;
  const exact = scale(power, (4 * significand) << shift);
  const lowest = scale(power, (4 * significand - 2 + u64(isAsymmetric)) << shift) + odd;
  const highest = scale(power, (4 * significand + 2) << shift) - odd;

  const below = exact >> 2;
  const coarse = below / 10;
  const coarseAboveFits = 40 * coarse + 40 <= highest;
  if (coarse > 0 && lowest <= 40 * coarse !== coarseAboveFits) return 10 * (coarse + u64(coarseAboveFits));
  const aboveFits = 4 * below + 4 <= highest;
  const aboveIsNearer = exact + (below & 1) > 4 * below + 2;
  return below + u64(lowest <= 4 * below !== aboveFits ? aboveFits : aboveIsNearer);
}
