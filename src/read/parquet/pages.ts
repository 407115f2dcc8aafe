// Turns a decompressed data page into entries: its levels, and its values with a gap for each null.
import { type Column, type NumberArray, rangesOf } from '../../frame/column.js';
import { NULL, STRING } from '../../frame/types.js';
import { copyBytes } from '../../wasm/copy.js';
import { evenOffsets } from '../columnar/scalars.js';
import type { PageMemory } from './buffer-pool.js';
import { assertValid, decodeValues, entryBytes, lengthPrefixed, type Values } from './encodings.js';
import type { Entries, MaxLevels } from './entries.js';
import type { Element } from './footer.js';
import { type DataPageHeader, Encoding, Type } from './format.js';
import { type ByteRange, bytesIn, type PageKernel } from './kernel.js';

/** Encoded levels. They use the RLE encoding unless they are in the deprecated BIT_PACKED. */
interface Levels extends ByteRange {
  readonly isBitPacked?: boolean;
}

export interface DataPage {
  readonly count: number;
  readonly encoding: Encoding;
  readonly repetitions: Levels;
  readonly definitions: Levels;
  readonly values: ByteRange;
}

type ArrayKind<View> = new (buffer: ArrayBufferLike, offset: number, length: number) => View;

const ARRAY_KINDS = new Map<Type | undefined, ArrayKind<NumberArray>>([
  [Type.BOOLEAN, Uint8Array],
  [Type.INT32, Int32Array],
  [Type.INT64, BigInt64Array],
  [Type.FLOAT, Float32Array],
  [Type.DOUBLE, Float64Array],
]);

/** A column of physical values, from their bytes. It has no type until a converter gives it one. */
export function rawColumn(
  { physical, width }: Element,
  length: number,
  valid: Uint8Array | null,
  arrays: readonly Uint8Array[],
  text?: Uint8Array,
): Column {
  const rows = { type: NULL, length, valid };
  const view = <View>(Kind: ArrayKind<View>, at: number): View =>
    new Kind(arrays[at].buffer, arrays[at].byteOffset, length);
  if (text)
    return { layout: 'bytes', ...rows, bytes: text, starts: view(Int32Array, 0), ends: view(Int32Array, 1) };
  const Kind = ARRAY_KINDS.get(physical);
  return Kind
    ? { layout: 'fixed', ...rows, values: view(Kind, 0) }
    : { layout: 'bytes', ...rows, bytes: arrays[0], ...rangesOf(evenOffsets(length, width)) };
}

/** In a page of version 1 the levels come before the values, and only the levels themselves tell where they end. */
export function splitDataPage(
  kernel: PageKernel,
  maxLevels: MaxLevels,
  header: DataPageHeader,
  { start, end }: ByteRange,
): DataPage {
  const count = header.num_values;
  const levelsAt = (start: number, maxLevel: number, encoding: Encoding | undefined): Levels => {
    if (maxLevel === 0) return { start, end: start };
    if (encoding === Encoding.RLE) return lengthPrefixed(kernel, { start, end });
    const size = Math.ceil((count * (32 - Math.clz32(maxLevel))) / 8);
    assertValid(encoding === Encoding.BIT_PACKED && start + size <= end);
    return { start, end: start + size, isBitPacked: true };
  };
  const repetitions = levelsAt(start, maxLevels.repetition, header.repetition_level_encoding);
  const definitions = levelsAt(repetitions.end, maxLevels.definition, header.definition_level_encoding);
  return {
    count,
    encoding: header.encoding,
    repetitions,
    definitions,
    values: { start: definitions.end, end },
  };
}

export function decodePage(
  memory: PageMemory,
  element: Element,
  maxLevels: MaxLevels,
  page: DataPage,
  dictionary: Values | undefined,
): Entries {
  const { kernel, scratch, kept } = memory;
  const { count } = page;
  const repetitions = decodeLevels(memory, page.repetitions, maxLevels.repetition, count);
  const definitions = decodeLevels(memory, page.definitions, maxLevels.definition, count);
  const valid = kept.allocate(definitions.length);
  const present =
    maxLevels.definition > 0
      ? kernel.call.findPresent(definitions.byteOffset, maxLevels.definition, count, valid)
      : count;
  const hasNulls = present < count;

  const encoded = {
    ...memory,
    element,
    bytes: page.values,
    count: present,
    output: hasNulls ? scratch : kept,
  };
  const { arrays, text, isText } = decodeValues(page.encoding, encoded, dictionary);
  const size = count * entryBytes(element);
  const placed = arrays.map((array) => {
    // Plain values lie wherever the levels end, but a typed array must start at a multiple of its width.
    if (!hasNulls)
      return array % 8 === 0 ? array : keptCopy(memory, { start: array, end: array + size }).start;
    const spread = kept.allocate(size);
    kernel.call.spread(array, entryBytes(element), valid, count, spread);
    return spread;
  });
  const views = placed.map((array) => kernel.bytes(array, size));
  const raw = rawColumn(element, count, hasNulls ? kernel.bytes(valid, count) : null, views, text);
  return { values: { ...raw, kernel, type: isText ? STRING : NULL }, definitions, repetitions };
}

/** Levels that can only be 0 are not stored, and come back empty. */
function decodeLevels(
  { kernel, kept }: PageMemory,
  levels: Levels,
  maxLevel: number,
  count: number,
): Uint8Array {
  if (maxLevel === 0) return new Uint8Array(0);
  const out = kept.allocate(count);
  assertValid(
    levels.isBitPacked
      ? kernel.call.readBitPackedLevels(levels.start, maxLevel, count, out)
      : kernel.call.readLevels(levels.start, levels.end, maxLevel, count, out),
  );
  return kernel.bytes(out, count);
}

/** An aligned copy that the next column's page will not overwrite. */
export function keptCopy({ kernel, kept }: PageMemory, range: ByteRange): ByteRange {
  const start = kept.allocate(range.end - range.start);
  return {
    start,
    end: start + copyBytes(bytesIn(kernel, range), kernel.bytes(start, range.end - range.start)),
  };
}
