// The Variant binary encoding of Parquet and Spark: a value like JSON's, whose keys are kept in a dictionary.
import { isUtf8 } from 'node:buffer';
import { valueText } from '../../encode/json-cells.js';
import { MAX_DEPTH, TOO_DEEP } from '../../errors/limits.js';
import { decimalText, toExactInt } from '../../frame/exact.js';
import { type DataType, DOUBLE } from '../../frame/types.js';
import { check, UnsupportedError } from './damage.js';

const TOO_SHORT = 'a variant is longer than its bytes';

/** The low two bits of a value's first byte. The other six are its header. */
enum BasicType {
  Primitive = 0,
  ShortString = 1,
  Object = 2,
  Array = 3,
}
const BASIC_TYPE_MASK = 3;
/** These bits of a header say that the count of items takes four bytes instead of one. */
const IS_LARGE_OBJECT = 16;
const IS_LARGE_ARRAY = 4;

/** An object's key, and the JSON of its value. */
export type Member = readonly [key: string, json: string];

/** The least number of bytes after a primitive's first, and how those become JSON. */
type Primitive = readonly [size: number, json: (body: Buffer) => string];

const count64 = (type: DataType): Primitive => [
  8,
  (body) => valueText(type, toExactInt(body.readBigInt64LE())),
];
const timestamp = (unit: 'us' | 'ns', instant: boolean): Primitive =>
  count64({ kind: 'timestamp', unit, instant });
const floatText = (type: DataType, value: number): string =>
  Number.isFinite(value) ? valueText(type, value) : 'null';

/** The position in this list is the primitive's type ID. A decimal starts with a byte for its scale. */
const PRIMITIVES: readonly Primitive[] = [
  [0, () => 'null'],
  [0, () => 'true'],
  [0, () => 'false'],
  [1, (body) => String(body.readInt8())],
  [2, (body) => String(body.readInt16LE())],
  [4, (body) => String(body.readInt32LE())],
  [8, (body) => String(body.readBigInt64LE())],
  [8, (body) => floatText(DOUBLE, body.readDoubleLE())],
  [5, (body) => decimalText(body.readInt32LE(1), body[0])],
  [9, (body) => decimalText(body.readBigInt64LE(1), body[0])],
  [17, (body) => decimalText((body.readBigInt64LE(9) << 64n) | body.readBigUInt64LE(1), body[0])],
  [4, (body) => valueText({ kind: 'date' }, body.readInt32LE())],
  timestamp('us', true),
  timestamp('us', false),
  [4, (body) => floatText({ kind: 'float', bits: 32 }, body.readFloatLE())],
  [4, (body) => `"${bytesAt(body, 4, body.readUInt32LE()).toString('base64')}"`],
  [4, (body) => JSON.stringify(textAt(body, 4, body.readUInt32LE()))],
  count64({ kind: 'time', unit: 'us' }),
  timestamp('ns', true),
  timestamp('ns', false),
  [16, (body) => valueText({ kind: 'uuid' }, body.subarray(0, 16))],
];

function bytesAt(bytes: Buffer, start: number, length: number): Buffer {
  check(length >= 0 && start + length <= bytes.length, TOO_SHORT);
  return bytes.subarray(start, start + length);
}

function textAt(bytes: Buffer, start: number, length: number): string {
  const text = bytesAt(bytes, start, length);
  check(isUtf8(text), 'some text in a variant is not UTF-8');
  return text.toString();
}

function numberAt(bytes: Buffer, start: number, width: number): number {
  check(start + width <= bytes.length, TOO_SHORT);
  return bytes.readUIntLE(start, width);
}

/** The metadata is a header, the number of keys, the offsets of the keys, and then their bytes. */
function keyIn(metadata: Buffer, id: number): string {
  const width = (metadata[0] >> 6) + 1;
  const [count, start, end] = [0, id + 1, id + 2].map((index) =>
    numberAt(metadata, 1 + index * width, width),
  );
  check(id < count, 'a variant uses a key that it does not have');
  return textAt(metadata, 1 + (count + 2) * width + start, end - start);
}

export function objectText(members: readonly Member[]): string {
  return `{${members.map(([key, json]) => `${JSON.stringify(key)}:${json}`).join(',')}}`;
}

export function variantText(value: Buffer, metadata: Buffer, depth = 0): string {
  const header = numberAt(value, 0, 1) >> 2;
  switch (value[0] & BASIC_TYPE_MASK) {
    case BasicType.Primitive: {
      if (header >= PRIMITIVES.length)
        throw new UnsupportedError(`holds a variant of the type ${header}, which todict does not read`);
      const [size, json] = PRIMITIVES[header];
      check(size < value.length, TOO_SHORT);
      return json(value.subarray(1));
    }
    case BasicType.ShortString:
      return JSON.stringify(textAt(value, 1, header));
    case BasicType.Object:
      return objectText(membersOf(value, metadata, depth));
    default: {
      const countWidth = header & IS_LARGE_ARRAY ? 4 : 1;
      return `[${itemsOf(value, metadata, numberAt(value, 1, countWidth), 1 + countWidth, depth).join(',')}]`;
    }
  }
}

/** An object is a count, the IDs of its keys, and then its items. */
export function membersOf(value: Buffer, metadata: Buffer, depth = 0): Member[] {
  check((value[0] & BASIC_TYPE_MASK) === BasicType.Object, 'a shredded object has a value that is no object');
  const header = value[0] >> 2;
  const countWidth = header & IS_LARGE_OBJECT ? 4 : 1;
  const idWidth = ((header >> 2) & 3) + 1;
  const count = numberAt(value, 1, countWidth);
  const idsStart = 1 + countWidth;
  return itemsOf(value, metadata, count, idsStart + count * idWidth, depth).map((json, at) => [
    keyIn(metadata, numberAt(value, idsStart + at * idWidth, idWidth)),
    json,
  ]);
}

/** The JSON of the items of an array or an object. Their offsets begin at `start`, and their bytes follow those. */
function itemsOf(value: Buffer, metadata: Buffer, count: number, start: number, depth: number): string[] {
  if (depth >= MAX_DEPTH) throw new UnsupportedError(`holds a variant that is ${TOO_DEEP}`);
  const width = ((value[0] >> 2) & 3) + 1;
  const itemsStart = start + (count + 1) * width;
  check(itemsStart <= value.length, TOO_SHORT);
  const offsets = Array.from(
    { length: count + 1 },
    (_, at) => itemsStart + numberAt(value, start + at * width, width),
  );
  // Each item may use only the bytes before the next one. Items that shared bytes could expand without limit.
  const sorted = offsets.toSorted((a, b) => a - b);
  const ends = new Map(sorted.map((offset, at) => [offset, sorted[at + 1]]));
  check(ends.size > count, 'the items of a variant overlap');
  return offsets
    .slice(0, count)
    .map((offset) => variantText(value.subarray(offset, ends.get(offset)), metadata, depth + 1));
}
