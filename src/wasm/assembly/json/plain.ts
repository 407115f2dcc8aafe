// Passes over the values that most cells hold, with no loop and no call: short strings without escapes, numbers
// without exponents, and the three words. Whatever it does not know is left to `skipValue`.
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

/** A value's end, with its `Kind` in the upper half, so that both stay in registers. */
function found(end: usize, kind: Kind): u64 {
  return (end as u64) | ((kind as u64) << 32);
}

/** Returns what `found` makes. The caller must see that a comma or a closing bracket follows. */
export function skipPlainValue(start: usize): u64 {
  const head = load<u8>(start);
  if (head === QUOTE) {
    const end =
      start + 1 + ctz(jsonSpecials(v128.load(start, 1)) | (jsonSpecials(v128.load(start, 17)) << 16));
    return found(end + 1, select(Kind.String, NOT_PLAIN, load<u8>(end) === QUOTE));
  }
  if (head >= LETTER_E) {
    const word = load<u32>(start);
    if (word === WORD_NULL) return found(start + 4, Kind.Null);
    // With no branch between them, since true and false come in no order.
    const isFalse = i32(word === WORD_FALS) & i32(load<u8>(start, 4) === LETTER_E);
    return found(start + 4 + isFalse, select(Kind.Boolean, NOT_PLAIN, isFalse | i32(word === WORD_TRUE)));
  }
  // The sign is taken out of the mask, and not stepped over, so that the load need not wait for it.
  const sign = u32(head === MINUS);
  const others = nonDigits(v128.load(start)) & ~sign;
  const whole = ctz(others);
  // A leading zero allows no second digit, and a mask with no bit set counts as 32 digits.
  if (whole - sign - 1 >= select<u32>(1, 16, load<u8>(start + sign) === ZERO)) return found(start, NOT_PLAIN);
  if (load<u8>(start + whole) !== POINT) return found(start + whole, Kind.Whole);
  const length = ctz((others & (others - 1)) | (nonDigits(v128.load(start, 16)) << 16));
  return found(start + length, select(Kind.Fraction, NOT_PLAIN, length > whole + 1));
}
