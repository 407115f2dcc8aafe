// Reads numbers as doubles where that is simple and exact. Any other number gives NaN, for the caller to read.
import { Storage } from '../../cells-codes';
import { isDigit, MINUS, POINT, ZERO } from '../bytes';
import { countAt, floatAt, storage } from '../values';
import { cellLength, cellStart, isNull, valid } from './cells';

/** Integers of this many digits and powers of ten up to this one are exact doubles, so one division rounds correctly. */
const SAFE_DIGITS = 15;
const POWERS_OF_TEN = memory.data<f64>([
  1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
]);

function powerOfTen(exponent: i32): f64 {
  return load<f64>(POWERS_OF_TEN + 8 * exponent);
}

/** The number times ten to the `scale`. */
function parseShort(text: usize, end: usize, scale: i32): f64 {
  const negative = load<u8>(text) === MINUS;
  const first = text + usize(negative);
  if (end - first > (SAFE_DIGITS as usize)) return NaN;
  let digits: i64 = 0;
  let shift = scale;
  for (let at = first; at < end; at++) {
    const byte = load<u8>(at);
    if (isDigit(byte)) digits = digits * 10 + (byte - ZERO);
    else if (byte === POINT) shift -= (end - at - 1) as i32;
    else return NaN;
  }
  if (abs(shift) > SAFE_DIGITS) return NaN;
  const size = shift < 0 ? (digits as f64) / powerOfTen(-shift) : (digits as f64) * powerOfTen(shift);
  if (size > f64.MAX_SAFE_INTEGER) return NaN;
  return negative ? -size : size;
}

/** The current cells are JSON numbers. A null gives 0. */
export function parseDoubles(count: i32, scale: i32, out: usize): void {
  for (let row = 0; row < count; row++) {
    const text = cellStart(row);
    store<f64>(out + 8 * row, isNull(valid, row) ? 0 : parseShort(text, text + cellLength(row), scale));
  }
}

function safeCountAt(row: i32): f64 {
  const value = storage === Storage.Uint64 ? (countAt(row) as u64 as f64) : (countAt(row) as f64);
  return abs(value) > f64.MAX_SAFE_INTEGER ? NaN : value;
}

/** The same for the current values, which are floats or else counts. */
export function convertToDoubles(count: i32, validity: usize, areFloats: bool, out: usize): void {
  for (let row = 0; row < count; row++) {
    const isFloat = areFloats && storage >= Storage.Float32;
    store<f64>(out + 8 * row, isNull(validity, row) ? 0 : isFloat ? floatAt(row) : safeCountAt(row));
  }
}
