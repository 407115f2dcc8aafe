// parquet-wasm is never shown a real footer. It gets a small file made of one row group's wanted columns, whose
// schema has no annotations and no metadata. That is the one way around all of these in version 0.8:
// - it wraps INT96 outside the years 1677 to 2262, so those are declared as twelve plain bytes;
// - it panics on the `ARROW:schema` of Polars' categoricals;
// - asking it for column `a` also gives `a.b`, and in the file's order;
// - it rejects a dictionary offset of 0, and some old writers' lists and maps.
import { readInto, type Source } from '../source/source.js';
import { type Element, MAGIC, Physical, type RowGroup } from './footer.js';
import { type Written, writeThrift } from './thrift.js';

function physicalOf({ physical }: Element): Physical | undefined {
  return physical === Physical.Int96 ? Physical.FixedBytes : physical;
}

function leavesOf(element: Element): Element[] {
  return element.physical === undefined ? element.children.flatMap(leavesOf) : [element];
}

/** The keys here and below are the field ids of parquet.thrift. */
function schemaOf(element: Element, position: number): Written[] {
  const physical = physicalOf(element);
  const own = {
    1: physical,
    2: physical === Physical.FixedBytes ? element.width : undefined,
    3: element.repetition,
    4: `c${position}`,
    5: element.children.length || undefined,
  };
  return [own, ...element.children.flatMap(schemaOf)];
}

export function compressedSize(columns: readonly Element[], group: RowGroup): number {
  return columns.flatMap(leavesOf).reduce((size, leaf) => size + group.chunks[leaf.firstLeaf].size, 0);
}

export async function excerptOf(
  source: Source,
  columns: readonly Element[],
  group: RowGroup,
): Promise<Uint8Array<ArrayBuffer>> {
  const leaves = columns.flatMap(leavesOf);
  const starts = [MAGIC.length];
  const chunks = leaves.map((leaf, at): Written => {
    const { codec, valueCount, uncompressedSize, size } = group.chunks[leaf.firstLeaf];
    starts.push(starts[at] + size);
    const sizes = {
      5: BigInt(valueCount),
      6: BigInt(uncompressedSize),
      7: BigInt(size),
      9: BigInt(starts[at]),
    };
    return { 2: 0n, 3: { 1: physicalOf(leaf), 2: [0], 3: ['c'], 4: codec, ...sizes } };
  });
  const dataEnd = starts[leaves.length];
  const rowCount = BigInt(group.rowCount);
  const schema = [{ 4: 'root', 5: columns.length }, ...columns.flatMap(schemaOf)];
  const footer = writeThrift({
    1: 1,
    2: schema,
    3: rowCount,
    4: [{ 1: chunks, 2: BigInt(dataEnd), 3: rowCount }],
  });

  const file = Buffer.from(new ArrayBuffer(dataEnd + footer.length + 8));
  file.write(MAGIC);
  for (const [at, leaf] of leaves.entries())
    await readInto(source, file.subarray(starts[at], starts[at + 1]), group.chunks[leaf.firstLeaf].start);
  file.set(footer, dataEnd);
  file.write(MAGIC, file.writeUInt32LE(footer.length, dataEnd + footer.length));
  return file;
}
