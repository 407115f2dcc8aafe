import { widened } from '../../cast/widen.js';
import {
  BIGINT,
  type DataType,
  DOUBLE,
  digitsOf,
  type Field,
  finerUnit,
  isBeyondSpark,
  isExact,
  isNested,
  isNumeric,
  MIXED,
  SPARK_PRECISION,
  STRING,
  sameType,
} from '../../frame/types.js';
import { type Bound, constant, TypeMismatch } from './bound.js';
import { castLoop } from './cast-loops.js';
import { alwaysCasts, valueCast } from './cast-value.js';
import { strict } from './strict.js';

/** CAST, or TRY_CAST, which gives null for a value that the type cannot hold. */
export function cast(operand: Bound, type: DataType, isTry = false): Bound {
  const from = operand.type;
  if (sameType(from, type)) return operand;
  if (from.kind === 'null') return constant(type, null);
  if (from.kind === 'integer' && type.kind === 'integer' && from.bits < type.bits) {
    return { ...operand, type, column: (rows) => ({ ...operand.column(rows), type }) };
  }
  const perRow = valueCast(from, type, isTry);
  if (!perRow) throw new TypeMismatch(isTry ? 'TRY_CAST' : 'CAST', [operand, { type }]);
  return strict(type, [operand], {
    loop: castLoop(from, type),
    perRow,
    neverFails: isTry || alwaysCasts(from, type),
  });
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

/** The type to which Spark's ANSI rules convert two operands. */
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
  if (a.kind === 'map' && b.kind === 'map') {
    const value = sameType(a.key, b.key) ? commonType(a.value, b.value) : undefined;
    return value && { kind: 'map', key: a.key, value };
  }
  return a.kind === 'struct' && b.kind === 'struct' ? commonStruct(a.fields, b.fields) : undefined;
}

/** Two structs have a common type only if they have the same names in the same order. */
function commonStruct(a: readonly Field[], b: readonly Field[]): DataType | undefined {
  if (a.length !== b.length) return undefined;
  const fields = a.flatMap(({ name, type: own }, at) => {
    const type = name.toLowerCase() === b[at].name.toLowerCase() && commonType(own, b[at].type);
    return type ? [{ name, type }] : [];
  });
  return fields.length === a.length ? { kind: 'struct', fields } : undefined;
}

/** Where two decimals together need more than 38 digits, Spark shortens the fraction. */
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

/** An operand as the scalar type that a function takes, if Spark would convert it implicitly. */
export function asScalar(what: string, operand: Bound, type: DataType): Bound {
  const from = operand.type;
  const isImplicit =
    type.kind === 'string'
      ? !isNested(from)
      : ['string', 'null', 'mixed', type.kind].includes(from.kind) || (isNumeric(from) && isNumeric(type));
  if (isImplicit) return cast(operand, type);
  throw new TypeMismatch(what, [operand]);
}

export function asTexts(what: string, operands: readonly Bound[]): Bound[] {
  return operands.map((operand) => asScalar(what, operand, STRING));
}
