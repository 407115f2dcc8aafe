// Skips the values that most cells hold, with no loop and no call: short strings without escapes, numbers
// without exponents, and `true`, `false` and `null`. Anything else is left to `skipValue`.
import { Kind } from '../../json-codes';
import {
  jsonSpecials,
  LETTER_E,
  MINUS,
  nonDigits,
  POINT,
  QUOTE,
  WORD_FALS,
  WORD_NULL,
  WORD_TRUE,
  ZERO,
} from '../bytes';

export const NOT_PLAIN = Kind.Any;

/** Combines a value's end with its `Kind` in the upper half, so that one result in a register carries both. */
function found(end: usize, kind: Kind): u64 {
  return (end as u64) | ((kind as u64) << 32);
}

/** Returns the value's end and kind. The caller must check that a comma or a closing bracket follows. */
export function skipPlainValue(start: usize): u64 {
  const head = load<u8>(start);
  if (head === QUOTE) {
    // Two vectors give one mask of 32 bytes, whose lowest bit marks the first quote, backslash or control character.
    const end =
      start + 1 + ctz(jsonSpecials(v128.load(start, 1)) | (jsonSpecials(v128.load(start, 17)) << 16));
    return found(end + 1, select(Kind.String, NOT_PLAIN, load<u8>(end) === QUOTE));
  }
  if (head >= LETTER_E) {
    const word = load<u32>(start);
    if (word === WORD_NULL) return found(start + 4, Kind.Null);
    // `true` and `false` come in no predictable order, so they are told apart without a branch.
    const isFalse = i32(word === WORD_FALS) & i32(load<u8>(start, 4) === LETTER_E);
    return found(start + 4 + isFalse, select(Kind.Boolean, NOT_PLAIN, isFalse | i32(word === WORD_TRUE)));
  }
  // A minus is cleared from the mask rather than stepped over, so that the load does not depend on it.
  const sign = u32(head === MINUS);
  const others = nonDigits(v128.load(start)) & ~sign;
  const whole = ctz(others);
  // This refuses no digits (the subtraction wraps), a digit after a leading zero, and an empty mask (`ctz` gives 32).
  if (whole - sign - 1 >= select<u32>(1, 16, load<u8>(start + sign) === ZERO)) return found(start, NOT_PLAIN);
  if (load<u8>(start + whole) !== POINT) return found(start + whole, Kind.Whole);
  // Clearing the lowest bit removes the point, which leaves the first byte after the fraction.
  const length = ctz((others & (others - 1)) | (nonDigits(v128.load(start, 16)) << 16));
  return found(start + length, select(Kind.Fraction, NOT_PLAIN, length > whole + 1));
}
