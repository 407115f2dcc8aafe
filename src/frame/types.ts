import type { FieldMetadata } from './metadata.js';

export type TimeUnit = 's' | 'ms' | 'us' | 'ns';

export type DataType =
  | { readonly kind: 'null' }
  | { readonly kind: 'boolean' }
  | { readonly kind: 'integer'; readonly bits: 8 | 16 | 32 | 64; readonly signed: boolean }
  | { readonly kind: 'float'; readonly bits: 16 | 32 | 64 }
  /** Text may hold whole numbers of any size, so the precision has no upper bound. */
  | { readonly kind: 'decimal'; readonly precision: number; readonly scale: number }
  | { readonly kind: 'string' }
  | { readonly kind: 'binary' }
  | { readonly kind: 'uuid' }
  /** Days since 1970-01-01. */
  | { readonly kind: 'date' }
  | { readonly kind: 'time'; readonly unit: TimeUnit }
  /** An instant is a moment in UTC; any other timestamp is a reading of a wall clock. */
  | {
      readonly kind: 'timestamp';
      readonly unit: TimeUnit;
      readonly instant: boolean;
      /** The time zone that a file gave an instant. It is only written back, and is no part of `sameType`. */
      readonly zone?: string;
    }
  | { readonly kind: 'duration'; readonly unit: TimeUnit }
  | { readonly kind: 'list'; readonly item: DataType; readonly itemsRequired?: boolean }
  | { readonly kind: 'struct'; readonly fields: readonly Field[] }
  | {
      readonly kind: 'map';
      readonly key: DataType;
      readonly value: DataType;
      readonly itemsRequired?: boolean;
    }
  /** Any JSON value in each cell. */
  | { readonly kind: 'mixed' };

export type TypeOf<Kind extends DataType['kind']> = Extract<DataType, { kind: Kind }>;

export interface Field {
  readonly name: string;
  readonly type: DataType;
  /** Declared `NOT NULL`. */
  readonly required?: boolean;
  /** The column is known to hold only nulls, so its type is just a default. */
  readonly isEmpty?: boolean;
  readonly metadata?: FieldMetadata;
}

export const NULL: TypeOf<'null'> = { kind: 'null' };
export const BOOLEAN: TypeOf<'boolean'> = { kind: 'boolean' };
export const INT: TypeOf<'integer'> = { kind: 'integer', bits: 32, signed: true };
export const BIGINT: TypeOf<'integer'> = { kind: 'integer', bits: 64, signed: true };
export const DOUBLE: TypeOf<'float'> = { kind: 'float', bits: 64 };
export const STRING: TypeOf<'string'> = { kind: 'string' };
export const MIXED: TypeOf<'mixed'> = { kind: 'mixed' };

/**
 * The type that a schema's TIMESTAMP declares. The values decide whether it is an instant or a wall clock, so code
 * recognises this object by its identity.
 */
export const ANY_TIMESTAMP: TypeOf<'timestamp'> = { kind: 'timestamp', unit: 'us', instant: true };

/** The most digits that a Spark decimal holds. */
export const SPARK_PRECISION = 38;

export const FRACTION_DIGITS: Readonly<Record<TimeUnit, number>> = { s: 0, ms: 3, us: 6, ns: 9 };

export function isNumeric(type: DataType): type is TypeOf<'integer' | 'float' | 'decimal'> {
  return type.kind === 'integer' || type.kind === 'float' || type.kind === 'decimal';
}

export function isNested(type: DataType): type is TypeOf<'list' | 'struct' | 'map'> {
  return type.kind === 'list' || type.kind === 'struct' || type.kind === 'map';
}

export function isBeyondSpark(type: DataType): boolean {
  return type.kind === 'decimal' && type.precision > SPARK_PRECISION;
}

/** The type of whole numbers that are too long for BIGINT. */
export function wholeDecimal(digits: number): TypeOf<'decimal'> {
  return { kind: 'decimal', precision: Math.max(SPARK_PRECISION, digits), scale: 0 };
}

/** The digits before and after the point that hold any value of the type. */
export function digitsOf(type: TypeOf<'integer' | 'decimal'>): { whole: number; scale: number } {
  if (type.kind === 'decimal') return { whole: type.precision - type.scale, scale: type.scale };
  return { whole: { 8: 3, 16: 5, 32: 10, 64: 20 }[type.bits], scale: 0 };
}

export function isExact(type: DataType): type is TypeOf<'integer' | 'decimal'> {
  return type.kind === 'integer' || type.kind === 'decimal';
}

/** The signed type that holds every value of an integer type. Spark has no unsigned ones. */
export function signed(type: TypeOf<'integer'>): TypeOf<'integer' | 'decimal'> {
  if (type.signed) return type;
  if (type.bits === 64) return { kind: 'decimal', precision: 20, scale: 0 };
  return { kind: 'integer', bits: (type.bits * 2) as 16 | 32 | 64, signed: true };
}

export function finerUnit(a: TimeUnit, b: TimeUnit): TimeUnit {
  return FRACTION_DIGITS[a] > FRACTION_DIGITS[b] ? a : b;
}

/** The type with each of its innermost types replaced. */
export function mapLeaves(type: DataType, change: (leaf: DataType) => DataType): DataType {
  if (type.kind === 'list') return { ...type, item: mapLeaves(type.item, change) };
  if (type.kind === 'map')
    return { ...type, key: mapLeaves(type.key, change), value: mapLeaves(type.value, change) };
  if (type.kind !== 'struct' || type.fields.length === 0) return change(type);
  return { ...type, fields: type.fields.map((field) => ({ ...field, type: mapLeaves(field.type, change) })) };
}

export function someLeaf(type: DataType, test: (leaf: DataType) => boolean): boolean {
  if (type.kind === 'list') return someLeaf(type.item, test);
  if (type.kind === 'map') return someLeaf(type.key, test) || someLeaf(type.value, test);
  if (type.kind !== 'struct' || type.fields.length === 0) return test(type);
  return type.fields.some((field) => someLeaf(field.type, test));
}

/** The struct of a key and a value. A map is stored as a list of such structs. */
export function entryType(map: TypeOf<'map'>): TypeOf<'struct'> {
  return {
    kind: 'struct',
    fields: [
      { name: 'key', type: map.key },
      { name: 'value', type: map.value },
    ],
  };
}

export function sameType(a: DataType, b: DataType): boolean {
  if (a === b) return true;
  if (a.kind !== b.kind) return false;
  if (a.kind === 'list' && b.kind === 'list') return sameType(a.item, b.item);
  if (a.kind === 'map' && b.kind === 'map') return sameType(a.key, b.key) && sameType(a.value, b.value);
  if (a.kind === 'struct' && b.kind === 'struct') {
    return (
      a.fields.length === b.fields.length &&
      a.fields.every(({ name, type }, at) => name === b.fields[at].name && sameType(type, b.fields[at].type))
    );
  }
  if (a.kind === 'timestamp' && b.kind === 'timestamp') return a.unit === b.unit && a.instant === b.instant;
  return Object.entries(a).every(([property, value]) => Reflect.get(b, property) === value);
}
