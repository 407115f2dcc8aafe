// Thrift's compact protocol, in which Parquet writes its footer and its page headers.

enum Wire {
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
}

const DEEPEST = 32;
const LONG_LIST = 15;

type Value = boolean | number | Buffer | Struct | Value[];

/** Fields by their ids. Asking for one of the wrong type is an error, so damage cannot travel further. */
export class Struct {
  readonly fields: Value[] = [];

  has(id: number): boolean {
    return this.fields[id] !== undefined;
  }

  /** A number that is not negative. */
  count(id: number, fallback?: number): number {
    const value = this.fields[id] ?? fallback;
    if (typeof value === 'number' && value >= 0) return value;
    throw new Error('a number in the metadata is missing or negative');
  }

  flag(id: number, fallback = false): boolean {
    return (this.fields[id] ?? fallback) === true;
  }

  bytes(id: number): Buffer | undefined {
    const value = this.fields[id];
    return value instanceof Buffer ? value : undefined;
  }

  struct(id: number): Struct {
    const value = this.fields[id];
    return value instanceof Struct ? value : new Struct();
  }

  structs(id: number): Struct[] {
    return this.list(id).filter((item) => item instanceof Struct);
  }

  list(id: number): Value[] {
    const value = this.fields[id];
    return Array.isArray(value) ? value : [];
  }

  /** The id of the one field that a union has, or -1. */
  get choice(): number {
    return this.fields.findIndex((value) => value !== undefined);
  }
}

/** The bytes ended inside a struct. */
export class CutShort extends Error {}

export class ThriftReader {
  at = 0;

  constructor(private readonly bytes: Buffer) {}

  struct(depth = 0): Struct {
    const struct = new Struct();
    for (let id = 0, header = this.byte(); header !== Wire.Stop; header = this.byte()) {
      id = header >> 4 ? id + (header >> 4) : this.signed();
      const wire = header & 15;
      const value = wire <= Wire.False ? wire === Wire.True : this.value(wire, depth);
      if (id >= 0 && id < 64) struct.fields[id] = value;
    }
    return struct;
  }

  private value(wire: Wire, depth: number): Value {
    if (depth > DEEPEST) throw new Error('the metadata is nested too deeply');
    switch (wire) {
      case Wire.True:
      case Wire.False:
        return this.byte() === Wire.True;
      case Wire.Byte:
        return this.byte();
      case Wire.I16:
      case Wire.I32:
      case Wire.I64:
        return this.signed();
      case Wire.Double:
        return this.take(8).readDoubleLE();
      case Wire.Binary:
        return this.take(this.unsigned());
      case Wire.List:
      case Wire.Set: {
        const header = this.byte();
        return this.items(header >> 4 === LONG_LIST ? this.unsigned() : header >> 4, () =>
          this.value(header & 15, depth + 1),
        );
      }
      case Wire.Map: {
        const size = this.unsigned();
        const wires = size > 0 ? this.byte() : 0;
        return this.items(size, () => [this.value(wires >> 4, depth + 1), this.value(wires & 15, depth + 1)]);
      }
      case Wire.Struct:
        return this.struct(depth + 1);
      default:
        throw new Error('the metadata has a field of no known type');
    }
  }

  private items(count: number, read: () => Value): Value[] {
    const items: Value[] = [];
    while (items.length < count) items.push(read());
    return items;
  }

  private byte(): number {
    if (this.at >= this.bytes.length) throw new CutShort('the metadata ends early');
    return this.bytes[this.at++];
  }

  private take(length: number): Buffer {
    this.at += length;
    if (this.at > this.bytes.length) throw new CutShort('the metadata ends early');
    return this.bytes.subarray(this.at - length, this.at);
  }

  private unsigned(): number {
    let value = 0;
    for (let scale = 1; scale < 2 ** 70; scale *= 128) {
      const byte = this.byte();
      value += (byte & 0x7f) * scale;
      if (byte < 0x80) return value;
    }
    throw new Error('a number in the metadata never ends');
  }

  private signed(): number {
    const zigzag = this.unsigned();
    return zigzag % 2 === 0 ? zigzag / 2 : -(zigzag + 1) / 2;
  }
}

/** A value to write: an `i32`, an `i64`, text, a list, or a struct by field id. No number is negative. */
export type Written = number | bigint | string | Written[] | { [id: number]: Written | undefined };

function wireOf(value: Written | undefined): Wire {
  if (typeof value === 'number' || value === undefined) return Wire.I32;
  if (typeof value === 'bigint') return Wire.I64;
  return typeof value === 'string' ? Wire.Binary : Array.isArray(value) ? Wire.List : Wire.Struct;
}

export function writeThrift(root: Written): Buffer {
  const bytes: number[] = [];
  const unsigned = (value: number): void => {
    let rest = value;
    for (; rest >= 0x80; rest = Math.floor(rest / 0x80)) bytes.push((rest % 0x80) | 0x80);
    bytes.push(rest);
  };
  const write = (value: Written): void => {
    if (typeof value === 'number' || typeof value === 'bigint') unsigned(2 * Number(value));
    else if (typeof value === 'string') {
      unsigned(Buffer.byteLength(value));
      bytes.push(...Buffer.from(value));
    } else if (Array.isArray(value)) {
      bytes.push((Math.min(value.length, LONG_LIST) << 4) | wireOf(value[0]));
      if (value.length >= LONG_LIST) unsigned(value.length);
      value.forEach(write);
    } else {
      let previous = 0;
      for (const [id, field] of Object.entries(value)) {
        if (field === undefined) continue;
        bytes.push(((Number(id) - previous) << 4) | wireOf(field));
        previous = Number(id);
        write(field);
      }
      bytes.push(Wire.Stop);
    }
  };
  write(root);
  return Buffer.from(bytes);
}
