import { CastError } from '../../cast/cast-error.js';
import { dividedHalfUp, type ExactInt, rangeTest, shifted, toExactInt } from '../../frame/exact.js';
import { typeName } from '../../frame/type-names.js';
import {
  type DataType,
  DOUBLE,
  digitsOf,
  INT,
  isBeyondSpark,
  isExact,
  isNumeric,
  SPARK_PRECISION,
  type TypeOf,
} from '../../frame/types.js';
import { type Bound, constant, TypeMismatch } from './bound.js';
import { asNumber, cast, coerced } from './coerce.js';
import {
  applied,
  checkedColumn,
  combined,
  type Operator,
  quotientsHalfUp,
  rescaled,
} from './number-loops.js';
import { strict } from './strict.js';
import { numbersOf } from './vectors.js';

/** Spark keeps this many digits of a fraction, even where a result has too many digits in all. */
const MIN_KEPT_SCALE = 6;

const ON_BIGINTS: Record<Exclude<Operator, '/'>, (a: bigint, b: bigint) => bigint> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '%': (a, b) => a % b,
};

function exactly(operator: Exclude<Operator, '/'>, a: ExactInt, b: ExactInt): ExactInt {
  return toExactInt(ON_BIGINTS[operator](BigInt(a), BigInt(b)));
}

export function overflow(type: DataType): CastError {
  return new CastError(`the result overflows ${typeName(type)}; CAST an operand to a wider type`);
}

export function overflowCheck(type: TypeOf<'integer' | 'decimal'>): (value: ExactInt) => ExactInt {
  const inRange = rangeTest(type);
  return (value) => {
    if (inRange(value)) return value;
    throw overflow(type);
  };
}

interface Operation<Operand> {
  readonly perRow: (a: Operand, b: Operand) => ExactInt;
  /** By default, the operator is applied to the operands as they are. */
  readonly loop?: (a: Float64Array, b: Float64Array) => Float64Array;
  readonly canOverflow: boolean;
}

function binary<Operand extends ExactInt>(
  operator: Operator,
  type: DataType,
  [left, right]: readonly Bound[],
  { perRow, loop = (a, b) => combined(operator, a, b), canOverflow }: Operation<Operand>,
): Bound {
  if (operator !== '/' && operator !== '%') {
    return strict(type, [left, right], {
      loop: ([a, b], deferred) => checkedColumn(type, loop(numbersOf(a), numbersOf(b)), deferred),
      perRow,
      neverFails: !canOverflow,
    });
  }
  // Spark evaluates the divisor first, so a null divisor hides an error in the dividend.
  return strict(type, [right, left], {
    loop: ([b, a], deferred) => checkedColumn(type, loop(numbersOf(a), numbersOf(b)), deferred),
    perRow(b: Operand, a: Operand): ExactInt {
      if (b === 0) throw new CastError('division by zero');
      return perRow(a, b);
    },
    neverFails: !canOverflow && right.constant !== undefined && right.constant.value !== 0,
  });
}

export function arithmetic(operator: Operator, given: readonly Bound[]): Bound {
  const [left, right] = given.map((operand) =>
    operand.type.kind === 'mixed' ? cast(operand, DOUBLE) : operand,
  );
  const kinds = [left.type.kind, right.type.kind];
  if (kinds.some((kind) => kind === 'date' || kind === 'timestamp')) return onDates(operator, left, right);
  if (isExact(left.type) && isExact(right.type) && kinds.includes('decimal'))
    return onDecimals(operator, left, right);
  if (kinds.every((kind) => kind === 'null')) return constant(DOUBLE, null);

  const operands = coerced(`"${operator}"`, [left, right]);
  const { type } = operands[0];
  if (!isNumeric(type)) throw new TypeMismatch(`"${operator}"`, given);
  if (type.kind === 'decimal') return onDecimals(operator, operands[0], operands[1]);
  if (operator === '/') return onFloats(operator, DOUBLE, operands);
  if (type.kind === 'float') return onFloats(operator, type, operands);
  const checked = overflowCheck(type);
  return binary(operator, type, operands, {
    perRow: (a, b) => checked(exactly(operator, a, b)),
    canOverflow: operator !== '%',
  });
}

function onFloats(operator: Operator, type: TypeOf<'float'>, operands: readonly Bound[]): Bound {
  const floats = operands.map((operand) => cast(operand, type));
  // Only infinities and NaN are left for `perRow`, and they need no rounding to single precision.
  return binary(operator, type, floats, {
    perRow: (a: number, b: number) => applied(operator, a, b),
    canOverflow: false,
  });
}

function onDates(operator: Operator, left: Bound, right: Bound): Bound {
  const isDays = (operand: Bound): boolean => operand.type.kind === 'integer' || operand.type.kind === 'null';
  if (operator === '+' && isDays(left) && right.type.kind === 'date') return onDates(operator, right, left);
  if ((operator === '+' || operator === '-') && left.type.kind === 'date' && isDays(right)) {
    return strict(left.type, [left, cast(right, INT)], {
      loop: ([a, b], deferred) =>
        checkedColumn(INT, combined(operator, numbersOf(a), numbersOf(b)), deferred),
      perRow(): never {
        throw new CastError('the result is outside the range of DATE');
      },
    });
  }
  if (operator !== '-') throw new TypeMismatch(`"${operator}"`, [left, right]);
  const operands = coerced('"-"', [left, right]);
  const { type } = operands[0];
  const timestamp: TypeOf<'timestamp'> =
    type.kind === 'timestamp' ? type : { kind: 'timestamp', unit: 'us', instant: false };
  return binary(
    operator,
    { kind: 'duration', unit: timestamp.unit },
    operands.map((operand) => cast(operand, timestamp)),
    { perRow: (a, b) => exactly('-', a, b), canOverflow: false },
  );
}

/** As in Spark, an integer literal counts only the digits that it has, and not those of its type. */
function operandDigits({ type, constant: known }: Bound): { whole: number; scale: number } {
  const digits = digitsOf(type as TypeOf<'integer' | 'decimal'>);
  const isLiteral = type.kind === 'integer' && type.bits > 8 && known?.isLiteral;
  return isLiteral ? { whole: String(known.value).replace('-', '').length, scale: 0 } : digits;
}

function onDecimals(operator: Operator, left: Bound, right: Bound): Bound {
  const [a, b] = [operandDigits(left), operandDigits(right)];
  const finer = Math.max(a.scale, b.scale);
  const [whole, exactScale] = {
    '+': [Math.max(a.whole, b.whole) + 1, finer],
    '-': [Math.max(a.whole, b.whole) + 1, finer],
    '*': [a.whole + b.whole + 1, a.scale + b.scale],
    '/': [a.whole + b.scale, Math.max(MIN_KEPT_SCALE, a.scale + b.whole + b.scale + 1)],
    '%': [Math.min(a.whole, b.whole), finer],
  }[operator];
  const isCapped =
    whole + exactScale > SPARK_PRECISION && !isBeyondSpark(left.type) && !isBeyondSpark(right.type);
  const scale = isCapped
    ? Math.max(SPARK_PRECISION - whole, Math.min(exactScale, MIN_KEPT_SCALE))
    : exactScale;
  const type: DataType = { kind: 'decimal', precision: isCapped ? SPARK_PRECISION : whole + scale, scale };
  const checked = overflowCheck(type);

  if (operator === '/') {
    const shift = scale + b.scale - a.scale;
    const [leftShift, rightShift] = [Math.max(shift, 0), Math.max(-shift, 0)];
    return binary(operator, type, [left, right], {
      loop: (x, y) => quotientsHalfUp(rescaled(x, leftShift), rescaled(y, rightShift)),
      perRow: (x, y) => checked(dividedHalfUp(BigInt(shifted(x, leftShift)), BigInt(shifted(y, rightShift)))),
      canOverflow: isCapped,
    });
  }
  const [leftShift, rightShift] = operator === '*' ? [0, 0] : [finer - a.scale, finer - b.scale];
  return binary(operator, type, [left, right], {
    loop: (x, y) =>
      rescaled(combined(operator, rescaled(x, leftShift), rescaled(y, rightShift)), scale - exactScale),
    perRow: (x, y) =>
      checked(shifted(exactly(operator, shifted(x, leftShift), shifted(y, rightShift)), scale - exactScale)),
    canOverflow: isCapped,
  });
}

export function positive([operand]: readonly Bound[]): Bound {
  return asNumber('a sign', operand);
}

export function negative([operand]: readonly Bound[]): Bound {
  return withSignChanged(asNumber('a sign', operand), false);
}

export function abs([operand]: readonly Bound[]): Bound {
  return withSignChanged(asNumber('abs', operand), true);
}

function withSignChanged(operand: Bound, isAbs: boolean): Bound {
  const { type } = operand;
  const checked = isExact(type) ? overflowCheck(type) : (value: ExactInt) => value;
  return strict(type, [operand], {
    loop([column], deferred) {
      const numbers = numbersOf(column);
      const results = new Float64Array(numbers.length);
      for (let row = 0; row < results.length; row++)
        results[row] = isAbs ? Math.abs(numbers[row]) : -numbers[row];
      return checkedColumn(type, results, deferred);
    },
    perRow: (value: ExactInt) => checked(isAbs && value >= 0 ? value : -value),
    // The least integer of a type has no positive counterpart.
    neverFails: type.kind !== 'integer',
  });
}
