import type { InputFile } from '../source/source.js';
import type { SpoolCache } from '../source/spool-cache.js';
import { BlockBuilder, type CellContext } from './block-builder.js';
import { type CellBlock, MAX_SHEET_COLUMNS } from './cells.js';
import { parseSheet } from './sheet-xml.js';
import type { Strings } from './strings.js';

/** Reads back what was spooled. */
type Load<Data> = () => Promise<Data>;

/** The cells of a sheet. Its XML is parsed once, and every pass reads the spooled blocks. */
export interface SpooledSheet {
  readonly name: string;
  /** The columns from the first to the last that holds anything. A is 0. */
  readonly firstColumn: number;
  readonly columnCount: number;
  blocks(): AsyncIterable<CellBlock>;
}

/** The blocks of a sheet, parsed as they are asked for. */
async function* parseBlocks(part: InputFile, context: CellContext): AsyncGenerator<CellBlock> {
  const builder = new BlockBuilder(part, context);
  for await (const _ of parseSheet(part, builder)) yield* builder.blocks.splice(0);
  builder.endBlock();
  yield* builder.blocks;
}

export async function spoolSheet(
  part: InputFile,
  context: CellContext,
  cache: SpoolCache,
): Promise<SpooledSheet> {
  // The shared strings are spooled too, so that a folder of workbooks holds those of only one at a time.
  const loadShared = await spoolStrings(context.sharedStrings, cache);
  let shared = new WeakRef(context.sharedStrings);
  const loads: Load<Omit<CellBlock, 'sharedStrings'>>[] = [];
  let [first, last] = [MAX_SHEET_COLUMNS, -1];
  for await (const block of parseBlocks(part, context)) {
    loads.push(await spoolBlock(block, cache));
    const { rowOffsets, columns } = block;
    for (let row = 1; row < rowOffsets.length; row++) {
      first = Math.min(first, columns[rowOffsets[row - 1]]);
      last = Math.max(last, columns[rowOffsets[row] - 1]);
    }
  }
  return {
    name: part.name,
    firstColumn: first,
    columnCount: Math.max(last - first + 1, 0),
    async *blocks(): AsyncIterable<CellBlock> {
      const sharedStrings = shared.deref() ?? (await loadShared());
      shared = new WeakRef(sharedStrings);
      for (const load of loads) yield { ...(await load()), sharedStrings };
    },
  };
}

async function spoolBlock(
  block: CellBlock,
  cache: SpoolCache,
): Promise<Load<Omit<CellBlock, 'sharedStrings'>>> {
  const rowNumbers = await spool(block.rowNumbers, cache);
  const rowOffsets = await spool(block.rowOffsets, cache);
  const columns = await spool(block.columns, cache);
  const kinds = await spool(block.kinds, cache);
  const values = await spool(block.values, cache);
  const strings = await spoolStrings(block.strings, cache);
  return async () => ({
    rowNumbers: new Int32Array(await rowNumbers()),
    rowOffsets: new Int32Array(await rowOffsets()),
    columns: new Uint16Array(await columns()),
    kinds: new Uint8Array(await kinds()),
    values: new Float64Array(await values()),
    strings: await strings(),
  });
}

async function spoolStrings(strings: Strings, cache: SpoolCache): Promise<Load<Strings>> {
  const offsets = await spool(strings.offsets, cache);
  const bytes = await spool(strings.bytes, cache);
  return async () => ({ offsets: new Int32Array(await offsets()), bytes: Buffer.from(await bytes()) });
}

async function spool(array: ArrayBufferView, cache: SpoolCache): Promise<Load<ArrayBuffer>> {
  const { byteLength } = array;
  const position = await cache.append(new Uint8Array(array.buffer, array.byteOffset, byteLength));
  if (position === undefined) throw cache.failure;
  return async () => {
    const bytes = new Uint8Array(byteLength);
    if ((await cache.read(bytes, position)) === undefined) throw cache.failure;
    return bytes.buffer;
  };
}
