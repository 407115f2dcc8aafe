import type { TypeOf } from './types.js';

/** An exact integer: a number when that is safe and a bigint otherwise, so `===` and `<` both work. */
export type ExactInt = number | bigint;

/** A double holds any number of this many digits. */
export const SAFE_DIGITS = 15;
const LARGEST_SAFE = BigInt(Number.MAX_SAFE_INTEGER);

export function toExactInt(value: bigint): ExactInt {
  return value <= LARGEST_SAFE && value >= -LARGEST_SAFE ? Number(value) : value;
}

/** A number as `digits` times ten to the `exponent`, with no zero at the end of `digits`. */
export interface ExactNumber {
  readonly digits: bigint;
  readonly exponent: number;
}

/** Reads a number in JSON's spelling without rounding it. */
export function parseExact(text: string): ExactNumber {
  const [mantissa, power = '0'] = text.split(/e/i);
  const [whole, fraction = ''] = mantissa.split('.');
  const all = whole + fraction;
  let end = all.length;
  while (all[end - 1] === '0') end--;
  if (end === 0 || all[end - 1] === '-') return { digits: 0n, exponent: 0 };
  return { digits: BigInt(all.slice(0, end)), exponent: Number(power) - fraction.length + all.length - end };
}

/** Equal for every spelling of one number. */
export function numberIdentity(text: string): string {
  const { digits, exponent } = parseExact(text);
  return `${digits}e${exponent}`;
}

/** Beyond a double's range, and so beyond any count; it keeps `1e999999999` from filling memory. */
const LARGEST_SHIFT = 1000;

/** The number times ten to the `scale`, or undefined if that is not whole. */
export function unscaled(text: string, scale: number): ExactInt | undefined {
  const point = text.indexOf('.');
  if (
    (point < 0 ? text.length : point) + scale <= SAFE_DIGITS &&
    (point < 0 ? 0 : text.length - point - 1) <= scale &&
    !/e/i.test(text)
  ) {
    // The double is off by less than a quarter. Adding zero takes the sign from a negative zero.
    return Math.round(Number(text) * 10 ** scale) + 0;
  }
  const { digits, exponent } = parseExact(text);
  if (digits === 0n) return 0;
  const shift = exponent + scale;
  if (shift < 0 || shift > LARGEST_SHIFT + text.length) return undefined;
  return toExactInt(digits * 10n ** BigInt(shift));
}

/** The digits of an unscaled decimal, with its point put back. */
export function decimalText(value: ExactInt, scale: number): string {
  const sign = value < 0 ? '-' : '';
  const digits = String(value).slice(sign.length);
  if (scale <= 0) return digits === '0' ? digits : sign + digits + '0'.repeat(-scale);
  const padded = digits.padStart(scale + 1, '0');
  return `${sign}${padded.slice(0, -scale)}.${padded.slice(-scale)}`;
}

/** The quotient, rounded down, and the remainder, which is never negative. */
export function splitCount(count: ExactInt, divisor: number): [quotient: ExactInt, remainder: number] {
  if (typeof count === 'number') {
    const signed = count % divisor;
    const quotient = (count - signed) / divisor;
    return signed < 0 ? [quotient - 1, signed + divisor] : [quotient, Math.abs(signed)];
  }
  const big = BigInt(divisor);
  const remainder = ((count % big) + big) % big;
  return [toExactInt((count - remainder) / big), Number(remainder)];
}

/** A test of whether a count lies within an integer or decimal type. */
export function rangeTest(type: TypeOf<'integer' | 'decimal'>): (value: ExactInt) => boolean {
  const end =
    type.kind === 'decimal' ? 10n ** BigInt(type.precision) : 1n << BigInt(type.bits - Number(type.signed));
  const most = toExactInt(end - 1n);
  const least = type.kind === 'decimal' ? -most : type.signed ? toExactInt(-end) : 0;
  // Comparing a number with a bigint is slow, so safe values meet bounds that are numbers too.
  const [safeLeast, safeMost] = [Number(least), Number(most)];
  return (value) =>
    typeof value === 'number' ? value >= safeLeast && value <= safeMost : value >= least && value <= most;
}

/** The count times ten to the `shift`. Digits that fall off are rounded half away from zero. */
export function shifted(count: ExactInt, shift: number): ExactInt {
  if (shift === 0) return count;
  if (shift < 0) return dividedHalfUp(BigInt(count), 10n ** BigInt(-shift));
  const product = typeof count === 'number' && shift < 16 ? count * 10 ** shift : Number.NaN;
  return Number.isSafeInteger(product) ? product : toExactInt(BigInt(count) * 10n ** BigInt(shift));
}

export function dividedHalfUp(dividend: bigint, divisor: bigint): ExactInt {
  const size = (value: bigint): bigint => (value < 0n ? -value : value);
  const quotient = (2n * size(dividend) + size(divisor)) / (2n * size(divisor));
  return toExactInt(dividend < 0n === divisor < 0n ? quotient : -quotient);
}

/** Whether a double holds this number so that it prints with the same digits. */
export function survivesDouble(text: string): boolean {
  if (text.length <= SAFE_DIGITS && !/e/i.test(text)) return true;
  const value = Number(text);
  return Number.isFinite(value) && numberIdentity(text) === numberIdentity(String(value));
}
