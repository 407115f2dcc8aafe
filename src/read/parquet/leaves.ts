// The type of a leaf, from its physical type, its annotations and its hint.
import type { Warn } from '../../errors/warnings.js';
import { columnOf, nullColumn } from '../../frame/build.js';
import { asBuffer, type BytesColumn, type Column, type FixedColumn, isNull } from '../../frame/column.js';
import { BOOLEAN, type DataType, NULL, STRING, type TimeUnit, type TypeOf } from '../../frame/types.js';
import { valuesOf } from '../../frame/values.js';
import { check } from '../columnar/damage.js';
import {
  asText,
  halfFloats,
  INT128,
  int128Counts,
  intervalText,
  MAX_DECIMAL_DIGITS,
  signedCounts,
} from '../columnar/scalars.js';
import type { Element } from './footer.js';
import { ConvertedType, Type } from './format.js';
import type { Hint } from './hint.js';
import { inGregorian, int96Counts, type RebaseMode } from './spark-time.js';

/** A column's type, and how a raw column of physical values becomes a column of that type. */
export interface Converter {
  readonly type: DataType;
  read(raw: Column): Column;
}

export interface FileContext {
  readonly rebaseMode: RebaseMode;
  readonly warn: Warn;
}

const NUMPY_NAT = -(2n ** 63n);
const CONVERTED_INTEGERS = new Map<ConvertedType | undefined, { bitWidth: number; isSigned: boolean }>([
  [ConvertedType.UINT_8, { bitWidth: 8, isSigned: false }],
  [ConvertedType.UINT_16, { bitWidth: 16, isSigned: false }],
  [ConvertedType.UINT_32, { bitWidth: 32, isSigned: false }],
  [ConvertedType.UINT_64, { bitWidth: 64, isSigned: false }],
  [ConvertedType.INT_8, { bitWidth: 8, isSigned: true }],
  [ConvertedType.INT_16, { bitWidth: 16, isSigned: true }],
]);

export function leafConverter(element: Element, hint: Hint, context: FileContext): Converter {
  if (element.logical.UNKNOWN) return { type: NULL, read: ({ length }) => nullColumn(NULL, length) };
  switch (element.physical) {
    case Type.BOOLEAN:
      return unchanged(BOOLEAN);
    case Type.FLOAT:
      return unchanged({ kind: 'float', bits: 32 });
    case Type.DOUBLE:
      return unchanged({ kind: 'float', bits: 64 });
    case Type.INT32:
    case Type.INT64: {
      const decimal = decimalType(element);
      return decimal
        ? unchanged(decimal)
        : (temporalConverter(element, hint, context) ?? integerConverter(element, hint));
    }
    case Type.INT96: {
      const { isSpark, julianInt96 } = context.rebaseMode;
      const type: DataType = {
        kind: 'timestamp',
        unit: isSpark ? 'us' : 'ns',
        instant: true,
        zone: hint.zone,
      };
      const counts = fromBytes(type, (raw) => int96Counts(raw, isSpark));
      const converter = hint.hasNaT ? withoutNaT(counts) : counts;
      return julianInt96 ? rebased(converter, context) : converter;
    }
    default:
      return bytesConverter(element, hint);
  }
}

function unchanged(type: DataType): Converter {
  return { type, read: (raw) => ({ ...raw, type }) };
}

function fromNumbers(type: DataType, convert: (values: Int32Array) => FixedColumn['values']): Converter {
  return {
    type,
    read: (raw) => ({
      ...(raw as FixedColumn),
      type,
      values: convert((raw as FixedColumn).values as Int32Array),
    }),
  };
}

function fromBytes(type: DataType, convert: (raw: BytesColumn) => FixedColumn['values']): Converter {
  return {
    type,
    read: (raw) => ({
      layout: 'fixed',
      type,
      length: raw.length,
      valid: raw.valid,
      values: convert(raw as BytesColumn),
    }),
  };
}

function asIntervals<Cell>(text: (cell: Cell) => string): Converter {
  return {
    type: STRING,
    read: (raw) =>
      columnOf(
        STRING,
        valuesOf(raw).map((cell) => (cell === null ? null : text(cell as Cell))),
      ),
  };
}

function rebased({ type, read }: Converter, { rebaseMode, warn }: FileContext): Converter {
  return {
    type,
    read: (raw) => inGregorian(read(raw) as FixedColumn, type as TypeOf<'date'>, rebaseMode.zone, warn),
  };
}

function withoutNaT({ type, read }: Converter): Converter {
  return {
    type,
    read(raw: Column): Column {
      const column = read(raw) as FixedColumn;
      const values = column.values as BigInt64Array;
      if (!values.includes(NUMPY_NAT)) return column;
      return {
        ...column,
        valid: Uint8Array.from(values, (value, row) => Number(value !== NUMPY_NAT && !isNull(column, row))),
      };
    },
  };
}

function decimalType(element: Element): DataType | undefined {
  if (!element.logical.DECIMAL && element.converted !== ConvertedType.DECIMAL) return undefined;
  const { scale = element.scale, precision = element.precision } = element.logical.DECIMAL ?? {};
  check(
    [scale, precision].every((digits) => digits >= 0 && digits <= MAX_DECIMAL_DIGITS),
    'a decimal has an impossible size',
  );
  return { kind: 'decimal', scale, precision };
}

function unitOf({ logical, converted }: Element): TimeUnit {
  const unit = (logical.TIME ?? logical.TIMESTAMP)?.unit;
  const isMillis = unit
    ? unit.MILLIS
    : converted === ConvertedType.TIME_MILLIS || converted === ConvertedType.TIMESTAMP_MILLIS;
  return isMillis ? 'ms' : unit?.NANOS ? 'ns' : 'us';
}

function temporalConverter(element: Element, hint: Hint, context: FileContext): Converter | undefined {
  const { logical, converted } = element;
  const { julian } = context.rebaseMode;
  const unit = unitOf(element);
  const counts = (type: DataType): Converter => (hint.hasNaT ? withoutNaT(unchanged(type)) : unchanged(type));
  if (logical.DATE || converted === ConvertedType.DATE)
    return julian ? rebased(unchanged({ kind: 'date' }), context) : unchanged({ kind: 'date' });
  if (logical.TIME || converted === ConvertedType.TIME_MILLIS || converted === ConvertedType.TIME_MICROS)
    return counts({ kind: hint.type === 'timedelta' ? 'duration' : 'time', unit });
  if (
    logical.TIMESTAMP ||
    converted === ConvertedType.TIMESTAMP_MILLIS ||
    converted === ConvertedType.TIMESTAMP_MICROS
  ) {
    const instant = logical.TIMESTAMP?.isAdjustedToUTC ?? true;
    const converter = counts({ kind: 'timestamp', unit, instant, zone: hint.zone });
    return julian && instant ? rebased(converter, context) : converter;
  }
  if (hint.type === 'months') return asIntervals((months: number) => intervalText(Number(months), 0, 0n));
  return hint.duration && unchanged({ kind: 'duration', unit: hint.duration });
}

function integerConverter({ physical, logical, converted }: Element, hint: Hint): Converter {
  const isWide = physical === Type.INT64;
  if (hint.type === 'bool8' && !isWide)
    return fromNumbers(BOOLEAN, (values) => new Uint8Array(values).map(Math.sign));
  const { bitWidth, isSigned = true } = logical.INTEGER ?? CONVERTED_INTEGERS.get(converted) ?? {};
  const bits = bitWidth === 8 || bitWidth === 16 ? bitWidth : isWide ? 64 : 32;
  const type: DataType = { kind: 'integer', bits, signed: isSigned };
  if (isSigned) return unchanged(type);
  const Unsigned = isWide ? BigUint64Array : Uint32Array;
  return fromNumbers(
    type,
    ({ buffer, byteOffset, length }) => new Unsigned(buffer as ArrayBuffer, byteOffset, length),
  );
}

function bytesConverter(element: Element, hint: Hint): Converter {
  const { logical, converted, width } = element;
  const decimal = decimalType(element);
  if (decimal) return fromBytes(decimal, (raw) => signedCounts(raw, true));
  const isConvertedText =
    converted === ConvertedType.UTF8 || converted === ConvertedType.ENUM || converted === ConvertedType.JSON;
  if (logical.STRING || logical.ENUM || logical.JSON || isConvertedText)
    return { type: STRING, read: (raw) => asText(raw as BytesColumn) };
  if (width === 16 && (logical.UUID || hint.type === 'uuid')) return unchanged({ kind: 'uuid' });
  if (width === 16 && (hint.type === 'int128' || hint.type === 'uint128'))
    return fromBytes(INT128, (raw) => int128Counts(raw, hint.type === 'int128'));
  if (width === 2 && logical.FLOAT16) {
    return fromBytes({ kind: 'float', bits: 16 }, ({ bytes, starts }) =>
      halfFloats(starts.map((at) => bytes[at] | (bytes[at + 1] << 8))),
    );
  }
  if (width !== 12 || converted !== ConvertedType.INTERVAL) return unchanged({ kind: 'binary' });
  return asIntervals((cell: Uint8Array) => {
    const [months, days, milliseconds] = [0, 4, 8].map((at) => asBuffer(cell).readUInt32LE(at));
    return intervalText(months, days, BigInt(milliseconds) * 1_000_000n);
  });
}
