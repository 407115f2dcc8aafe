import '../../io/arrow-patches.js';
import * as arrow from 'apache-arrow';
import { quickDoubles } from '../../compute/doubles.js';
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
import { pandasMetadata } from './pandas.js';

const UNITS = { s: 0, ms: 1, us: 2, ns: 3 };
const PRECISIONS = { 16: 0, 32: 1, 64: 2 };
const UUID_BYTES = 16;

export function arrowSchema(frame: Frame): arrow.Schema {
  const pandas = pandasMetadata(frame);
  return new arrow.Schema(
    frame.fields.map((field) => arrowField(field, !field.required)),
    new Map(pandas ? [['pandas', pandas]] : []),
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
      return new arrow.Timestamp(UNITS[type.unit], type.instant ? (type.zone ?? 'UTC') : null);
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

/** `column` must come from `copyColumn`, so that its ranges are Arrow's offsets. `name` is for errors. */
function dataOf(column: Column, type: arrow.DataType, name: string): arrow.Data {
  const { length, valid } = column;
  const nullCount = valid ? countNulls(valid) : 0;
  const data = (offsets?: Int32Array, values?: NumberArray, children: readonly Column[] = []): arrow.Data =>
    new arrow.Data(
      type,
      0,
      length,
      nullCount,
      [offsets, values, valid && nullCount > 0 ? bitmapOf(valid) : undefined] as never,
      children.map((child, at) => dataOf(child, type.children[at].type, name)),
    );
  if (column.layout === 'struct') return data(undefined, undefined, (column as StructColumn).children);
  if (column.layout === 'fixed') return data(undefined, fixedValues(column, type, name));
  const offsets = new Int32Array(length + 1);
  offsets.set(column.ends, 1);
  if (column.layout === 'list') return data(offsets, undefined, [(column as ListColumn).items]);
  if (type.typeId !== arrow.Type.FixedSizeBinary) return data(offsets, column.bytes);
  const uuids = new Uint8Array(length * UUID_BYTES);
  for (let row = 0; row < length; row++)
    uuids.set((column as BytesColumn).bytes.subarray(offsets[row], offsets[row + 1]), row * UUID_BYTES);
  return data(undefined, uuids);
}

function countNulls(valid: Uint8Array): number {
  let count = valid.length;
  for (let row = 0; row < valid.length; row++) count -= valid[row];
  return count;
}

function bitmapOf(flags: Uint8Array): Uint8Array {
  const bits = new Uint8Array(Math.ceil(flags.length / 64) * 8);
  for (let row = 0; row < flags.length; row++) bits[row >> 3] |= Number(flags[row] !== 0) << (row & 7);
  return bits;
}

/** Little-endian integers of `words` 32-bit words each, from doubles that are safe integers. */
function wideIntegers(counts: Float64Array, words: number): Int32Array {
  const wide = new Int32Array(counts.length * words);
  for (let row = 0, at = 0; row < counts.length; row++, at += words) {
    const high = Math.floor(counts[row] / 2 ** 32);
    wide[at] = counts[row] - high * 2 ** 32;
    wide[at + 1] = high;
    for (let word = 2; word < words; word++) wide[at + word] = high >> 31;
  }
  return wide;
}

function fixedValues(column: FixedColumn, type: arrow.DataType, name: string): NumberArray | undefined {
  const { values, length } = column;
  if (arrow.DataType.isNull(type)) return undefined;
  if (arrow.DataType.isBool(type))
    return bitmapOf(
      values instanceof Uint8Array ? values : Uint8Array.from(values as Iterable<number>, Number),
    );
  const isWide =
    arrow.DataType.isDecimal(type) ||
    (type.ArrayType === BigInt64Array && !(values instanceof BigInt64Array));
  const counts = isWide ? quickDoubles(column) : undefined;
  if (counts && !counts.includes(Number.NaN))
    return new type.ArrayType(
      wideIntegers(counts, arrow.DataType.isDecimal(type) ? type.bitWidth / 32 : 2).buffer,
    );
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
