import type { TypeOf } from './types.js';

/** An exact integer: a number when that is safe and a bigint otherwise, so `===` and `<` both work. */
export type ExactInt = number | bigint;

/** A double holds any number of this many digits. */
export const SAFE_DIGITS = 15;
const MAX_SAFE = BigInt(Number.MAX_SAFE_INTEGER);
/** A double holds the powers of ten up to 1e22 exactly. */
const POWERS_OF_TEN = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

const MINUS = 0x2d;
const POINT = 0x2e;
const ZERO = 0x30;

/** Ten to this power, or NaN if no double holds that exactly. */
export function powerOfTen(power: number): number {
  return POWERS_OF_TEN[power] ?? Number.NaN;
}

/**
 * Reads a number such as `-12.5` from bytes. It is NaN if it has an exponent, more than 15 characters, more than
 * `maxScale` digits after its point, or any other character. The digits and their power of ten are both exact
 * doubles, so one division rounds correctly.
 */
export function plainDouble(bytes: Uint8Array, start: number, end: number, maxScale = SAFE_DIGITS): number {
  const first = bytes[start] === MINUS ? start + 1 : start;
  if (first >= end || end - first > SAFE_DIGITS) return Number.NaN;
  let digits = 0;
  let scale = 0;
  for (let at = first; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit >= 0 && digit <= 9) digits = digits * 10 + digit;
    else if (bytes[at] === POINT && scale === 0 && at + 1 < end) scale = end - 1 - at;
    else return Number.NaN;
  }
  if (scale > maxScale) return Number.NaN;
  const size = scale === 0 ? digits : digits / POWERS_OF_TEN[scale];
  return first === start ? size : -size;
}

/** The same number times ten to the `scale`. It is NaN unless that is whole and has at most 15 digits. */
export function plainUnscaled(bytes: Uint8Array, start: number, end: number, scale: number): number {
  const number = plainDouble(bytes, start, end, scale);
  const count = scale === 0 ? number : Math.round(number * powerOfTen(scale));
  return Math.abs(count) < POWERS_OF_TEN[SAFE_DIGITS] ? count + 0 : Number.NaN;
}

export function toExactInt(value: bigint): ExactInt {
  return value <= MAX_SAFE && value >= -MAX_SAFE ? Number(value) : value;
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

/** A key that is the same for every spelling of one number. */
export function numberIdentity(text: string): string {
  const { digits, exponent } = parseExact(text);
  return `${digits}e${exponent}`;
}

/** No count has this many digits. The limit keeps `1e999999999` from filling memory. */
const MAX_SHIFT = 1000;

/** The number times ten to the `scale`, or undefined if that is not whole. */
export function unscaled(text: string, scale: number): ExactInt | undefined {
  const point = text.indexOf('.');
  if (
    (point < 0 ? text.length : point) + scale <= SAFE_DIGITS &&
    (point < 0 ? 0 : text.length - point - 1) <= scale &&
    !/e/i.test(text)
  ) {
    // With so few digits the product is off by less than a quarter, so rounding is exact. Adding zero turns -0 into 0.
    return Math.round(Number(text) * 10 ** scale) + 0;
  }
  const { digits, exponent } = parseExact(text);
  if (digits === 0n) return 0;
  const shift = exponent + scale;
  if (shift < 0 || shift > MAX_SHIFT + text.length) return undefined;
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

function rangeOf(type: TypeOf<'integer' | 'decimal'>): [least: ExactInt, most: ExactInt] {
  const end =
    type.kind === 'decimal' ? 10n ** BigInt(type.precision) : 1n << BigInt(type.bits - Number(type.signed));
  const most = toExactInt(end - 1n);
  return [type.kind === 'decimal' ? -most : type.signed ? toExactInt(-end) : 0, most];
}

/** The least and the greatest count of an integer or decimal type that are safe in a double. */
export function safeRange(type: TypeOf<'integer' | 'decimal'>): [least: number, most: number] {
  const [least, most] = rangeOf(type).map(Number);
  return [Math.max(least, Number.MIN_SAFE_INTEGER), Math.min(most, Number.MAX_SAFE_INTEGER)];
}

/** A test of whether a count lies within an integer or decimal type. */
export function rangeTest(type: TypeOf<'integer' | 'decimal'>): (value: ExactInt) => boolean {
  const [least, most] = rangeOf(type);
  // Comparing a number with a bigint is slow, so a number is compared with bounds that are numbers.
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
