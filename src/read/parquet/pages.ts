// Decodes pages in the common encodings, which is most Parquet, with no library to load.
import { isUtf8 } from 'node:buffer';
import { type Column, type NumberArray, rangesOf } from '../../frame/column.js';
import { NULL } from '../../frame/types.js';
import { evenOffsets } from '../columnar/scalars.js';
import type { BufferPool, PageMemory } from './buffer-pool.js';
import type { Depth } from './entries.js';
import { type Element, Physical } from './footer.js';
import type { PageKernel } from './kernel.js';
import type { Struct } from './thrift.js';

export enum Encoding {
  Plain = 0,
  PlainDictionary = 2,
  RLE = 3,
  BitPacked = 4,
  RLE_DICTIONARY = 8,
}

/** Some bytes in the kernel's memory. */
export interface ByteRange {
  readonly start: number;
  readonly end: number;
}

/** A data page, unpacked. */
export interface Page {
  readonly count: number;
  readonly encoding: Encoding;
  /** Levels that can only be 0 are not stored. */
  readonly repetitions: ByteRange | undefined;
  readonly definitions: ByteRange | undefined;
  readonly values: ByteRange;
}

/** Values in the kernel's memory: one array of them, or for byte strings their starts and their ends in `text`. */
export interface Values {
  readonly count: number;
  readonly arrays: readonly number[];
  readonly text?: Uint8Array;
  /** All of `text` is UTF-8, and so is each value, since zeros stand between them. */
  readonly isText?: boolean;
}

/** Where to decode a page. What the column will use goes into `kept`. */
export interface Space extends PageMemory {
  readonly kept: BufferPool;
}

const ARRAYS = new Map<
  Physical | undefined,
  new (
    buffer: ArrayBufferLike,
    offset: number,
    length: number,
  ) => NumberArray
>([
  [Physical.Boolean, Uint8Array],
  [Physical.Int32, Int32Array],
  [Physical.Int64, BigInt64Array],
  [Physical.Float, Float32Array],
  [Physical.Double, Float64Array],
]);

export function assertValid(isValid: unknown): void {
  if (!isValid) throw new Error('a page does not hold what its header says');
}

/** A column of physical values, from their bytes. It has no type until it is given its meaning. */
export function rawColumn(
  { physical, width }: Element,
  length: number,
  valid: Uint8Array | null,
  arrays: readonly Uint8Array[],
  text?: Uint8Array,
): Column {
  const rows = { type: NULL, length, valid };
  const view = <View>(
    Kind: new (buffer: ArrayBufferLike, offset: number, length: number) => View,
    at: number,
  ): View => new Kind(arrays[at].buffer, arrays[at].byteOffset, length);
  if (text)
    return { layout: 'bytes', ...rows, bytes: text, starts: view(Int32Array, 0), ends: view(Int32Array, 1) };
  const Kind = ARRAYS.get(physical);
  return Kind
    ? { layout: 'fixed', ...rows, values: view(Kind, 0) }
    : { layout: 'bytes', ...rows, bytes: arrays[0], ...rangesOf(evenOffsets(length, width)) };
}

/** The bytes of each entry in the arrays of `Values`. */
export function entryBytes({ physical, width }: Element): number {
  return physical === Physical.Bytes ? 4 : width;
}

export function plainValues(
  kernel: PageKernel,
  pool: BufferPool,
  element: Element,
  bytes: ByteRange,
  count: number,
): Values {
  const size = bytes.end - bytes.start;
  if (element.physical === Physical.Bytes) {
    assertValid(4 * count <= size);
    const arrays = [pool.allocate(4 * count), pool.allocate(4 * count)];
    assertValid(kernel.call.readStrings(bytes.start, bytes.end, count, bytes.start, arrays[0], arrays[1]));
    const text = kernel.bytes(bytes.start, size);
    return { count, arrays, text, isText: isUtf8(text) };
  }
  assertValid(element.physical === Physical.Boolean ? count <= 8 * size : count * element.width <= size);
  if (element.physical !== Physical.Boolean) return { count, arrays: [bytes.start] };
  const bits = pool.allocate(count);
  kernel.call.readBits(bytes.start, count, bits);
  return { count, arrays: [bits] };
}

/** A page's values and levels, with one of each for every entry. An address is 0 where there is nothing to tell. */
export interface Decoded {
  readonly values: Values;
  readonly valid: number;
  readonly definitions: number;
  readonly repetitions: number;
}

export function decodePage(
  space: Space,
  element: Element,
  depth: Depth,
  page: Page,
  dictionary: Values | undefined,
): Decoded {
  const { kernel, work, kept } = space;
  const { count } = page;
  const levels = {
    repetitions: page.repetitions ? levelsIn(kernel, kept, page.repetitions, depth.repeated, count) : 0,
    definitions: page.definitions ? levelsIn(kernel, kept, page.definitions, depth.defined, count) : 0,
  };
  const valid = levels.definitions && kept.allocate(count);
  const present = valid ? kernel.call.findPresent(levels.definitions, depth.defined, count, valid) : count;
  const stored = storedValues(space, present === count ? kept : work, element, page, present, dictionary);
  if (present === count) return { values: stored, valid: 0, ...levels };
  const arrays = stored.arrays.map((array) => {
    const spread = kept.allocate(count * entryBytes(element));
    kernel.call.spread(array, entryBytes(element), valid, count, spread);
    return spread;
  });
  return { values: { ...stored, count, arrays }, valid, ...levels };
}

function storedValues(
  { kernel, work }: Space,
  pool: BufferPool,
  element: Element,
  { encoding, values }: Page,
  count: number,
  dictionary: Values | undefined,
): Values {
  if (encoding === Encoding.Plain || count === 0) return plainValues(kernel, pool, element, values, count);
  if (encoding === Encoding.RLE && element.physical === Physical.Boolean)
    return { count, arrays: [levelsIn(kernel, pool, lengthPrefixed(kernel, values), 1, count)] };
  assertValid(
    dictionary &&
      (encoding === Encoding.RLE_DICTIONARY || encoding === Encoding.PlainDictionary) &&
      values.end > values.start,
  );
  const entries = dictionary as Values;
  const [width] = kernel.bytes(values.start, 1);
  const indices = work.allocate(4 * count);
  assertValid(
    width <= 32 &&
      kernel.call.readIndices(values.start + 1, values.end, width, entries.count, count, indices),
  );
  const arrays = entries.arrays.map((array) => {
    const gathered = pool.allocate(count * entryBytes(element));
    kernel.call.gather(array, entryBytes(element), indices, count, gathered);
    return gathered;
  });
  return { ...entries, count, arrays };
}

function levelsIn(
  kernel: PageKernel,
  pool: BufferPool,
  { start, end }: ByteRange,
  most: number,
  count: number,
): number {
  const out = pool.allocate(count);
  assertValid(kernel.call.readLevels(start, end, most, count, out));
  return out;
}

/** The bytes that the length at the start of these counts. */
function lengthPrefixed(kernel: PageKernel, { start, end }: ByteRange): ByteRange {
  const inner = { start: start + 4, end: start + 4 + kernel.bytes(start, 4).readUInt32LE() };
  assertValid(inner.end <= end);
  return inner;
}

/** A page of version 1, in which the levels come first, each kind after its length. `header` is its `DataPageHeader`. */
export function pageOfVersion1(kernel: PageKernel, depth: Depth, header: Struct, bytes: ByteRange): Page {
  const after = (levels: ByteRange | undefined): ByteRange => ({
    ...bytes,
    start: levels?.end ?? bytes.start,
  });
  const repetitions = depth.repeated > 0 ? lengthPrefixed(kernel, bytes) : undefined;
  const definitions = depth.defined > 0 ? lengthPrefixed(kernel, after(repetitions)) : undefined;
  assertValid(!repetitions || header.count(4) === Encoding.RLE);
  assertValid(!definitions || header.count(3) === Encoding.RLE);
  return {
    count: header.count(1),
    encoding: header.count(2),
    repetitions,
    definitions,
    values: after(definitions),
  };
}
