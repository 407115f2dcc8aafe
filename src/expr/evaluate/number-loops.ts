// Arithmetic on arrays of doubles. Doubles compute integers and unscaled decimals exactly up to 2^53. A result beyond
// that is NaN or out of range, and `checkedColumn` defers its row.
import type { FixedColumn } from '../../frame/column.js';
import { powerOfTen, safeRange } from '../../frame/exact.js';
import { type DataType, isExact } from '../../frame/types.js';
import { fixedColumn } from './vectors.js';

export type Operator = '+' | '-' | '*' | '/' | '%';
export type Rounding = 'half up' | 'toward zero' | 'floor' | 'ceil';

export function applied(operator: Operator, a: number, b: number): number {
  switch (operator) {
    case '+':
      return a + b;
    case '-':
      return a - b;
    case '*':
      return a * b;
    case '/':
      return a / b;
    case '%':
      return a % b;
  }
}

export function combined(operator: Operator, left: Float64Array, right: Float64Array): Float64Array {
  const results = new Float64Array(left.length);
  for (let row = 0; row < results.length; row++) results[row] = applied(operator, left[row], right[row]);
  return results;
}

/** The quotient of two safe integers, rounded to an integer. A divisor of zero gives NaN. */
function roundedQuotient(dividend: number, divisor: number, rounding: Rounding): number {
  const remainder = dividend % divisor;
  const truncated = (dividend - remainder) / divisor;
  const sign = Math.sign(remainder) * Math.sign(divisor);
  if (rounding === 'half up')
    return 2 * Math.abs(remainder) >= Math.abs(divisor) ? truncated + sign : truncated;
  if (rounding === 'floor') return truncated + Math.min(sign, 0);
  return rounding === 'ceil' ? truncated + Math.max(sign, 0) : truncated;
}

export function quotientsHalfUp(dividends: Float64Array, divisors: Float64Array): Float64Array {
  const results = new Float64Array(dividends.length);
  for (let row = 0; row < results.length; row++)
    results[row] = roundedQuotient(dividends[row], divisors[row], 'half up');
  return results;
}

/** Each count times ten to the `shift`. */
export function rescaled(counts: Float64Array, shift: number, rounding: Rounding = 'half up'): Float64Array {
  if (shift === 0) return counts;
  const factor = powerOfTen(Math.abs(shift));
  const results = new Float64Array(counts.length);
  for (let row = 0; row < results.length; row++) {
    const count = counts[row];
    const result = shift > 0 ? count * factor : roundedQuotient(count, factor, rounding);
    results[row] = Math.abs(shift > 0 ? result : count) <= Number.MAX_SAFE_INTEGER ? result : Number.NaN;
  }
  return results;
}

export function roundedToWhole(numbers: Float64Array, rounding: Exclude<Rounding, 'half up'>): Float64Array {
  const results = new Float64Array(numbers.length);
  for (let row = 0; row < results.length; row++) {
    const number = numbers[row];
    results[row] =
      rounding === 'floor'
        ? Math.floor(number)
        : rounding === 'ceil'
          ? Math.ceil(number)
          : Math.trunc(number);
  }
  return results;
}

/** The numbers as a column of `type`. It defers each row that is not finite, or that the type may not hold exactly. */
export function checkedColumn(type: DataType, numbers: Float64Array, deferred: number[]): FixedColumn {
  const isFloat = type.kind === 'float';
  const largest = isFloat ? Number.MAX_VALUE : Number.MAX_SAFE_INTEGER;
  const [least, most] = isExact(type) ? safeRange(type) : [-largest, largest];
  const values = new Float64Array(numbers.length);
  for (let row = 0; row < values.length; row++) {
    const number = numbers[row];
    // Adding zero turns -0 into 0, since only a float has both.
    if (number >= least && number <= most) values[row] = isFloat ? number : number + 0;
    else deferred.push(row);
  }
  return fixedColumn(type, isFloat && type.bits < 64 ? new Float32Array(values) : values);
}
