// Parquet's and Spark's binary form of JSON-like values: a dictionary of keys, and a value that refers to it.
import { valueText } from '../../encode/json-cells.js';
import { MAX_DEPTH, TOO_DEEP } from '../../errors/limits.js';
import { asBuffer, type Column, jsonColumn } from '../../frame/column.js';
import { decimalText, toExactInt } from '../../frame/exact.js';
import { type DataType, DOUBLE, MIXED } from '../../frame/types.js';
import { type Value, valuesOf } from '../../frame/values.js';

enum Basic {
  Primitive = 0,
  ShortString = 1,
  Object = 2,
}

const timestamp = (unit: 'us' | 'ns', instant: boolean): DataType => ({ kind: 'timestamp', unit, instant });
const counted = (type: DataType) => (body: Buffer) => valueText(type, toExactInt(body.readBigInt64LE()));
const sized = (body: Buffer): Buffer => body.subarray(4, 4 + body.readUInt32LE());
const floatText = (type: DataType, value: number): string =>
  Number.isFinite(value) ? valueText(type, value) : 'null';

/** By the number in a primitive's header. Each is given the bytes after the header. */
const PRIMITIVES: readonly ((body: Buffer) => string)[] = [
  () => 'null',
  () => 'true',
  () => 'false',
  (body) => String(body.readInt8()),
  (body) => String(body.readInt16LE()),
  (body) => String(body.readInt32LE()),
  (body) => String(body.readBigInt64LE()),
  (body) => floatText(DOUBLE, body.readDoubleLE()),
  (body) => decimalText(body.readInt32LE(1), body[0]),
  (body) => decimalText(body.readBigInt64LE(1), body[0]),
  (body) => decimalText((body.readBigInt64LE(9) << 64n) | body.readBigUInt64LE(1), body[0]),
  (body) => valueText({ kind: 'date' }, body.readInt32LE()),
  counted(timestamp('us', true)),
  counted(timestamp('us', false)),
  (body) => floatText({ kind: 'float', bits: 32 }, body.readFloatLE()),
  (body) => `"${sized(body).toString('base64')}"`,
  (body) => JSON.stringify(sized(body).toString()),
  counted({ kind: 'time', unit: 'us' }),
  counted(timestamp('ns', true)),
  counted(timestamp('ns', false)),
  (body) => valueText({ kind: 'uuid' }, body.subarray(0, 16)),
];

/** The JSON of a struct column of variants, whose two binary fields are at these positions. */
export function variantColumn(struct: Column, metadataAt: number, valueAt: number): Column {
  const texts = (valuesOf(struct) as (Value[] | null)[]).map((parts) => {
    const [metadata, value] = [parts?.[metadataAt], parts?.[valueAt]] as (Uint8Array | null | undefined)[];
    const text = metadata && value ? variantText(asBuffer(value), keysIn(asBuffer(metadata)), 0) : 'null';
    return text === 'null' ? null : text;
  });
  return jsonColumn(MIXED, texts);
}

function keysIn(metadata: Buffer): (id: number) => string {
  const width = (metadata[0] >> 6) + 1;
  const numberAt = (index: number): number => metadata.readUIntLE(1 + index * width, width);
  const keysStart = 1 + (numberAt(0) + 2) * width;
  return (id) => metadata.toString('utf8', keysStart + numberAt(id + 1), keysStart + numberAt(id + 2));
}

function variantText(bytes: Buffer, keyOf: (id: number) => string, depth: number): string {
  const [basic, header] = [bytes.readUInt8() & 3, bytes[0] >> 2];
  if (basic === Basic.Primitive) return PRIMITIVES[header](bytes.subarray(1));
  if (basic === Basic.ShortString) return JSON.stringify(bytes.toString('utf8', 1, 1 + header));
  if (depth >= MAX_DEPTH) throw new Error(TOO_DEEP);

  const isObject = basic === Basic.Object;
  const offsetWidth = (header & 3) + 1;
  const idWidth = isObject ? ((header >> 2) & 3) + 1 : 0;
  const countWidth = header & (isObject ? 16 : 4) ? 4 : 1;
  const count = bytes.readUIntLE(1, countWidth);
  const offsetsStart = 1 + countWidth + count * idWidth;
  const valuesStart = offsetsStart + (count + 1) * offsetWidth;
  if (valuesStart > bytes.length) throw new Error('a variant is longer than its bytes');
  // Each item is given only the bytes up to the next, so that no bytes can be made to stand for many items.
  const offsets = Array.from(
    { length: count + 1 },
    (_, at) => valuesStart + bytes.readUIntLE(offsetsStart + at * offsetWidth, offsetWidth),
  );
  const sorted = offsets.toSorted((a, b) => a - b);
  const ends = new Map(sorted.map((offset, at) => [offset, sorted[at + 1]]));
  if (ends.size <= count) throw new Error('the items of a variant overlap');
  const items = offsets.slice(0, count).map((offset, at) => {
    const text = variantText(bytes.subarray(offset, ends.get(offset)), keyOf, depth + 1);
    return isObject
      ? `${JSON.stringify(keyOf(bytes.readUIntLE(1 + countWidth + at * idWidth, idWidth)))}:${text}`
      : text;
  });
  return isObject ? `{${items.join(',')}}` : `[${items.join(',')}]`;
}
