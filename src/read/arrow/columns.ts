import * as arrow from 'apache-arrow';
import { DataError } from '../../errors/errors.js';
import { MAX_DEPTH, TOO_DEEP } from '../../errors/limits.js';
import { quote } from '../../errors/quote.js';
import { columnOf, nullColumn } from '../../frame/build.js';
import { SECONDS_IN_DAY } from '../../frame/calendar.js';
import {
  asBuffer,
  type BytesColumn,
  type Column,
  type FixedColumn,
  type NumberArray,
  rangesOf,
  spansOf,
} from '../../frame/column.js';
import { uniqueNames } from '../../frame/names.js';
import { takeRows } from '../../frame/take.js';
import {
  BOOLEAN,
  type DataType,
  entryType,
  MIXED,
  NULL,
  STRING,
  type TimeUnit,
  type TypeOf,
} from '../../frame/types.js';
import { valuesOf } from '../../frame/values.js';
import {
  ARROW_UNITS,
  asText,
  evenOffsets,
  halfFloats,
  intervalText,
  signedCounts,
} from '../columnar/scalars.js';
import { variantColumn } from '../columnar/variant.js';

const { Type } = arrow;
const BINARY: DataType = { kind: 'binary' };
const VIEW_BYTES = 16;
const LONGEST_INLINE_VIEW = 12;

/** How one Arrow field is read. It works on the buffers, since apache-arrow's own getters round and rescale. */
export interface ArrowReader {
  readonly type: DataType;
  read(data: arrow.Data): Column;
}

/** A field need not have a name, whatever apache-arrow's types say. */
export function nameOf(field: arrow.Field): string {
  return field.name ?? '';
}

export function arrowReader(field: arrow.Field, depth = 0): ArrowReader {
  if (depth > 2 * MAX_DEPTH) throw new DataError(`a column is ${TOO_DEEP}`);
  const type: arrow.DataType = field.type;
  const children = (): ArrowReader[] => type.children.map((child) => arrowReader(child, depth + 1));
  switch (type.typeId) {
    case Type.Null:
      return { type: NULL, read: (data) => nullColumn(NULL, data.length) };
    case Type.Utf8:
    case Type.LargeUtf8:
    case Type.Utf8View:
      return { type: STRING, read: (data) => asText(bytesOf(data)) };
    case Type.Binary:
    case Type.LargeBinary:
    case Type.BinaryView:
    case Type.FixedSizeBinary: {
      const own: DataType =
        field.metadata.get('ARROW:extension:name') === 'arrow.uuid' ? { kind: 'uuid' } : BINARY;
      return { type: own, read: (data) => ({ ...bytesOf(data), type: own }) };
    }
    case Type.Interval:
      return { type: STRING, read: intervals };
    case Type.Dictionary:
      return dictionaryReader(
        arrowReader(field.clone({ type: (type as arrow.Dictionary).dictionary }), depth + 1),
      );
    case Type.Struct:
      return structReader(type.children, children());
    case Type.List:
    case Type.LargeList:
    case Type.FixedSizeList:
    case Type.Map:
      return listReader(children()[0], type.typeId === Type.Map);
    default:
      return fixedReader(field);
  }
}

function rowsOf(data: arrow.Data): { length: number; valid: Uint8Array | null } {
  const { length, nullBitmap } = data;
  return { length, valid: data.nullCount > 0 && nullBitmap.length > 0 ? unpacked(nullBitmap, length) : null };
}

function unpacked(bits: Uint8Array, length: number): Uint8Array {
  requireSize(bits.length * 8, length);
  const bytes = new Uint8Array(length);
  for (let row = 0; row < length; row++) bytes[row] = (bits[row >> 3] >> (row & 7)) & 1;
  return bytes;
}

function requireSize(size: number, needed: number): void {
  if (!(size >= needed)) throw new Error('a buffer is shorter than its rows need');
}

function unitOf(code: number): TimeUnit {
  if (code in ARROW_UNITS) return ARROW_UNITS[code];
  throw new Error('a time has no known unit');
}

function fixedReader({ type: own, name }: arrow.Field): ArrowReader {
  const reader = (
    type: DataType,
    values = (data: arrow.Data): FixedColumn['values'] => data.values.subarray(0, data.length),
  ): ArrowReader => ({
    type,
    read(data: arrow.Data): Column {
      const found = values(data);
      requireSize(found.length, data.length);
      return { layout: 'fixed', type, ...rowsOf(data), values: found };
    },
  });
  switch (own.typeId) {
    case Type.Bool:
      return reader(BOOLEAN, (data) => unpacked(data.values, data.length));
    case Type.Int:
      return reader({ kind: 'integer', bits: own.bitWidth, signed: own.isSigned });
    case Type.Float:
      if (own.precision === arrow.Precision.HALF)
        return reader({ kind: 'float', bits: 16 }, (data) =>
          halfFloats(data.values.subarray(0, data.length)),
        );
      return reader({ kind: 'float', bits: own.precision === arrow.Precision.SINGLE ? 32 : 64 });
    case Type.Decimal:
      if (Math.abs(own.scale) > 1000) throw new Error('a decimal has an absurd scale');
      return reader({ kind: 'decimal', precision: own.precision, scale: own.scale }, (data) =>
        signedCounts(evenBytes(data, own.bitWidth / 8), false),
      );
    case Type.Date:
      if (own.unit === arrow.DateUnit.DAY) return reader({ kind: 'date' });
      return reader({ kind: 'date' }, (data) =>
        Float64Array.from(data.values.subarray(0, data.length), (ms) =>
          Math.floor(Number(ms) / (SECONDS_IN_DAY * 1000)),
        ),
      );
    case Type.Time:
      return reader({ kind: 'time', unit: unitOf(own.unit) });
    case Type.Timestamp:
      return reader({ kind: 'timestamp', unit: unitOf(own.unit), instant: Boolean(own.timezone) });
    case Type.Duration:
      return reader({ kind: 'duration', unit: unitOf(own.unit) });
    default:
      return {
        type: MIXED,
        read() {
          throw new DataError(
            `column ${quote(name)} is an Arrow ${Type[own.typeId]}, which todict does not read; --drop leaves it out`,
          );
        },
      };
  }
}

function rawBytes({ values }: arrow.Data): Uint8Array {
  const { buffer, byteOffset, byteLength } = values as NumberArray;
  return new Uint8Array(buffer, byteOffset, byteLength);
}

function evenBytes(data: arrow.Data, width: number): BytesColumn {
  requireSize(rawBytes(data).length, data.length * width);
  return {
    layout: 'bytes',
    type: BINARY,
    ...rowsOf(data),
    bytes: rawBytes(data),
    ...rangesOf(evenOffsets(data.length, width)),
  };
}

/** The offsets, once it is sure that they rise and stay within `size`. */
function offsetsOf(data: arrow.Data, size: number): Int32Array {
  if (data.length === 0) return new Int32Array(1);
  const own = (data.valueOffsets as Int32Array | BigInt64Array).subarray(0, data.length + 1);
  requireSize(own.length, data.length + 1);
  requireSize(Math.min(size, 2 ** 31 - 1), Number(own[data.length]));
  const offsets = own instanceof Int32Array ? own : Int32Array.from(own, Number);
  requireSize(offsets[0], 0);
  for (let row = 1; row < offsets.length; row++)
    if (offsets[row] < offsets[row - 1]) throw new Error('offsets fall');
  return offsets;
}

function bytesOf(data: arrow.Data): BytesColumn {
  const { typeId } = data.type;
  if (typeId === Type.FixedSizeBinary) return evenBytes(data, (data.type as arrow.FixedSizeBinary).byteWidth);
  const common = { layout: 'bytes', type: BINARY, ...rowsOf(data) } as const;
  const bytes = rawBytes(data);
  if (typeId !== Type.Utf8View && typeId !== Type.BinaryView)
    return { ...common, bytes, ...rangesOf(offsetsOf(data, bytes.length)) };

  // A view is a length, then either the bytes or where they are in one of the other buffers.
  const views = asBuffer(bytes);
  const cells = Array.from({ length: data.length }, (_, row) => {
    if (common.valid?.[row] === 0) return null;
    const at = row * VIEW_BYTES;
    const length = views.readUInt32LE(at);
    const [source, start] =
      length <= LONGEST_INLINE_VIEW
        ? [bytes, at + 4]
        : [data.variadicBuffers[views.readUInt32LE(at + 8)], views.readUInt32LE(at + 12)];
    requireSize(source.length, start + length);
    return source.subarray(start, start + length);
  });
  return { ...common, ...spansOf(cells) };
}

function intervals(data: arrow.Data): Column {
  const { unit } = data.type as arrow.Interval;
  const cells = valuesOf(evenBytes(data, 4 << unit)) as (Uint8Array | null)[];
  const texts = cells.map((cell) => {
    if (cell === null) return null;
    const parts = Buffer.from(cell);
    if (unit === arrow.IntervalUnit.YEAR_MONTH) return intervalText(parts.readInt32LE(), 0, 0n);
    if (unit === arrow.IntervalUnit.DAY_TIME)
      return intervalText(0, parts.readInt32LE(), BigInt(parts.readInt32LE(4)) * 1_000_000n);
    return intervalText(parts.readInt32LE(), parts.readInt32LE(4), parts.readBigInt64LE(8));
  });
  return columnOf(STRING, texts);
}

function dictionaryReader(entries: ArrowReader): ArrowReader {
  const known = new WeakMap<arrow.Vector, Column>();
  return {
    type: entries.type,
    read(data: arrow.Data): Column {
      const vector = data.dictionary as arrow.Vector;
      // A null after the entries gives the null rows something to point at.
      const dictionary =
        known.get(vector) ??
        columnOf(entries.type, [...vector.data.flatMap((chunk) => valuesOf(entries.read(chunk))), null]);
      known.set(vector, dictionary);
      const { length, valid } = rowsOf(data);
      const rows = Int32Array.from({ length }, (_, row) => {
        if (valid?.[row] === 0) return vector.length;
        const index = Number(data.values[row]);
        if (!(index >= 0 && index < vector.length)) throw new Error('an index lies outside its dictionary');
        return index;
      });
      return takeRows(dictionary, rows);
    },
  };
}

function structReader(fields: readonly arrow.Field[], readers: readonly ArrowReader[]): ArrowReader {
  const names = fields.map(nameOf);
  const unique = uniqueNames(names, '', () => {});
  const type: DataType = {
    kind: 'struct',
    fields: readers.map((reader, at) => ({ name: unique[at], type: reader.type })),
  };
  const read = (data: arrow.Data): Column => {
    const children = readers.map((reader, at) => reader.read(data.children[at]));
    for (const child of children) requireSize(child.length, data.length);
    return { layout: 'struct', type, ...rowsOf(data), children };
  };
  const isVariant = fields.some(
    ({ name, metadata }) => name === 'metadata' && metadata.get('variant') === 'true',
  );
  return isVariant
    ? {
        type: MIXED,
        read: (data) => variantColumn(read(data), names.indexOf('metadata'), names.indexOf('value')),
      }
    : { type, read };
}

function listReader(item: ArrowReader, isMap: boolean): ArrowReader {
  const [key, value] = isMap ? (item.type as TypeOf<'struct'>).fields : [];
  const type: DataType = isMap
    ? { kind: 'map', key: key.type, value: value.type }
    : { kind: 'list', item: item.type };
  return {
    type,
    read(data: arrow.Data): Column {
      const items = item.read(data.children[0]);
      const isEven = data.type.typeId === Type.FixedSizeList;
      const offsets = isEven
        ? evenOffsets(data.length, (data.type as arrow.FixedSizeList).listSize)
        : offsetsOf(data, items.length);
      requireSize(items.length, offsets[data.length]);
      return {
        layout: 'list',
        type,
        ...rowsOf(data),
        ...rangesOf(offsets),
        items: type.kind === 'map' ? { ...items, type: entryType(type) } : items,
      };
    },
  };
}
