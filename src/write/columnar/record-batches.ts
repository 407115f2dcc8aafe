import '../../io/arrow-patches.js';
import * as arrow from 'apache-arrow';
import { valueText } from '../../encode/json-cells.js';
import { DataError } from '../../errors/errors.js';
import { quote } from '../../errors/quote.js';
import {
  type BytesColumn,
  type Column,
  type FixedColumn,
  isNull,
  type ListColumn,
  type NumberArray,
  type StructColumn,
} from '../../frame/column.js';
import type { Batch, Frame } from '../../frame/frame.js';
import { copyColumn } from '../../frame/take.js';
import { type DataType, type Field, SPARK_PRECISION } from '../../frame/types.js';

const UNITS = { s: 0, ms: 1, us: 2, ns: 3 };
const PRECISIONS = { 16: 0, 32: 1, 64: 2 };
const UUID_BYTES = 16;

/** The frame's schema, with what pandas needs to restore the index. */
export function arrowSchema({ fields, index }: Frame): arrow.Schema {
  const levels = index.map(({ name }, level) => ({
    name,
    field_name: fields[level].name,
    pandas_type: 'object',
    numpy_type: 'object',
    metadata: null,
  }));
  const pandas = {
    index_columns: levels.map((level) => level.field_name),
    column_indexes: [],
    columns: levels,
    creator: { library: 'todict' },
  };
  const metadata = new Map(levels.length > 0 ? [['pandas', JSON.stringify(pandas)]] : []);
  return new arrow.Schema(
    fields.map((field) => arrowField(field, !field.required)),
    metadata,
  );
}

function arrowField({ name, type }: Field, nullable = true): arrow.Field {
  return new arrow.Field(
    name,
    arrowType(type),
    nullable,
    new Map(type.kind === 'uuid' ? [['ARROW:extension:name', 'arrow.uuid']] : []),
  );
}

function arrowType(type: DataType): arrow.DataType {
  switch (type.kind) {
    case 'null':
      return new arrow.Null();
    case 'boolean':
      return new arrow.Bool();
    case 'integer':
      return new arrow.Int(type.signed, type.bits);
    case 'float':
      return new arrow.Float(PRECISIONS[type.bits]);
    case 'decimal':
      return new arrow.Decimal(type.scale, type.precision, type.precision > SPARK_PRECISION ? 256 : 128);
    case 'string':
    case 'mixed':
      return new arrow.Utf8();
    case 'binary':
      return new arrow.Binary();
    case 'uuid':
      return new arrow.FixedSizeBinary(UUID_BYTES);
    case 'date':
      return new arrow.DateDay();
    case 'time':
      return new arrow.Time(UNITS[type.unit], UNITS[type.unit] > UNITS.ms ? 64 : 32);
    case 'timestamp':
      return new arrow.Timestamp(UNITS[type.unit], type.instant ? 'UTC' : null);
    case 'duration':
      return new arrow.Duration(UNITS[type.unit]);
    case 'list':
      return new arrow.List(arrowField({ name: 'element', type: type.item }));
    case 'struct':
      return new arrow.Struct(type.fields.map((field) => arrowField(field)));
    case 'map': {
      const entry = new arrow.Struct([
        arrowField({ name: 'key', type: type.key }, false),
        arrowField({ name: 'value', type: type.value }),
      ]);
      return new arrow.Map_(new arrow.Field('key_value', entry, false));
    }
  }
}

export function recordBatch(schema: arrow.Schema, { length, columns }: Batch): arrow.RecordBatch {
  const children = schema.fields.map(({ type, name }, at) => dataOf(copyColumn(columns[at]), type, name));
  return new arrow.RecordBatch(
    schema,
    new arrow.Data(new arrow.Struct(schema.fields), 0, length, 0, undefined, children),
  );
}

/** `column` has no gaps. `name` is for errors. */
function dataOf(column: Column, type: arrow.DataType, name: string): arrow.Data {
  const { length, valid } = column;
  const nullCount = valid ? length - valid.reduce((sum, bit) => sum + bit, 0) : 0;
  const data = (offsets?: Int32Array, values?: NumberArray, children: readonly Column[] = []): arrow.Data =>
    new arrow.Data(
      type,
      0,
      length,
      nullCount,
      [offsets, values, valid ? packedBits(valid) : undefined] as never,
      children.map((child, at) => dataOf(child, type.children[at].type, name)),
    );
  if (column.layout === 'struct') return data(undefined, undefined, (column as StructColumn).children);
  if (column.layout === 'fixed') return data(undefined, fixedValues(column, type, name));
  const offsets = new Int32Array(length + 1);
  offsets.set(column.ends, 1);
  if (column.layout === 'list') return data(offsets, undefined, [(column as ListColumn).items]);
  if (type.typeId !== arrow.Type.FixedSizeBinary) return data(offsets, column.bytes);
  const spaced = new Uint8Array(length * UUID_BYTES);
  for (let row = 0; row < length; row++)
    spaced.set((column as BytesColumn).bytes.subarray(offsets[row], offsets[row + 1]), row * UUID_BYTES);
  return data(undefined, spaced);
}

function packedBits(bytes: ArrayLike<number | bigint>): Uint8Array {
  const bits = new Uint8Array(Math.ceil(bytes.length / 64) * 8);
  for (let row = 0; row < bytes.length; row++) if (bytes[row]) bits[row >> 3] |= 1 << (row & 7);
  return bits;
}

function fixedValues(column: FixedColumn, type: arrow.DataType, name: string): NumberArray | undefined {
  const { values, length } = column;
  if (arrow.DataType.isNull(type)) return undefined;
  if (arrow.DataType.isBool(type)) return packedBits(values);
  if (arrow.DataType.isDecimal(type)) {
    const words = type.bitWidth / 64;
    const wide = new BigInt64Array(length * words);
    for (let at = 0; at < wide.length; at++)
      wide[at] = BigInt(values[Math.floor(at / words)]) >> BigInt(64 * (at % words));
    return new Uint32Array(wide.buffer);
  }
  if (arrow.DataType.isFloat(type) && type.precision === arrow.Precision.HALF)
    return Uint16Array.from(values as Float32Array, arrow.util.float64ToUint16);
  if (values instanceof type.ArrayType) return values as NumberArray;

  const stored: NumberArray = new type.ArrayType(length);
  const convert = stored.BYTES_PER_ELEMENT === 8 && !(stored instanceof Float64Array) ? BigInt : Number;
  const isCount = !arrow.DataType.isFloat(type);
  for (let row = 0; row < length; row++) {
    if (isNull(column, row)) continue;
    const value = convert(values[row]);
    stored[row] = value;
    if (isCount && stored[row] !== value) {
      throw new DataError(
        `column ${quote(name)}: ${valueText(column.type, values[row])} is out of range for ${type}; a STRING in --types keeps it`,
      );
    }
  }
  return stored;
}
