// Arrow's metadata is FlatBuffers, read with the accessors that apache-arrow generates from the format's definition.
import { ByteBuffer } from 'flatbuffers';
import { check } from '../columnar/damage.js';

export const INVALID_METADATA = 'its metadata is not valid';

/** The flatbuffers package trusts every offset and length that it reads. This subclass checks them. */
export class CheckedByteBuffer extends ByteBuffer {
  override readInt32(offset: number): number {
    check(offset >= 0 && offset + 4 <= this.capacity(), INVALID_METADATA);
    return super.readInt32(offset);
  }

  override __vector_len(offset: number): number {
    const length = super.__vector_len(offset);
    check(length >= 0 && 4 * length <= this.capacity(), INVALID_METADATA);
    return length;
  }
}

/** An accessor returns null for a field that is absent. This is for the fields that the format requires. */
export function required<Value>(value: Value | null | undefined): Value {
  check(value !== null && value !== undefined, INVALID_METADATA);
  return value;
}

/** A size, an offset or a count. */
export function sizeOf(value: bigint | number | null): number {
  const size = Number(required(value));
  check(size >= 0 && size <= Number.MAX_SAFE_INTEGER, INVALID_METADATA);
  return size;
}

export function vectorOf<Item>(length: number, itemAt: (index: number) => Item | null): Item[] {
  return Array.from({ length }, (_, index) => required(itemAt(index)));
}
