// Readers for the Arrow types that have no children.
import * as fb from 'apache-arrow/fb/Schema_generated';
import { columnOf, nullColumn } from '../../frame/build.js';
import { SECONDS_IN_DAY } from '../../frame/calendar.js';
import { asBuffer, type BytesColumn, type Column, type FixedColumn } from '../../frame/column.js';
import { BOOLEAN, type DataType, MIXED, NULL, STRING } from '../../frame/types.js';
import { valuesOf } from '../../frame/values.js';
import { check, UnsupportedError } from '../columnar/damage.js';
import {
  asText,
  halfFloats,
  INT128,
  int128Counts,
  intervalText,
  MAX_DECIMAL_DIGITS,
  signedCounts,
} from '../columnar/scalars.js';
import {
  type ArrayKind,
  BINARY,
  fixedSizeBytes,
  offsetBytes,
  rowsOf,
  typedView,
  unpackBits,
  viewBytes,
} from './buffers.js';
import { INVALID_METADATA, required } from './flatbuffer.js';
import { type ArrayData, unsupportedType } from './layout.js';
import { type ArrowField, extensionOf, unitOf } from './schema.js';

const { Type } = fb;

/** A field's type, and how its buffers become a column of that type. */
export interface ArrowReader {
  readonly type: DataType;
  read(data: ArrayData): Column;
}

const INTEGER_ARRAYS = new Map<number, readonly [unsigned: ArrayKind, signed: ArrayKind]>([
  [8, [Uint8Array, Int8Array]],
  [16, [Uint16Array, Int16Array]],
  [32, [Uint32Array, Int32Array]],
  [64, [BigUint64Array, BigInt64Array]],
]);

export function integerArray(bitWidth: number, isSigned: boolean): ArrayKind {
  return required(INTEGER_ARRAYS.get(bitWidth))[Number(isSigned)];
}

export function scalarReader(field: ArrowField): ArrowReader {
  const { typeId } = field;
  switch (typeId) {
    case Type.Null:
      return { type: NULL, read: ({ length }) => nullColumn(NULL, length) };
    case Type.Bool:
      return fixedReader(BOOLEAN, ({ buffers, length }) => unpackBits(buffers[1], length));
    case Type.Int:
      return integerReader(field);
    case Type.FloatingPoint:
      return floatReader(field.parameters(new fb.FloatingPoint()).precision());
    case Type.Decimal:
      return decimalReader(field.parameters(new fb.Decimal()));
    case Type.Utf8:
    case Type.LargeUtf8:
      return { type: STRING, read: (data) => asText(offsetBytes(data, typeId === Type.LargeUtf8)) };
    case Type.Utf8View:
      return { type: STRING, read: (data) => asText(viewBytes(data)) };
    case Type.Binary:
    case Type.LargeBinary:
      return { type: BINARY, read: (data) => offsetBytes(data, typeId === Type.LargeBinary) };
    case Type.BinaryView:
      return { type: BINARY, read: viewBytes };
    case Type.FixedSizeBinary: {
      const width = field.parameters(new fb.FixedSizeBinary()).byteWidth();
      const type: DataType = width === 16 && extensionOf(field) === 'arrow.uuid' ? { kind: 'uuid' } : BINARY;
      return { type, read: (data): BytesColumn => ({ ...fixedSizeBytes(data, width), type }) };
    }
    case Type.Date:
      return dateReader(field.parameters(new fb.Date()).unit());
    case Type.Time: {
      const time = field.parameters(new fb.Time());
      return plainReader({ kind: 'time', unit: unitOf(time) }, integerArray(time.bitWidth(), true));
    }
    case Type.Timestamp: {
      const timestamp = field.parameters(new fb.Timestamp());
      const zone = timestamp.timezone() || undefined;
      return plainReader(
        { kind: 'timestamp', unit: unitOf(timestamp), instant: zone !== undefined, zone },
        BigInt64Array,
      );
    }
    case Type.Duration:
      return plainReader(
        { kind: 'duration', unit: unitOf(field.parameters(new fb.Duration())) },
        BigInt64Array,
      );
    case Type.Interval:
      return intervalReader(field.parameters(new fb.Interval()).unit());
    default:
      return {
        type: MIXED,
        read() {
          throw new UnsupportedError(unsupportedType(field));
        },
      };
  }
}

function fixedReader(type: DataType, valuesIn: (data: ArrayData) => FixedColumn['values']): ArrowReader {
  return { type, read: (data) => ({ layout: 'fixed', type, values: valuesIn(data), ...rowsOf(data) }) };
}

function plainReader(type: DataType, Kind: ArrayKind): ArrowReader {
  return fixedReader(type, ({ buffers, length }) => typedView(Kind, buffers[1], length));
}

function integerReader(field: ArrowField): ArrowReader {
  const int = field.parameters(new fb.Int());
  const [bits, signed] = [int.bitWidth(), int.isSigned()];
  if (bits === 128) return fixedReader(INT128, (data) => int128Counts(fixedSizeBytes(data, 16), signed));
  if (bits === 8 && extensionOf(field) === 'arrow.bool8')
    return fixedReader(BOOLEAN, ({ buffers, length }) =>
      typedView(Uint8Array, buffers[1], length).map(Math.sign),
    );
  return plainReader({ kind: 'integer', bits: bits as 8 | 16 | 32 | 64, signed }, integerArray(bits, signed));
}

function floatReader(precision: fb.Precision): ArrowReader {
  if (precision === fb.Precision.DOUBLE) return plainReader({ kind: 'float', bits: 64 }, Float64Array);
  if (precision === fb.Precision.SINGLE) return plainReader({ kind: 'float', bits: 32 }, Float32Array);
  check(precision === fb.Precision.HALF, INVALID_METADATA);
  return fixedReader({ kind: 'float', bits: 16 }, ({ buffers, length }) =>
    halfFloats(typedView(Uint16Array, buffers[1], length)),
  );
}

function decimalReader(decimal: fb.Decimal): ArrowReader {
  const [precision, scale, bits] = [decimal.precision(), decimal.scale(), decimal.bitWidth()];
  check(
    [32, 64, 128, 256].includes(bits) && Math.max(Math.abs(precision), Math.abs(scale)) <= MAX_DECIMAL_DIGITS,
    INVALID_METADATA,
  );
  return fixedReader({ kind: 'decimal', precision, scale }, (data) =>
    signedCounts(fixedSizeBytes(data, bits / 8), false),
  );
}

function dateReader(unit: fb.DateUnit): ArrowReader {
  if (unit === fb.DateUnit.DAY) return plainReader({ kind: 'date' }, Int32Array);
  return fixedReader({ kind: 'date' }, ({ buffers, length }) =>
    Float64Array.from(typedView(BigInt64Array, buffers[1], length), (ms) =>
      Math.floor(Number(ms) / (SECONDS_IN_DAY * 1000)),
    ),
  );
}

/** For each `IntervalUnit`, the bytes of a value and its text. */
const INTERVALS: readonly (readonly [width: number, text: (cell: Buffer) => string])[] = [
  [4, (cell) => intervalText(cell.readInt32LE(), 0, 0n)],
  [8, (cell) => intervalText(0, cell.readInt32LE(), BigInt(cell.readInt32LE(4)) * 1_000_000n)],
  [16, (cell) => intervalText(cell.readInt32LE(), cell.readInt32LE(4), cell.readBigInt64LE(8))],
];

function intervalReader(unit: fb.IntervalUnit): ArrowReader {
  const [width, text] = required(INTERVALS[unit]);
  return {
    type: STRING,
    read(data: ArrayData): Column {
      const cells = valuesOf(fixedSizeBytes(data, width)) as (Uint8Array | null)[];
      return columnOf(
        STRING,
        cells.map((cell) => cell && text(asBuffer(cell))),
      );
    },
  };
}
