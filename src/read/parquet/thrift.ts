// Thrift's compact protocol, in which Parquet writes its footer and its page headers.
import { check, DamageError } from '../columnar/damage.js';

enum WireType {
  Stop = 0,
  True = 1,
  False = 2,
  Byte = 3,
  I16 = 4,
  I32 = 5,
  I64 = 6,
  Double = 7,
  Binary = 8,
  List = 9,
  Set = 10,
  Map = 11,
  Struct = 12,
  Uuid = 13,
}

/** A field or a list starts with a byte that has a wire type in its low four bits, and an ID or a size above them. */
const WIRE_TYPE_MASK = 15;
/** This size means that the real one follows. */
const LONG_LIST = 15;
const MAX_NESTING = 32;
const ENDS_EARLY = 'the metadata ends early';

/** The bytes ended inside a struct. */
export class EndOfBytes extends DamageError {}

export class ThriftReader {
  position = 0;

  constructor(private readonly bytes: Buffer) {}

  byte(): number {
    if (this.position >= this.bytes.length) throw new EndOfBytes(ENDS_EARLY);
    return this.bytes[this.position++];
  }

  take(length: number): Buffer {
    this.position += length;
    if (this.position > this.bytes.length) throw new EndOfBytes(ENDS_EARLY);
    return this.bytes.subarray(this.position - length, this.position);
  }

  varint(): number {
    let value = 0;
    for (let scale = 1; scale < 2 ** 70; scale *= 128) {
      const byte = this.byte();
      value += (byte & 0x7f) * scale;
      if (byte < 0x80) return value;
    }
    throw new DamageError('a number in the metadata never ends');
  }

  zigzag(): number {
    const value = this.varint();
    return value % 2 === 0 ? value / 2 : -(value + 1) / 2;
  }

  /** Calls `read` for each field of a struct. It must consume the field's value. */
  fields(read: (id: number, wireType: WireType) => void): void {
    for (let id = 0, header = this.byte(); header !== WireType.Stop; header = this.byte()) {
      id = header >> 4 ? id + (header >> 4) : this.zigzag();
      read(id, header & WIRE_TYPE_MASK);
    }
  }

  /** Calls `read` for each item of a list. It must consume the item. */
  items(read: (wireType: WireType) => void): void {
    const header = this.byte();
    const size = header >> 4 === LONG_LIST ? this.varint() : header >> 4;
    for (let item = 0; item < size; item++) read(itemType(header & WIRE_TYPE_MASK));
  }

  skip(wireType: WireType, depth = 0): undefined {
    check(depth <= MAX_NESTING, 'the metadata is nested too deeply');
    if (wireType === WireType.Byte) this.byte();
    else if (isVarint(wireType)) this.varint();
    else if (wireType === WireType.Double) this.take(8);
    else if (wireType === WireType.Uuid) this.take(16);
    else if (wireType === WireType.Binary) this.take(this.varint());
    else if (wireType === WireType.Struct) this.fields((_, field) => this.skip(field, depth + 1));
    else if (wireType === WireType.List || wireType === WireType.Set)
      this.items((item) => this.skip(item, depth + 1));
    else if (wireType === WireType.Map) this.skipMap(depth);
    else check(isBoolean(wireType), 'the metadata has a field of no known type');
  }

  private skipMap(depth: number): void {
    const size = this.varint();
    const types = size > 0 ? this.byte() : 0;
    for (let entry = 0; entry < size; entry++) {
      this.skip(itemType(types >> 4), depth + 1);
      this.skip(itemType(types & WIRE_TYPE_MASK), depth + 1);
    }
  }
}

function isBoolean(wireType: WireType): boolean {
  return wireType === WireType.True || wireType === WireType.False;
}

function isVarint(wireType: WireType): boolean {
  return wireType >= WireType.I16 && wireType <= WireType.I64;
}

/** A boolean field has its value in its wire type, but a boolean in a list or a map takes a byte. */
function itemType(wireType: WireType): WireType {
  return isBoolean(wireType) ? WireType.Byte : wireType;
}

/** Reads a value. As in Thrift's own code, one of an unexpected wire type is skipped and counts as absent. */
export type Decoder<Value> = (reader: ThriftReader, wireType: WireType) => Value | undefined;

export const bool: Decoder<boolean> = (reader, wireType) =>
  isBoolean(wireType) ? wireType === WireType.True : reader.skip(wireType);

/** An integer of any width. fastparquet writes a boolean where it means 0 or 1. */
export const int: Decoder<number> = (reader, wireType) => {
  if (isVarint(wireType)) return reader.zigzag();
  if (isBoolean(wireType)) return Number(wireType === WireType.True);
  return wireType === WireType.Byte ? reader.byte() : reader.skip(wireType);
};

/** An integer that must not be negative. */
export const size: Decoder<number> = (reader, wireType) => {
  const value = int(reader, wireType);
  check(value === undefined || value >= 0, 'a size in the metadata is negative');
  return value;
};

export const binary: Decoder<Buffer> = (reader, wireType) =>
  wireType === WireType.Binary ? reader.take(reader.varint()) : reader.skip(wireType);

export const string: Decoder<string> = (reader, wireType) => binary(reader, wireType)?.toString();

/** For a field of which it matters only that it is there. */
export const present: Decoder<true> = (reader, wireType) => reader.skip(wireType) ?? true;

export function list<Item>(decode: Decoder<Item>): Decoder<Item[]> {
  return (reader, wireType) => {
    if (wireType !== WireType.List) return reader.skip(wireType);
    const items: Item[] = [];
    reader.items((itemWireType) => {
      const item = decode(reader, itemWireType);
      check(item !== undefined, 'a list in the metadata has items of the wrong type');
      items.push(item);
    });
    return items;
  };
}

type FieldDefinition = readonly [id: number, decode: Decoder<unknown>, presence?: 'required'];

type StructOf<Fields extends Record<string, FieldDefinition>> = {
  readonly [Name in keyof Fields]: Fields[Name][2] extends 'required'
    ? Decoded<Fields[Name][1]>
    : Decoded<Fields[Name][1]> | undefined;
};

/** The type of the values that a decoder gives. */
export type Decoded<Decode> = Decode extends Decoder<infer Value> ? Value : never;

/** A struct or a union. Fields that are not listed are skipped. */
export function struct<const Fields extends Record<string, FieldDefinition>>(
  fields: Fields,
): Decoder<StructOf<Fields>> {
  const names = Object.keys(fields);
  const namesById = new Map(names.map((name) => [fields[name][0], name]));
  const requiredNames = names.filter((name) => fields[name][2] === 'required');
  return (reader, wireType) => {
    if (wireType !== WireType.Struct) return reader.skip(wireType);
    const values: Record<string, unknown> = {};
    reader.fields((id, fieldType) => {
      const name = namesById.get(id);
      if (name === undefined) reader.skip(fieldType);
      else values[name] = fields[name][1](reader, fieldType);
    });
    for (const name of requiredNames)
      if (values[name] === undefined) throw new DamageError(`the metadata lacks the field ${name}`);
    return values as StructOf<Fields>;
  };
}

/** Reads the struct that starts at the reader's position. */
export function readStruct<Value>(reader: ThriftReader, decode: Decoder<Value>): Value {
  return decode(reader, WireType.Struct) as Value;
}
