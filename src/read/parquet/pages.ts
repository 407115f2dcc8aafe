// Decodes pages in the common encodings, which is most Parquet, with no library to load.
import { isUtf8 } from 'node:buffer';
import { type Column, type NumberArray, rangesOf } from '../../frame/column.js';
import { NULL } from '../../frame/types.js';
import { evenOffsets } from '../columnar/scalars.js';
import type { Depth } from './entries.js';
import { type Element, Physical } from './footer.js';
import type { PageKernel } from './kernel.js';
import type { Rooms, Workshop } from './buffer-pool.js';
import type { Struct } from './thrift.js';

export enum Encoding {
  Plain = 0,
  PlainDictionary = 2,
  Runs = 3,
  BitPacked = 4,
  RunsDictionary = 8,
}

/** Some bytes in the kernel's memory. */
export interface Stretch {
  readonly start: number;
  readonly end: number;
}

/** A data page, unpacked. */
export interface Page {
  readonly count: number;
  readonly encoding: Encoding;
  /** Levels that can only be 0 are not stored. */
  readonly repetitions: Stretch | undefined;
  readonly definitions: Stretch | undefined;
  readonly values: Stretch;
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
export interface Space extends Workshop {
  readonly kept: Rooms;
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

export function sound(isSound: unknown): void {
  if (!isSound) throw new Error('a page does not hold what its header says');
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
  rooms: Rooms,
  element: Element,
  bytes: Stretch,
  count: number,
): Values {
  const size = bytes.end - bytes.start;
  if (element.physical === Physical.Bytes) {
    sound(4 * count <= size);
    const arrays = [rooms.reserve(4 * count), rooms.reserve(4 * count)];
    sound(kernel.call.readStrings(bytes.start, bytes.end, count, bytes.start, arrays[0], arrays[1]));
    const text = kernel.bytes(bytes.start, size);
    return { count, arrays, text, isText: isUtf8(text) };
  }
  sound(element.physical === Physical.Boolean ? count <= 8 * size : count * element.width <= size);
  if (element.physical !== Physical.Boolean) return { count, arrays: [bytes.start] };
  const bits = rooms.reserve(count);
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
  const valid = levels.definitions && kept.reserve(count);
  const present = valid ? kernel.call.findPresent(levels.definitions, depth.defined, count, valid) : count;
  const stored = storedValues(space, present === count ? kept : work, element, page, present, dictionary);
  if (present === count) return { values: stored, valid: 0, ...levels };
  const arrays = stored.arrays.map((array) => {
    const spread = kept.reserve(count * entryBytes(element));
    kernel.call.spread(array, entryBytes(element), valid, count, spread);
    return spread;
  });
  return { values: { ...stored, count, arrays }, valid, ...levels };
}

function storedValues(
  { kernel, work }: Space,
  rooms: Rooms,
  element: Element,
  { encoding, values }: Page,
  count: number,
  dictionary: Values | undefined,
): Values {
  if (encoding === Encoding.Plain || count === 0) return plainValues(kernel, rooms, element, values, count);
  if (encoding === Encoding.Runs && element.physical === Physical.Boolean)
    return { count, arrays: [levelsIn(kernel, rooms, lengthPrefixed(kernel, values), 1, count)] };
  sound(
    dictionary &&
      (encoding === Encoding.RunsDictionary || encoding === Encoding.PlainDictionary) &&
      values.end > values.start,
  );
  const entries = dictionary as Values;
  const [width] = kernel.bytes(values.start, 1);
  const indices = work.reserve(4 * count);
  sound(
    width <= 32 &&
      kernel.call.readIndices(values.start + 1, values.end, width, entries.count, count, indices),
  );
  const arrays = entries.arrays.map((array) => {
    const gathered = rooms.reserve(count * entryBytes(element));
    kernel.call.gather(array, entryBytes(element), indices, count, gathered);
    return gathered;
  });
  return { ...entries, count, arrays };
}

function levelsIn(
  kernel: PageKernel,
  rooms: Rooms,
  { start, end }: Stretch,
  most: number,
  count: number,
): number {
  const out = rooms.reserve(count);
  sound(kernel.call.readLevels(start, end, most, count, out));
  return out;
}

/** The bytes that the length at the start of these counts. */
function lengthPrefixed(kernel: PageKernel, { start, end }: Stretch): Stretch {
  const inner = { start: start + 4, end: start + 4 + kernel.bytes(start, 4).readUInt32LE() };
  sound(inner.end <= end);
  return inner;
}

/** A page of version 1, in which the levels come first, each kind after its length. `header` is its `DataPageHeader`. */
export function pageOfVersion1(kernel: PageKernel, depth: Depth, header: Struct, bytes: Stretch): Page {
  const after = (levels: Stretch | undefined): Stretch => ({ ...bytes, start: levels?.end ?? bytes.start });
  const repetitions = depth.repeated > 0 ? lengthPrefixed(kernel, bytes) : undefined;
  const definitions = depth.defined > 0 ? lengthPrefixed(kernel, after(repetitions)) : undefined;
  sound(!repetitions || header.count(4) === Encoding.Runs);
  sound(!definitions || header.count(3) === Encoding.Runs);
  return {
    count: header.count(1),
    encoding: header.count(2),
    repetitions,
    definitions,
    values: after(definitions),
  };
}
