import { copyOf } from '../../wasm/copy.js';
import { readBytes, readInto, type Source } from '../source/source.js';
import { BufferPool, type KernelPool, type PageMemory } from './buffer-pool.js';
import { loadCodec, verifyChecksum } from './codecs.js';
import { assertValid, plainValues, type Values } from './encodings.js';
import type { Entries, MaxLevels } from './entries.js';
import type { Chunk, Element, RowGroup } from './footer.js';
import { CompressionCodec, PageHeader, PageType } from './format.js';
import { type ByteRange, bytesIn } from './kernel.js';
import { type DataPage, decodePage, keptCopy, splitDataPage } from './pages.js';
import { EndOfBytes, readStruct, ThriftReader } from './thrift.js';

/** Most page headers are shorter than this. */
const HEADER_BYTES = 256;
/** The sizes and counts in a page header are 32-bit integers. */
const MAX_SIZE = 2 ** 31 - 1;

/** Reads the physical values of one leaf, and holds one page at a time. */
export class LeafCursor {
  /** The mean size of the dictionary's values. Each row that refers to one takes that much once it is written. */
  sharedBytes = 0;
  private chunk!: Chunk;
  private position = 0;
  /** The first bytes at `position`, if they were read along with the page before. */
  private readAhead: Buffer | undefined;
  private dictionary: Values | undefined;
  /** A dictionary outlasts the data pages, so it has buffers of its own. */
  private memories: { page: PageMemory; dictionary: PageMemory } | undefined;

  constructor(
    private readonly source: Source,
    private readonly kernels: KernelPool,
    private readonly element: Element,
    readonly maxLevels: MaxLevels,
  ) {}

  /** The number of entries in the row group, according to the footer. */
  get entryCount(): number {
    return this.chunk.valueCount;
  }

  begin({ chunks }: RowGroup): void {
    this.chunk = chunks[this.element.firstLeaf];
    this.position = this.chunk.start;
    this.dictionary = undefined;
    this.readAhead = undefined;
    this.memories = undefined;
  }

  /** The entries of the next page that has any. They are valid until the next page is asked for. */
  async nextPage(maxEntries: number): Promise<Entries> {
    for (;;) {
      const header = await this.readHeader();
      const memory = this.clearedMemory(header.type);
      const stored = await this.readStored(header, memory);
      if (header.type === PageType.DICTIONARY_PAGE) await this.readDictionary(header, memory, stored);
      const page = await this.dataPage(header, memory, stored);
      if (!page?.count) continue;
      assertValid(page.count <= Math.min(maxEntries, this.entryCount, MAX_SIZE));
      return decodePage(memory, this.element, this.maxLevels, page, this.dictionary);
    }
  }

  private async readHeader(): Promise<PageHeader> {
    assertValid(this.position < this.chunk.start + this.chunk.size);
    for (let size = HEADER_BYTES; ; size *= 16) {
      const bytes =
        (size === HEADER_BYTES && this.readAhead) || (await readBytes(this.source, this.position, size));
      const reader = new ThriftReader(bytes);
      try {
        const header = readStruct(reader, PageHeader);
        this.position += reader.position;
        return header;
      } catch (error) {
        if (!(error instanceof EndOfBytes) || bytes.length < size) throw error;
      }
    }
  }

  private clearedMemory(type: PageType): PageMemory {
    if (!this.memories) {
      const shared = this.kernels.pick();
      const own = (): PageMemory => ({ ...shared, kept: new BufferPool(shared.kernel) });
      this.memories = { page: own(), dictionary: own() };
    }
    const memory = type === PageType.DICTIONARY_PAGE ? this.memories.dictionary : this.memories.page;
    memory.scratch.clear();
    memory.kept.clear();
    return memory;
  }

  /** Reads a page's bytes as the file stores them. */
  private async readStored(header: PageHeader, { kernel, kept, scratch }: PageMemory): Promise<ByteRange> {
    const size = header.compressed_page_size;
    assertValid(this.position + size <= (await this.source.size()));
    const start = (this.chunk.codec === CompressionCodec.UNCOMPRESSED ? kept : scratch).allocate(
      size + HEADER_BYTES,
    );
    const count = await readInto(this.source, kernel.bytes(start, size + HEADER_BYTES), this.position);
    this.readAhead = copyOf(kernel.bytes(start + size, count - size));
    this.position += size;
    if (header.crc !== undefined) await verifyChecksum(kernel.bytes(start, size), header.crc);
    return { start, end: start + size };
  }

  private async readDictionary(header: PageHeader, memory: PageMemory, stored: ByteRange): Promise<void> {
    assertValid(header.dictionary_page_header);
    const count = header.dictionary_page_header.num_values;
    const bytes = await this.decompress(memory, stored, header.uncompressed_page_size);
    this.dictionary = plainValues({ ...memory, element: this.element, bytes, count, output: memory.kept });
    this.sharedBytes = (this.dictionary.text?.length ?? 0) / Math.max(count, 1);
  }

  /** Undefined for any other type of page. */
  private async dataPage(
    header: PageHeader,
    memory: PageMemory,
    stored: ByteRange,
  ): Promise<DataPage | undefined> {
    const { type, uncompressed_page_size: size, data_page_header: v1, data_page_header_v2: v2 } = header;
    if (type === PageType.DATA_PAGE) {
      assertValid(v1);
      return splitDataPage(memory.kernel, this.maxLevels, v1, await this.decompress(memory, stored, size));
    }
    if (type !== PageType.DATA_PAGE_V2) return undefined;
    assertValid(v2);
    // In version 2 the levels come first and are never compressed.
    const repetitions = { start: stored.start, end: stored.start + v2.repetition_levels_byte_length };
    const definitions = { start: repetitions.end, end: repetitions.end + v2.definition_levels_byte_length };
    const rest = { start: definitions.end, end: stored.end };
    assertValid(rest.start <= rest.end);
    const isCompressed = v2.is_compressed !== false && rest.start < rest.end;
    const values = isCompressed
      ? await this.decompress(memory, rest, size - (rest.start - stored.start))
      : keptCopy(memory, rest);
    return { count: v2.num_values, encoding: v2.encoding, repetitions, definitions, values };
  }

  private async decompress(
    { kernel, kept }: PageMemory,
    compressed: ByteRange,
    size: number,
  ): Promise<ByteRange> {
    if (this.chunk.codec === CompressionCodec.UNCOMPRESSED) return compressed;
    const { maxRatio, decompress } = await loadCodec(this.chunk.codec, kernel);
    assertValid(size >= 0 && size <= Math.min(maxRatio * (compressed.end - compressed.start), MAX_SIZE));
    const start = kept.allocate(size);
    decompress(bytesIn(kernel, compressed), kernel.bytes(start, size));
    return { start, end: start + size };
  }
}
