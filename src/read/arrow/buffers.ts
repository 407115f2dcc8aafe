// Views and checks of Arrow's buffers. Wherever a column can use a buffer as it is, nothing is copied.
import { type BytesColumn, type NumberArray, type Ranges, rangesOf } from '../../frame/column.js';
import type { DataType } from '../../frame/types.js';
import { check, UnsupportedError } from '../columnar/damage.js';
import { evenOffsets } from '../columnar/scalars.js';
import type { ArrayData } from './layout.js';

export const BINARY: DataType = { kind: 'binary' };
export const TOO_SHORT = 'a buffer is shorter than its rows need';
/** The ranges of a column are 32-bit integers. */
const MAX_BYTES = 2 ** 31 - 1;
const VIEW_WORDS = 4;
const LONGEST_INLINE_VIEW = 12;

export interface ArrayKind<Values = NumberArray> {
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): Values;
  readonly BYTES_PER_ELEMENT: number;
}

export function typedView<Values>(Kind: ArrayKind<Values>, bytes: Uint8Array, length: number): Values {
  check(length * Kind.BYTES_PER_ELEMENT <= bytes.length, TOO_SHORT);
  check(bytes.byteOffset % Kind.BYTES_PER_ELEMENT === 0, 'a buffer is not aligned');
  return new Kind(bytes.buffer, bytes.byteOffset, length);
}

export function unpackBits(bits: Uint8Array, length: number): Uint8Array {
  check(length <= 8 * bits.length, TOO_SHORT);
  const bytes = new Uint8Array(length);
  for (let row = 0; row < length; row++) bytes[row] = (bits[row >> 3] >> (row & 7)) & 1;
  return bytes;
}

export function rowsOf({ length, nullCount, buffers: [validity] }: ArrayData): {
  length: number;
  valid: Uint8Array | null;
} {
  return { length, valid: nullCount !== 0 && validity.length > 0 ? unpackBits(validity, length) : null };
}

/** Integers of 32 or 64 bits, as 32-bit ones. A value that does not fit becomes negative. */
export function int32sOf(bytes: Uint8Array, length: number, isWide: boolean): Int32Array {
  if (!isWide) return typedView(Int32Array, bytes, length);
  const halves = typedView(Int32Array, bytes, 2 * length);
  const narrow = new Int32Array(length);
  for (let at = 0; at < length; at++) narrow[at] = halves[2 * at + 1] === 0 ? halves[2 * at] : -1;
  return narrow;
}

/** The ranges that a buffer of offsets gives, after a check that they never fall and stay within `size`. */
export function offsetRanges({ length, buffers }: ArrayData, size: number, isLarge: boolean): Ranges {
  if (length === 0) return rangesOf(new Int32Array(1));
  const offsets = int32sOf(buffers[1], length + 1, isLarge);
  let rises = offsets[0] >= 0;
  for (let row = 0; row < length && rises; row++) rises = offsets[row] <= offsets[row + 1];
  check(rises && offsets[length] <= size, 'the offsets are out of order or range');
  return rangesOf(offsets);
}

function addressable(bytes: Uint8Array): Uint8Array {
  if (bytes.length <= MAX_BYTES) return bytes;
  throw new UnsupportedError('has over 2 GiB in one record batch, which todict does not read');
}

export function fixedSizeBytes(data: ArrayData, width: number): BytesColumn {
  const bytes = addressable(data.buffers[1]);
  check(width >= 0 && data.length * width <= bytes.length, TOO_SHORT);
  return {
    layout: 'bytes',
    type: BINARY,
    ...rowsOf(data),
    bytes,
    ...rangesOf(evenOffsets(data.length, width)),
  };
}

export function offsetBytes(data: ArrayData, isLarge: boolean): BytesColumn {
  const bytes = addressable(data.buffers[2]);
  return {
    layout: 'bytes',
    type: BINARY,
    ...rowsOf(data),
    bytes,
    ...offsetRanges(data, bytes.length, isLarge),
  };
}

/**
 * A view is four words. The first is a length. Short text follows it inline, and longer text has a prefix, the number
 * of a data buffer and an offset in that buffer. All of a column's buffers lie in one block of memory, so ranges in
 * that block can stand for the views. The words that are not text are zeroed, so that the whole block can be checked
 * as UTF-8 at once.
 */
export function viewBytes(data: ArrayData): BytesColumn {
  const { length, valid } = rowsOf(data);
  const [, viewBuffer, ...dataBuffers] = data.buffers;
  const views = typedView(Int32Array, viewBuffer, VIEW_WORDS * length);
  const used = [viewBuffer, ...dataBuffers.filter((buffer) => buffer.length > 0)];
  const first = used.reduce((least, { byteOffset }) => Math.min(least, byteOffset), viewBuffer.byteOffset);
  const last = used.reduce((most, buffer) => Math.max(most, buffer.byteOffset + buffer.length), first);
  const bytes = addressable(new Uint8Array(viewBuffer.buffer, first, last - first));
  const bases = Int32Array.from(dataBuffers, ({ byteOffset }) => byteOffset - first);
  const sizes = Int32Array.from(dataBuffers, (buffer) => buffer.length);
  const inlineBase = viewBuffer.byteOffset - first + 4;

  const [starts, ends] = [new Int32Array(length), new Int32Array(length)];
  for (let row = 0, at = 0; row < length; row++, at += VIEW_WORDS) {
    const size = valid === null || valid[row] === 1 ? views[at] : 0;
    if (size >= 0 && size <= LONGEST_INLINE_VIEW) starts[row] = inlineBase + 4 * at;
    else {
      const buffer = views[at + 2];
      const offset = views[at + 3];
      check(size > 0 && offset >= 0 && offset + size <= sizes[buffer], 'a view lies outside its buffer');
      starts[row] = bases[buffer] + offset;
      views[at + 1] = views[at + 2] = views[at + 3] = 0;
    }
    views[at] = 0;
    ends[row] = starts[row] + size;
  }
  return { layout: 'bytes', type: BINARY, length, valid, bytes, starts, ends };
}
