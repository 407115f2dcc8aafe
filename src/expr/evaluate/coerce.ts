import { widened } from '../../cast/widen.js';
import { displayTexts } from '../../encode/display.js';
import {
  BIGINT,
  type DataType,
  DOUBLE,
  digitsOf,
  finerUnit,
  isBeyondSpark,
  isExact,
  isNested,
  isNumeric,
  MIXED,
  SPARK_PRECISION,
  sameType,
} from '../../frame/types.js';
import { type Bound, columnFor, constant, folded, strict, TypeMismatch } from './bound.js';
import { valueCast } from './cast-value.js';

export function cast(operand: Bound, type: DataType): Bound {
  const from = operand.type;
  if (sameType(from, type)) return operand;
  if (from.kind === 'null') return constant(type, null);
  if (from.kind === 'integer' && type.kind === 'integer' && from.bits < type.bits) {
    return { type, values: operand.values, constant: operand.constant, isSafe: operand.isSafe };
  }
  if (type.kind === 'string')
    return folded([operand], { type, values: (rows) => displayTexts(columnFor(operand, rows), true) });
  const convert = valueCast(from, type);
  if (!convert) throw new TypeMismatch('CAST', [operand, { type }]);
  return strict(type, [operand], convert);
}

/** The operands, each cast to the type that they have in common. `what` is their operator, for errors. */
export function coerced(what: string, operands: readonly Bound[]): Bound[] {
  const type = operands
    .map((operand): DataType | undefined => operand.type)
    .reduce((a, b) => a && b && commonType(a, b));
  if (!type)
    throw new TypeMismatch(
      what,
      operands.filter(
        (operand, at) => operands.findIndex((other) => sameType(other.type, operand.type)) === at,
      ),
    );
  return operands.map((operand) => cast(operand, type));
}

/** The type that Spark's ANSI rules bring two types to. */
export function commonType(a: DataType, b: DataType): DataType | undefined {
  if (b.kind === 'null' || sameType(a, b)) return a;
  if (a.kind === 'null') return b;
  if (a.kind === 'mixed' || b.kind === 'mixed') return MIXED;
  if (a.kind === 'string' || b.kind === 'string') {
    const other = a.kind === 'string' ? b : a;
    return isNested(other)
      ? undefined
      : other.kind === 'integer'
        ? BIGINT
        : isNumeric(other)
          ? DOUBLE
          : other;
  }
  if (isNumeric(a) && isNumeric(b)) return withinSpark(widened(a, b), a, b);
  if (a.kind === 'date' && b.kind === 'timestamp') return b;
  if (a.kind === 'timestamp' && b.kind === 'date') return a;
  if (a.kind === 'timestamp' && b.kind === 'timestamp')
    return { ...a, unit: finerUnit(a.unit, b.unit), instant: a.instant || b.instant };
  if (a.kind !== b.kind) return undefined;
  if ('unit' in a) return widened(a, b);
  if (a.kind === 'list' && b.kind === 'list') {
    const item = commonType(a.item, b.item);
    return item && { kind: 'list', item };
  }
  return undefined;
}

/** Where two of Spark's decimals need more digits than it has, it gives up some of the fraction. */
function withinSpark(wide: DataType, a: DataType, b: DataType): DataType {
  if (!isExact(wide) || !isBeyondSpark(wide) || isBeyondSpark(a) || isBeyondSpark(b)) return wide;
  return {
    kind: 'decimal',
    precision: SPARK_PRECISION,
    scale: Math.max(SPARK_PRECISION - digitsOf(wide).whole, 0),
  };
}

/** An operand as a number: text and mixed values become doubles, as Spark's text does. */
export function asNumber(what: string, operand: Bound): Bound {
  if (isNumeric(operand.type)) return operand;
  if (['string', 'null', 'mixed'].includes(operand.type.kind)) return cast(operand, DOUBLE);
  throw new TypeMismatch(what, [operand]);
}

/** An operand as any scalar type that a function wants. */
export function asScalar(what: string, operand: Bound, type: DataType): Bound {
  const from = operand.type;
  const fits =
    type.kind === 'string'
      ? !isNested(from)
      : ['string', 'null', 'mixed', type.kind].includes(from.kind) || (isNumeric(from) && isNumeric(type));
  if (fits) return cast(operand, type);
  throw new TypeMismatch(what, [operand]);
}
