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
  | { readonly kind: 'timestamp'; readonly unit: TimeUnit; readonly instant: boolean }
  | { readonly kind: 'duration'; readonly unit: TimeUnit }
  | { readonly kind: 'list'; readonly item: DataType }
  | { readonly kind: 'struct'; readonly fields: readonly Field[] }
  | { readonly kind: 'map'; readonly key: DataType; readonly value: DataType }
  /** Any JSON value in each cell. */
  | { readonly kind: 'mixed' };

export type TypeOf<Kind extends DataType['kind']> = Extract<DataType, { kind: Kind }>;

export interface Field {
  readonly name: string;
  readonly type: DataType;
  /** Declared `NOT NULL`. */
  readonly required?: boolean;
}

export const NULL: TypeOf<'null'> = { kind: 'null' };
export const BOOLEAN: TypeOf<'boolean'> = { kind: 'boolean' };
export const INT: TypeOf<'integer'> = { kind: 'integer', bits: 32, signed: true };
export const BIGINT: TypeOf<'integer'> = { kind: 'integer', bits: 64, signed: true };
export const DOUBLE: TypeOf<'float'> = { kind: 'float', bits: 64 };
export const STRING: TypeOf<'string'> = { kind: 'string' };
export const MIXED: TypeOf<'mixed'> = { kind: 'mixed' };

/** The most digits that a Spark decimal holds. */
export const SPARK_PRECISION = 38;

export const FRACTION_DIGITS: Readonly<Record<TimeUnit, number>> = { s: 0, ms: 3, us: 6, ns: 9 };

export function isNumeric(type: DataType): type is TypeOf<'integer' | 'float' | 'decimal'> {
  return type.kind === 'integer' || type.kind === 'float' || type.kind === 'decimal';
}

export function isNested(type: DataType): type is TypeOf<'list' | 'struct' | 'map'> {
  return type.kind === 'list' || type.kind === 'struct' || type.kind === 'map';
}

/** The type of whole numbers that are too long for BIGINT. */
export function wholeDecimal(digits: number): TypeOf<'decimal'> {
  return { kind: 'decimal', precision: Math.max(SPARK_PRECISION, digits), scale: 0 };
}

/** A map is stored as a list of these. */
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
  if (a.kind === 'list' && b.kind === 'list') return sameType(a.item, b.item);
  if (a.kind === 'map' && b.kind === 'map') return sameType(a.key, b.key) && sameType(a.value, b.value);
  if (a.kind === 'struct' && b.kind === 'struct') {
    return (
      a.fields.length === b.fields.length &&
      a.fields.every(({ name, type }, at) => name === b.fields[at].name && sameType(type, b.fields[at].type))
    );
  }
  return Object.entries(a).every(([property, value]) => Reflect.get(b, property) === value);
}
