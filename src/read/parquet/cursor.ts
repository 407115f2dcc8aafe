import { STRING } from '../../frame/types.js';
import { copyBytes, copyOf } from '../../wasm/copy.js';
import { readBytes, readInto, type Source } from '../source/source.js';
import { BufferPool, type PageMemories } from './buffer-pool.js';
import type { Depth, Entries } from './entries.js';
import type { Chunk, Element, RowGroup } from './footer.js';
import {
  assertValid,
  type ByteRange,
  decodePage,
  entryBytes,
  type Page,
  pageOfVersion1,
  plainValues,
  rawColumn,
  type Space,
  type Values,
} from './pages.js';
import { CutShort, type Struct, ThriftReader } from './thrift.js';

export enum Codec {
  None = 0,
  Snappy = 1,
  Gzip = 2,
  Brotli = 4,
  Zstd = 6,
}
enum PageType {
  Data = 0,
  Dictionary = 2,
  DataVersion2 = 3,
}

const HEADER_BYTES = 256;

/** Reads the physical values of one leaf, holding a page at a time. */
export class LeafCursor {
  /** The mean size of the dictionary's texts. Rows that share them take that much each once they are written. */
  sharedBytes = 0;
  private chunk!: Chunk;
  private position = 0;
  /** The first bytes at `position`, if they came with the page before. */
  private ahead: Buffer | undefined;
  private dictionary: Values | undefined;
  /** Those of this row group, once it has read a page. */
  private spaces: { page: Space; dictionary: Space } | undefined;

  constructor(
    private readonly source: Source,
    private readonly memories: PageMemories,
    private readonly element: Element,
    readonly depth: Depth,
  ) {}

  /** Those of the row group, by the footer. */
  get entryCount(): number {
    return this.chunk.valueCount;
  }

  begin({ chunks }: RowGroup): void {
    this.chunk = chunks[this.element.firstLeaf];
    this.position = this.chunk.start;
    this.dictionary = undefined;
    this.ahead = undefined;
    this.spaces = undefined;
  }

  /** The next page that has entries, which must be `most` or fewer. They hold until the next is asked for. */
  async nextPage(most: number): Promise<Entries> {
    for (;;) {
      const entries = await this.readPage(most);
      if (entries?.values.length) return entries;
    }
  }

  /** The ids given to `header` are those of parquet.thrift's `PageHeader` and of the headers inside it. */
  private async readPage(most: number): Promise<Entries | undefined> {
    const header = await this.readHeader();
    const [type, uncompressedSize, size] = [header.count(1), header.count(2), header.count(3)];
    assertValid(this.position + size <= (await this.source.size()));
    const space = this.spaceFor(type);
    const { kernel } = space;
    const start = (this.chunk.codec === Codec.None ? space.kept : space.work).allocate(size + HEADER_BYTES);
    const count = await readInto(this.source, kernel.bytes(start, size + HEADER_BYTES), this.position);
    this.ahead = copyOf(kernel.bytes(start + size, count - size));
    this.position += size;
    const compressed = { start, end: start + size };

    if (type === PageType.Dictionary) {
      const bytes = await this.decompress(space, compressed, uncompressedSize);
      this.dictionary = plainValues(kernel, space.kept, this.element, bytes, header.struct(7).count(1));
      this.sharedBytes = (this.dictionary.text?.length ?? 0) / Math.max(this.dictionary.count, 1);
    } else if (type === PageType.Data) {
      const bytes = await this.decompress(space, compressed, uncompressedSize);
      return this.decode(space, pageOfVersion1(kernel, this.depth, header.struct(5), bytes), most);
    } else if (type === PageType.DataVersion2) {
      // Here the levels stand before the packed part.
      const own = header.struct(8);
      const levels = { start: start + own.count(6), end: start + own.count(6) + own.count(5) };
      assertValid(levels.end <= compressed.end);
      const rest = { ...compressed, start: levels.end };
      const isCompressed = own.flag(7, true) && rest.end > rest.start;
      const values = isCompressed
        ? await this.decompress(space, rest, uncompressedSize - (levels.end - start))
        : keptAsItIs(space, rest);
      const page = {
        count: own.count(1),
        encoding: own.count(4),
        repetitions: this.depth.repeated > 0 ? { start, end: levels.start } : undefined,
        definitions: this.depth.defined > 0 ? levels : undefined,
        values,
      };
      return this.decode(space, page, most);
    }
    return undefined;
  }

  /** With its rooms cleared. A dictionary outlasts the pages, so it has rooms of its own. */
  private spaceFor(type: PageType): Space {
    if (!this.spaces) {
      const memory = this.memories.pick();
      const space = (): Space => ({ ...memory, kept: new BufferPool(memory.kernel) });
      this.spaces = { page: space(), dictionary: space() };
    }
    const space = type === PageType.Dictionary ? this.spaces.dictionary : this.spaces.page;
    space.work.clear();
    space.kept.clear();
    return space;
  }

  private async readHeader(): Promise<Struct> {
    assertValid(this.position < this.chunk.start + this.chunk.size);
    for (let size = HEADER_BYTES; ; size *= 16) {
      const bytes =
        (size === HEADER_BYTES && this.ahead) || (await readBytes(this.source, this.position, size));
      const reader = new ThriftReader(bytes);
      try {
        const header = reader.struct();
        this.position += reader.at;
        return header;
      } catch (error) {
        if (!(error instanceof CutShort) || bytes.length < size) throw error;
      }
    }
  }

  private async decompress({ kernel, kept }: Space, compressed: ByteRange, size: number): Promise<ByteRange> {
    const { codec } = this.chunk;
    if (codec === Codec.None) return compressed;
    assertValid(size >= 0);
    const start = kept.allocate(size);
    if (codec === Codec.Snappy)
      assertValid(kernel.call.unsnap(compressed.start, compressed.end, start, start + size));
    else if (codec === Codec.Zstd)
      assertValid(kernel.call.decompressZstd(compressed.start, compressed.end, start, start + size));
    else {
      const bytes = kernel.bytes(compressed.start, compressed.end - compressed.start);
      const decompressed = await decompressWithZlib(codec, bytes, size);
      assertValid(decompressed.length === size);
      copyBytes(decompressed, kernel.bytes(start, size));
    }
    return { start, end: start + size };
  }

  private decode(space: Space, page: Page, most: number): Entries {
    const { element } = this;
    const { kernel } = space;
    const { count } = page;
    assertValid(count <= most);
    const { values, valid, definitions, repetitions } = decodePage(
      space,
      element,
      this.depth,
      page,
      this.dictionary,
    );
    const size = count * entryBytes(element);
    const arrays = values.arrays.map((array) => kernel.bytes(aligned(space, array, size), size));
    const raw = rawColumn(element, count, valid ? kernel.bytes(valid, count) : null, arrays, values.text);
    return {
      values: { ...raw, kernel, type: values.isText ? STRING : raw.type },
      definitions: kernel.bytes(definitions, definitions ? count : 0),
      repetitions: kernel.bytes(repetitions, repetitions ? count : 0),
    };
  }
}

/** A copy of bytes that the next column's page would overwrite. */
function keptAsItIs({ kernel, kept }: Space, { start, end }: ByteRange): ByteRange {
  const copy = kept.allocate(end - start);
  copyBytes(kernel.bytes(start, end - start), kernel.bytes(copy, end - start));
  return { start: copy, end: copy + end - start };
}

/** Plain values lie wherever the levels end, but a typed array must start at a multiple of its width. */
function aligned(space: Space, start: number, size: number): number {
  return start % 8 === 0 ? start : keptAsItIs(space, { start, end: start + size }).start;
}

async function decompressWithZlib(codec: Codec, bytes: Uint8Array, size: number): Promise<Uint8Array> {
  const zlib = await import('node:zlib');
  const options = { maxOutputLength: size + 1, chunkSize: Math.max(size + 1, 64) };
  return codec === Codec.Gzip ? zlib.gunzipSync(bytes, options) : zlib.brotliDecompressSync(bytes, options);
}
