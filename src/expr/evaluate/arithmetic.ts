import { CastError } from '../../cast/cast-error.js';
import {
  dividedHalfUp,
  type ExactInt,
  parseExact,
  rangeTest,
  shifted,
  toExactInt,
} from '../../frame/exact.js';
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
import { type Bound, constant, strict, TypeMismatch } from './bound.js';
import { asNumber, asScalar, cast, coerced } from './coerce.js';

export type Operator = '+' | '-' | '*' | '/' | '%';

/** Spark keeps this many digits of a fraction, even where a result has too many digits in all. */
const MIN_KEPT_SCALE = 6;

const ON_NUMBERS: Record<Operator, (a: number, b: number) => number> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / nonZero(b),
  '%': (a, b) => a % nonZero(b),
};

const ON_BIGINTS: Record<Exclude<Operator, '/'>, (a: bigint, b: bigint) => bigint> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '%': (a, b) => a % nonZero(b),
};

function nonZero<Divisor extends ExactInt>(divisor: Divisor): Divisor {
  if (Number(divisor) === 0) throw new CastError('division by zero');
  return divisor;
}

function exactly(operator: Exclude<Operator, '/'>, a: ExactInt, b: ExactInt): ExactInt {
  const quick = typeof a === 'number' && typeof b === 'number' ? ON_NUMBERS[operator](a, b) : Number.NaN;
  // Adding zero turns -0 into 0.
  return Number.isSafeInteger(quick) ? quick + 0 : toExactInt(ON_BIGINTS[operator](BigInt(a), BigInt(b)));
}

function overflowCheck(type: TypeOf<'integer' | 'decimal'>): (value: ExactInt) => ExactInt {
  const inRange = rangeTest(type);
  return (value) => {
    if (inRange(value)) return value;
    throw new CastError(`the result overflows ${typeName(type)}; CAST an operand to a wider type`);
  };
}

/** Spark computes a divisor first, so a null one hides an error in the dividend. */
function binary<Operand extends ExactInt>(
  operator: Operator,
  type: DataType,
  [left, right]: readonly Bound[],
  compute: (a: Operand, b: Operand) => ExactInt,
): Bound {
  return '/%'.includes(operator)
    ? strict(type, [right, left], (b: Operand, a: Operand) => compute(a, b))
    : strict(type, [left, right], compute);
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
  if (operator === '/')
    return binary(
      operator,
      DOUBLE,
      operands.map((operand) => cast(operand, DOUBLE)),
      ON_NUMBERS['/'],
    );
  if (type.kind === 'integer') {
    const checked = overflowCheck(type);
    return binary(operator, type, operands, (a, b) => checked(exactly(operator, a, b)));
  }
  const compute = ON_NUMBERS[operator];
  return binary(
    operator,
    type,
    operands,
    type.bits === 64 ? compute : (a: number, b: number) => Math.fround(compute(a, b)),
  );
}

function onDates(operator: Operator, left: Bound, right: Bound): Bound {
  const isDays = (operand: Bound): boolean => operand.type.kind === 'integer' || operand.type.kind === 'null';
  if (operator === '+' && isDays(left) && right.type.kind === 'date') return onDates(operator, right, left);
  if ((operator === '+' || operator === '-') && left.type.kind === 'date' && isDays(right)) {
    return strict(left.type, [left, cast(right, INT)], ON_NUMBERS[operator]);
  }
  if (operator !== '-') throw new TypeMismatch(`"${operator}"`, [left, right]);
  const operands = coerced('"-"', [left, right]);
  const { type } = operands[0];
  const clock: TypeOf<'timestamp'> =
    type.kind === 'timestamp' ? type : { kind: 'timestamp', unit: 'us', instant: false };
  return strict(
    { kind: 'duration', unit: clock.unit },
    operands.map((operand) => cast(operand, clock)),
    (a: ExactInt, b: ExactInt) => exactly('-', a, b),
  );
}

/** An integer constant counts only the digits that it has. */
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
  const isCut =
    whole + exactScale > SPARK_PRECISION && !isBeyondSpark(left.type) && !isBeyondSpark(right.type);
  const scale = isCut ? Math.max(SPARK_PRECISION - whole, Math.min(exactScale, MIN_KEPT_SCALE)) : exactScale;
  const type: DataType = { kind: 'decimal', precision: isCut ? SPARK_PRECISION : whole + scale, scale };
  const checked = overflowCheck(type);

  return binary(operator, type, [left, right], (x, y) => {
    if (operator === '/')
      return checked(
        dividedHalfUp(BigInt(shifted(x, scale + b.scale)), BigInt(shifted(nonZero(y), a.scale))),
      );
    const exact =
      operator === '*'
        ? exactly('*', x, y)
        : exactly(operator, shifted(x, finer - a.scale), shifted(y, finer - b.scale));
    return checked(shifted(exact, scale - exactScale));
  });
}

export function withSign(name: 'negative' | 'positive' | 'abs', given: Bound): Bound {
  const operand = asNumber(name === 'abs' ? name : 'a sign', given);
  const { type } = operand;
  if (name === 'positive') return operand;
  if (!isExact(type)) return strict(type, [operand], name === 'abs' ? Math.abs : (value: number) => -value);
  const checked = overflowCheck(type);
  return strict(type, [operand], (value: ExactInt) =>
    name === 'abs' && value >= 0 ? value : checked(exactly('-', 0, value)),
  );
}

const FARTHEST_PLACE = 400;

export function round([given, places = constant(INT, 0)]: readonly Bound[]): Bound {
  const operand = asNumber('round', given);
  const { type } = operand;
  const known = asScalar('round', places, INT).constant;
  if (!known) throw new TypeMismatch('round needs a constant number of places, and', [places]);
  if (known.value === null) return constant(type, null);
  const wanted = Math.max(Math.min(known.value as number, FARTHEST_PLACE), -FARTHEST_PLACE);

  if (!isExact(type)) {
    return strict(type, [operand], (value: number) => {
      if (!Number.isFinite(value)) return value;
      // Spark rounds the digits that it would print, so 2.675 goes up although its double is a little less.
      const { digits, exponent } = parseExact(String(value));
      const result =
        exponent >= -wanted
          ? value + 0
          : Number(`${shifted(toExactInt(digits), exponent + wanted)}e${-wanted}`);
      return type.kind === 'float' && type.bits < 64 ? Math.fround(result) : result;
    });
  }
  const { whole, scale } = digitsOf(type);
  const kept = Math.min(scale, wanted);
  const precision = Math.max(whole, -wanted) + 1 + Math.max(kept, 0);
  const decimal = {
    kind: 'decimal',
    precision: isBeyondSpark(type) ? precision : Math.min(precision, SPARK_PRECISION),
    scale: Math.max(kept, 0),
  } as const;
  const result = type.kind === 'integer' ? type : decimal;
  const checked = overflowCheck(result);
  return strict(result, [operand], (value: ExactInt) =>
    checked(shifted(shifted(value, kept - scale), Math.max(-kept, 0))),
  );
}
