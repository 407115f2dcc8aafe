import { DataError } from '../../errors/errors.js';
import { type ExactInt, parseExact, powerOfTen, shifted, toExactInt } from '../../frame/exact.js';
import {
  BIGINT,
  type DataType,
  digitsOf,
  INT,
  isBeyondSpark,
  isExact,
  SPARK_PRECISION,
  sameType,
  type TypeOf,
} from '../../frame/types.js';
import { overflow, overflowCheck } from './arithmetic.js';
import { type Bound, constant, TypeMismatch } from './bound.js';
import { asNumber, asScalar, cast } from './coerce.js';
import { checkedColumn, rescaled, roundedToWhole } from './number-loops.js';
import { strict } from './strict.js';
import { numbersOf } from './vectors.js';

type Direction = 'floor' | 'ceil';
type Exact = TypeOf<'integer' | 'decimal'>;

/** No double has a digit this far from its point. */
const MAX_PLACES = 400;
/** Below this, scaling a double by a power of ten is off by far less than `NEAR_HALF`. */
const MAX_SCALED = 1e12;
const NEAR_HALF = 1e-3;

function clamped(places: number): number {
  return Math.max(Math.min(places, MAX_PLACES), -MAX_PLACES);
}

export function round([given, places]: readonly Bound[]): Bound {
  const operand = asNumber('round', given);
  const { type } = operand;
  const known = asScalar('round', places, INT).constant;
  if (!known) throw new TypeMismatch('round needs a constant number of places, and', [places]);
  if (known.value === null) return constant(type.kind === 'decimal' ? roundedType(type, 0) : type, null);
  const wanted = clamped(known.value as number);
  if (type.kind === 'float') return roundFloats(operand, type, wanted);
  return roundExact(
    operand,
    type.kind === 'integer' ? type : roundedType(type as Exact, wanted),
    wanted,
    'half up',
  );
}

/** Spark rounds the digits that it would print, so 2.675 goes up although its double is a little less. */
function roundFloats(operand: Bound, type: TypeOf<'float'>, places: number): Bound {
  const factor = powerOfTen(Math.abs(places));
  return strict(type, [operand], {
    loop([column], deferred) {
      const numbers = numbersOf(column);
      const results = new Float64Array(numbers.length);
      for (let row = 0; row < results.length; row++) {
        const scaled = places < 0 ? numbers[row] / factor : numbers[row] * factor;
        const whole = Math.round(scaled) + 0;
        const isClear = Math.abs(scaled) < MAX_SCALED && Math.abs(scaled - whole) < 0.5 - NEAR_HALF;
        results[row] = isClear ? (places < 0 ? whole * factor : whole / factor) : Number.NaN;
      }
      return checkedColumn(type, results, deferred);
    },
    perRow(value: number): number {
      if (!Number.isFinite(value)) return value;
      const { digits, exponent } = parseExact(String(value));
      const result =
        exponent >= -places
          ? value + 0
          : Number(`${shifted(toExactInt(digits), exponent + places)}e${-places}`);
      return type.bits < 64 ? Math.fround(result) : result;
    },
    neverFails: true,
  });
}

/** Rounding up may add a digit before the point. */
function roundedType(type: Exact, places: number): TypeOf<'decimal'> {
  const { whole, scale } = digitsOf(type);
  const kept = Math.max(Math.min(scale, places), 0);
  const precision = Math.max(whole + 1, 1 - places) + kept;
  return {
    kind: 'decimal',
    precision: isBeyondSpark(type) ? precision : Math.min(precision, SPARK_PRECISION),
    scale: kept,
  };
}

function roundExact(operand: Bound, type: Exact, places: number, rounding: Direction | 'half up'): Bound {
  const { scale } = digitsOf(operand.type as Exact);
  const kept = Math.min(scale, places);
  const zeros = Math.max(-kept, 0);
  const checked = overflowCheck(type);
  const dropDigits = (count: ExactInt): ExactInt => {
    if (rounding === 'half up') return shifted(count, kept - scale);
    const divisor = 10n ** BigInt(scale - kept);
    const remainder = BigInt(count) % divisor;
    const step = rounding === 'floor' ? -Number(remainder < 0n) : Number(remainder > 0n);
    return toExactInt(BigInt(count) / divisor + BigInt(step));
  };
  return strict(type, [operand], {
    loop: ([column], deferred) =>
      checkedColumn(type, rescaled(rescaled(numbersOf(column), kept - scale, rounding), zeros), deferred),
    perRow: (count: ExactInt) => checked(shifted(dropDigits(count), zeros)),
  });
}

/** `floor` and `ceil`. */
export function roundToward(direction: Direction, [given, places]: readonly Bound[]): Bound {
  if (places) return roundTowardAt(direction, given, places);
  const operand = asNumber(direction, given);
  const { type } = operand;
  if (type.kind === 'integer') return cast(operand, BIGINT);
  if (type.kind === 'decimal')
    return type.scale <= 0 ? operand : roundExact(operand, roundedType(type, 0), 0, direction);
  const checked = overflowCheck(BIGINT);
  return strict(BIGINT, [operand], {
    loop: ([column], deferred) =>
      checkedColumn(BIGINT, roundedToWhole(numbersOf(column), direction), deferred),
    perRow(value: number): ExactInt {
      if (Number.isNaN(value)) return 0;
      if (!Number.isFinite(value)) throw overflow(BIGINT);
      // The loop has left only numbers beyond 2^53, which are whole already.
      return checked(BigInt(value));
    },
  });
}

function roundTowardAt(direction: Direction, given: Bound, places: Bound): Bound {
  const wanted = sameType(places.type, INT) ? places.constant?.value : undefined;
  if (typeof wanted !== 'number')
    throw new DataError(`${direction} needs a constant INT as its number of places`);
  const operand = isExact(asNumber(direction, given).type) ? given : cast(given, decimalFor(given.type));
  return roundExact(operand, roundedType(operand.type as Exact, clamped(wanted)), clamped(wanted), direction);
}

/** The decimal type that Spark gives a float or text where a function takes only decimals. */
function decimalFor(type: DataType): DataType {
  const [precision, scale] = type.kind !== 'float' ? [38, 18] : type.bits === 64 ? [30, 15] : [14, 7];
  return { kind: 'decimal', precision, scale };
}
