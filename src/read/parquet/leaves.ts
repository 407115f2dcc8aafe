import type { Warn } from '../../errors/warnings.js';
import { columnOf, nullColumn } from '../../frame/build.js';
import { asBuffer, type BytesColumn, type Column, type FixedColumn } from '../../frame/column.js';
import {
  BIGINT,
  BOOLEAN,
  type DataType,
  INT,
  NULL,
  STRING,
  type TimeUnit,
  type TypeOf,
} from '../../frame/types.js';
import { valuesOf } from '../../frame/values.js';
import { asText, halfFloats, intervalText, signedCounts } from '../columnar/scalars.js';
import { type Element, Physical } from './footer.js';
import type { Hint } from './hints.js';
import { inGregorian, int96Counts, type RebaseMode } from './spark-time.js';

/** A type, and how to get a column of it from the physical values that a decoder gives. */
export interface LogicalType {
  readonly type: DataType;
  read(raw: Column): Column;
}

export interface FileContext {
  readonly hints: readonly Hint[];
  readonly rebaseMode: RebaseMode;
  readonly warn: Warn;
}

/** The members of parquet.thrift's `LogicalType` and `ConvertedType`. */
export enum Logical {
  String = 1,
  Map = 2,
  List = 3,
  Enum = 4,
  Decimal = 5,
  Date = 6,
  Time = 7,
  Timestamp = 8,
  Integer = 10,
  Null = 11,
  Json = 12,
  Uuid = 14,
  Float16 = 15,
  Variant = 16,
}
export enum Converted {
  Utf8 = 0,
  Map = 1,
  MapKeyValue = 2,
  List = 3,
  Enum = 4,
  Decimal = 5,
  Date = 6,
  TimeMillis = 7,
  TimeMicros = 8,
  TimestampMillis = 9,
  TimestampMicros = 10,
  Uint8 = 11,
  Int8 = 15,
  Int64 = 18,
  Json = 19,
  Interval = 21,
}

const UNITS: readonly (TimeUnit | undefined)[] = [undefined, 'ms', 'us', 'ns'];
const MAX_PRECISION = 1000;

export function leafLogicalType(element: Element, context: FileContext): LogicalType {
  const { physical, logical } = element;
  if (logical.choice === Logical.Null) return { type: NULL, read: ({ length }) => nullColumn(NULL, length) };
  if (physical === Physical.Boolean) return asItIs(BOOLEAN);
  if (physical === Physical.Float || physical === Physical.Double)
    return asItIs({ kind: 'float', bits: physical === Physical.Float ? 32 : 64 });
  if (physical === Physical.Int32 || physical === Physical.Int64) return integerMeaning(element, context);
  if (physical !== Physical.Int96) return bytesMeaning(element, context.hints[element.firstLeaf]);
  const { isSpark, julianInt96 } = context.rebaseMode;
  const type: DataType = { kind: 'timestamp', unit: isSpark ? 'us' : 'ns', instant: true };
  return inCalendar(
    fromBytes(type, (raw) => int96Counts(raw, isSpark)),
    julianInt96,
    context,
  );
}

function asItIs(type: DataType): LogicalType {
  return { type, read: (raw) => ({ ...raw, type }) };
}

function fromBytes(type: DataType, values: (raw: BytesColumn) => FixedColumn['values']): LogicalType {
  return {
    type,
    read: (raw) => ({
      layout: 'fixed',
      type,
      length: raw.length,
      valid: raw.valid,
      values: values(raw as BytesColumn),
    }),
  };
}

function asIntervals<Cell>(text: (cell: Cell) => string): LogicalType {
  return {
    type: STRING,
    read: (raw) =>
      columnOf(
        STRING,
        valuesOf(raw).map((cell) => (cell === null ? null : text(cell as Cell))),
      ),
  };
}

function inCalendar(
  { type, read }: LogicalType,
  isJulian: boolean,
  { rebaseMode, warn }: FileContext,
): LogicalType {
  return {
    type,
    read: isJulian
      ? (raw) => inGregorian(read(raw) as FixedColumn, type as TypeOf<'date'>, rebaseMode.zone, warn)
      : read,
  };
}

function decimalType({ logical, converted, scale, precision }: Element): DataType | undefined {
  const own = logical.struct(Logical.Decimal);
  if (logical.choice !== Logical.Decimal && converted !== Converted.Decimal) return undefined;
  const type = { kind: 'decimal', scale: own.count(1, scale), precision: own.count(2, precision) } as const;
  if (type.precision > MAX_PRECISION || type.scale > MAX_PRECISION)
    throw new Error('a decimal has an absurd size');
  return type;
}

function integerMeaning(element: Element, context: FileContext): LogicalType {
  const { physical, logical, converted } = element;
  const details = logical.struct(logical.choice);
  const isMillis = converted === Converted.TimeMillis || converted === Converted.TimestampMillis;
  const unit = UNITS[details.struct(2).choice] ?? (isMillis ? 'ms' : 'us');
  const decimal = decimalType(element);
  if (decimal) return asItIs(decimal);
  if (logical.choice === Logical.Date || converted === Converted.Date)
    return inCalendar(asItIs({ kind: 'date' }), context.rebaseMode.julian, context);
  if (
    logical.choice === Logical.Time ||
    converted === Converted.TimeMillis ||
    converted === Converted.TimeMicros
  )
    return asItIs({ kind: 'time', unit });
  if (
    logical.choice === Logical.Timestamp ||
    converted === Converted.TimestampMillis ||
    converted === Converted.TimestampMicros
  ) {
    const instant = details.flag(1, true);
    return inCalendar(
      asItIs({ kind: 'timestamp', unit, instant }),
      context.rebaseMode.julian && instant,
      context,
    );
  }
  const hint = context.hints[element.firstLeaf];
  if (hint === 'months') return asIntervals((months: number) => intervalText(Number(months), 0, 0n));
  if (hint !== undefined && hint !== 'uuid') return asItIs({ kind: 'duration', unit: hint });

  const plain = physical === Physical.Int32 ? INT : BIGINT;
  const isConverted = converted >= Converted.Uint8 && converted <= Converted.Int64;
  const isLogical = logical.choice === Logical.Integer;
  const bits = isLogical
    ? details.count(1)
    : isConverted
      ? 8 << ((converted - Converted.Uint8) % 4)
      : plain.bits;
  const type = {
    ...plain,
    bits: bits === 8 || bits === 16 ? bits : plain.bits,
    signed: isLogical ? details.flag(2) : !isConverted || converted >= Converted.Int8,
  } as const;
  if (type.signed) return asItIs(type);
  return {
    type,
    read(raw: Column): Column {
      const { buffer, byteOffset, length } = (raw as FixedColumn).values as Int32Array;
      return {
        ...(raw as FixedColumn),
        type,
        values: new (plain === INT ? Uint32Array : BigUint64Array)(buffer as ArrayBuffer, byteOffset, length),
      };
    },
  };
}

function bytesMeaning(element: Element, hint: Hint): LogicalType {
  const { logical, converted, width } = element;
  const decimal = decimalType(element);
  if (decimal) return fromBytes(decimal, (raw) => signedCounts(raw, true));
  if (
    [Logical.String, Logical.Enum, Logical.Json].includes(logical.choice) ||
    [Converted.Utf8, Converted.Enum, Converted.Json].includes(converted)
  ) {
    return { type: STRING, read: (raw) => asText(raw as BytesColumn) };
  }
  if (width === 16 && (logical.choice === Logical.Uuid || hint === 'uuid')) return asItIs({ kind: 'uuid' });
  if (width === 2 && logical.choice === Logical.Float16) {
    return fromBytes({ kind: 'float', bits: 16 }, ({ bytes, starts }) =>
      halfFloats(starts.map((at) => bytes[at] | (bytes[at + 1] << 8))),
    );
  }
  if (width !== 12 || converted !== Converted.Interval) return asItIs({ kind: 'binary' });
  return asIntervals((cell: Uint8Array) => {
    const [months, days, milliseconds] = [0, 4, 8].map((at) => asBuffer(cell).readUInt32LE(at));
    return intervalText(months, days, BigInt(milliseconds) * 1_000_000n);
  });
}
