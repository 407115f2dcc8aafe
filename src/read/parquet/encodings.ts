// Decodes the values of a page, which leave out the nulls, from each of Parquet's encodings.
import { isUtf8 } from 'node:buffer';
import { check, UnsupportedError } from '../columnar/damage.js';
import type { BufferPool } from './buffer-pool.js';
import type { Element } from './footer.js';
import { Encoding, Type } from './format.js';
import { type ByteRange, bytesIn, type PageKernel } from './kernel.js';

/** The ranges of a column are 32-bit integers. */
const MAX_PAGE_BYTES = 2 ** 31 - 1;

/** Values in a kernel's memory. */
export interface Values {
  readonly count: number;
  /** The address of the values or, for byte arrays, the addresses of their starts and their ends in `text`. */
  readonly arrays: readonly number[];
  readonly text?: Uint8Array;
  /** Every value is known to be valid UTF-8. */
  readonly isText?: boolean;
}

/** Encoded values, and the memory for decoding them. */
export interface Encoded {
  readonly element: Element;
  readonly bytes: ByteRange;
  readonly count: number;
  readonly kernel: PageKernel;
  /** For the result's arrays. */
  readonly output: BufferPool;
  /** For the result's text. */
  readonly kept: BufferPool;
  readonly scratch: BufferPool;
}

export function assertValid(isValid: unknown): asserts isValid {
  check(isValid, 'a page does not hold what its header says');
}

/** The bytes of each entry in the arrays of `Values`. */
export function entryBytes({ physical, width }: Element): number {
  return physical === Type.BYTE_ARRAY ? 4 : width;
}

export function decodeValues(encoding: Encoding, encoded: Encoded, dictionary: Values | undefined): Values {
  if (encoded.count === 0) return plainValues(encoded);
  switch (encoding) {
    case Encoding.PLAIN:
      return plainValues(encoded);
    case Encoding.PLAIN_DICTIONARY:
    case Encoding.RLE_DICTIONARY:
      assertValid(dictionary);
      return dictionaryValues(encoded, dictionary);
    case Encoding.RLE:
      return rleBooleans(encoded);
    case Encoding.DELTA_BINARY_PACKED:
      return deltaIntegers(encoded);
    case Encoding.DELTA_LENGTH_BYTE_ARRAY:
      assertValid(encoded.element.physical === Type.BYTE_ARRAY);
      return deltaLengthByteArrays(encoded);
    case Encoding.DELTA_BYTE_ARRAY:
      return deltaByteArrays(encoded);
    case Encoding.BYTE_STREAM_SPLIT:
      return byteStreamSplit(encoded);
    default:
      throw new UnsupportedError(
        `has the Parquet encoding ${Encoding[encoding] ?? `number ${encoding}`}, which todict does not read`,
      );
  }
}

export function plainValues({ element, bytes, count, kernel, output }: Encoded): Values {
  const size = bytes.end - bytes.start;
  if (element.physical === Type.BYTE_ARRAY) {
    assertValid(4 * count <= size);
    const [starts, ends] = [output.allocate(4 * count), output.allocate(4 * count)];
    assertValid(kernel.call.readStrings(bytes.start, bytes.end, count, starts, ends));
    const text = bytesIn(kernel, bytes);
    return { count, arrays: [starts, ends], text, isText: isUtf8(text) };
  }
  assertValid(element.physical === Type.BOOLEAN ? count <= 8 * size : count * element.width <= size);
  if (element.physical !== Type.BOOLEAN) return { count, arrays: [bytes.start] };
  const booleans = output.allocate(count);
  kernel.call.readBits(bytes.start, count, booleans);
  return { count, arrays: [booleans] };
}

/** The range of the bytes that follow a four-byte length. */
export function lengthPrefixed(kernel: PageKernel, { start, end }: ByteRange): ByteRange {
  const inner = { start: start + 4, end: start + 4 + kernel.bytes(start, 4).readUInt32LE() };
  assertValid(inner.end <= end);
  return inner;
}

function rleBooleans({ element, bytes, count, kernel, output }: Encoded): Values {
  const { start, end } = lengthPrefixed(kernel, bytes);
  const booleans = output.allocate(count);
  assertValid(element.physical === Type.BOOLEAN && kernel.call.readLevels(start, end, 1, count, booleans));
  return { count, arrays: [booleans] };
}

function dictionaryValues(
  { element, bytes, count, kernel, output, scratch }: Encoded,
  dictionary: Values,
): Values {
  const [bitWidth] = kernel.bytes(bytes.start, 1);
  const indices = scratch.allocate(4 * count);
  assertValid(bytes.start < bytes.end && bitWidth <= 32);
  assertValid(
    kernel.call.readIndices(bytes.start + 1, bytes.end, bitWidth, dictionary.count, count, indices),
  );
  const arrays = dictionary.arrays.map((array) => {
    const gathered = output.allocate(count * entryBytes(element));
    kernel.call.gather(array, entryBytes(element), indices, count, gathered);
    return gathered;
  });
  return { ...dictionary, count, arrays };
}

/** Decodes DELTA_BINARY_PACKED integers of `width` bytes to `out`, and returns the bytes that follow them. */
function readDeltas({ bytes, count, kernel }: Encoded, width: number, out: number): ByteRange {
  const start = kernel.call.readDeltas(bytes.start, bytes.end, width, count, out) >>> 0;
  assertValid(start);
  return { start, end: bytes.end };
}

function deltaIntegers(encoded: Encoded): Values {
  const { element, count, output } = encoded;
  assertValid(element.physical === Type.INT32 || element.physical === Type.INT64);
  const integers = output.allocate(count * element.width);
  readDeltas(encoded, element.width, integers);
  return { count, arrays: [integers] };
}

/** All the lengths come first, and then all the bytes. */
function deltaLengthByteArrays(encoded: Encoded): Values & { text: Uint8Array } {
  const { count, kernel, output, scratch } = encoded;
  const [lengths, starts, ends] = [scratch, output, output].map((pool) => pool.allocate(4 * count));
  const text = bytesIn(kernel, readDeltas(encoded, 4, lengths));
  assertValid(kernel.call.rangesOfLengths(lengths, count, text.length, starts, ends));
  return { count, arrays: [starts, ends], text };
}

/** Each value is a prefix of the one before it, and a suffix. The prefixes' lengths come first, and then the suffixes. */
function deltaByteArrays(encoded: Encoded): Values {
  const { element, count, kernel, kept, scratch } = encoded;
  const isFixed = element.physical === Type.FIXED_LEN_BYTE_ARRAY;
  assertValid(isFixed || element.physical === Type.BYTE_ARRAY);
  const prefixLengths = scratch.allocate(4 * count);
  const suffixes = deltaLengthByteArrays({ ...encoded, bytes: readDeltas(encoded, 4, prefixLengths) });
  const [starts, ends] = suffixes.arrays;
  const size = kernel.call.expandedSize(prefixLengths, starts, ends, count);
  assertValid(isFixed ? size === count * element.width : size >= 0);
  if (size > MAX_PAGE_BYTES)
    throw new UnsupportedError('has a page of over 2 GiB, which todict does not read');
  const text = kept.allocate(size);
  kernel.call.expandPrefixes(prefixLengths, suffixes.text.byteOffset, starts, ends, count, text);
  return isFixed
    ? { count, arrays: [text] }
    : { count, arrays: [starts, ends], text: kernel.bytes(text, size) };
}

function byteStreamSplit({ element, bytes, count, kernel, output }: Encoded): Values {
  const size = count * element.width;
  assertValid(element.physical !== Type.BOOLEAN && size > 0 && size === bytes.end - bytes.start);
  const values = output.allocate(size);
  kernel.call.joinByteStreams(bytes.start, element.width, count, values);
  return { count, arrays: [values] };
}
