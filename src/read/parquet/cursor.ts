import { isUtf8 } from 'node:buffer';
import type { Column } from '../../frame/column.js';
import { withRoom } from '../../frame/key-table.js';
import { sliceColumn } from '../../frame/take.js';
import { STRING } from '../../frame/types.js';
import { zstdDecoder } from '../columnar/zstd.js';
import { readBytes, readInto, type Source } from '../source/source.js';
import type { Chunk, Element, RowGroup } from './footer.js';
import {
  decodePage,
  Encoding,
  entryBytes,
  type Page,
  type PageKernel,
  pageOfVersion1,
  plainValues,
  rawColumn,
  type Stretch,
  sound,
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

interface Copied {
  readonly arrays: Uint8Array[];
  readonly text?: Uint8Array;
  /** All of `text` is UTF-8, and so is each value, since zeros stand between them. */
  readonly isText: boolean;
}

/** Reads the physical values of one leaf, holding a page at a time. */
export class LeafCursor {
  /** The rows of the current page that are not taken yet. */
  ready = 0;
  /** The mean size of the dictionary's texts. Rows that share them take that much each once they are written. */
  sharedBytes = 0;
  private page!: Column;
  private valids: readonly (Uint8Array | null)[] = [];
  private chunk!: Chunk;
  private position = 0;
  /** The first bytes at `position`, if they came with the page before. */
  private ahead: Buffer | undefined;
  private dictionary: (Copied & { count: number }) | undefined;
  /** All the columns share the kernel, so each page is copied out, into memory that is used again. */
  private readonly buffers: Uint8Array[] = [];

  /** `depth` counts the optional elements from the column down to the leaf. */
  constructor(
    private readonly source: Source,
    private readonly kernel: PageKernel,
    private readonly element: Element,
    private readonly depth: number,
  ) {}

  begin({ chunks }: RowGroup): void {
    this.chunk = chunks[this.element.firstLeaf];
    this.position = this.chunk.start;
    this.dictionary = undefined;
    this.ahead = undefined;
  }

  /** The validity, in the rows that `take` will give next, of the optional element with `above` others over it. */
  validity(above: number, length: number): Uint8Array | null {
    const from = this.page.length - this.ready;
    return this.valids[above]?.subarray(from, from + length) ?? null;
  }

  take(length: number): Column {
    const from = this.page.length - this.ready;
    this.ready -= length;
    return length === this.page.length ? this.page : sliceColumn(this.page, from, from + length);
  }

  /** The ids given to `header` are those of parquet.thrift's `PageHeader` and of the headers inside it. */
  async readPage(rowsLeft: number): Promise<void> {
    const { kernel, element } = this;
    const header = await this.readHeader();
    const [type, unpackedSize, size] = [header.count(1), header.count(2), header.count(3)];
    sound(this.position + size <= (await this.source.size()));
    kernel.reset();
    const start = kernel.reserve(size + HEADER_BYTES);
    const count = await readInto(this.source, kernel.bytes(start, size + HEADER_BYTES), this.position);
    this.ahead = Buffer.from(kernel.bytes(start + size, count - size));
    this.position += size;
    const packed = { start, end: start + size };

    if (type === PageType.Dictionary) {
      const entries = plainValues(
        kernel,
        element,
        await this.unpack(packed, unpackedSize),
        header.struct(7).count(1),
      );
      this.dictionary = { count: entries.count, ...this.copied(entries, 0) };
      this.sharedBytes = (this.dictionary.text?.length ?? 0) / Math.max(entries.count, 1);
    } else if (type === PageType.Data) {
      this.decode(
        pageOfVersion1(kernel, this.depth > 0, header.struct(5), await this.unpack(packed, unpackedSize)),
        rowsLeft,
      );
    } else if (type === PageType.DataVersion2) {
      // Here the levels stand before the packed part.
      const own = header.struct(8);
      const levels = { start: start + own.count(6), end: start + own.count(6) + own.count(5) };
      sound(levels.end <= packed.end);
      const rest = { ...packed, start: levels.end };
      const values =
        own.flag(7, true) && rest.end > rest.start
          ? await this.unpack(rest, unpackedSize - (levels.end - start))
          : rest;
      this.decode(
        {
          count: own.count(1),
          encoding: own.count(4),
          levels: this.depth > 0 ? levels : undefined,
          values,
        },
        rowsLeft,
      );
    }
  }

  private async readHeader(): Promise<Struct> {
    sound(this.position < this.chunk.start + this.chunk.size);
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

  private async unpack(packed: Stretch, size: number): Promise<Stretch> {
    const { kernel } = this;
    const { codec } = this.chunk;
    if (codec === Codec.None) return packed;
    sound(size >= 0);
    const start = kernel.reserve(size);
    if (codec === Codec.Snappy) sound(kernel.call.unsnap(packed.start, packed.end, start, start + size));
    else {
      const bytes = kernel.bytes(packed.start, packed.end - packed.start);
      const unpacked = await unpackWithLibrary(codec, bytes, size);
      sound(unpacked.length === size);
      kernel.bytes(start, size).set(unpacked);
    }
    return { start, end: start + size };
  }

  private decode(page: Page, rowsLeft: number): void {
    const { kernel, element, dictionary } = this;
    sound(page.count <= rowsLeft);
    const looksUp = dictionary && page.encoding !== Encoding.Plain;
    const entries = looksUp
      ? { count: dictionary.count, arrays: dictionary.arrays.map((array) => kernel.store(array)) }
      : undefined;
    const values = decodePage(kernel, element, this.depth, page, entries);
    const own = this.copied(values, 3);
    const { text, isText } = looksUp && !own.text ? dictionary : own;
    this.valids = values.valids.map((valid, at) => (valid ? this.kept(6 + at, valid, values.count) : null));
    const raw = rawColumn(element, values.count, this.valids.at(-1) ?? null, own.arrays, text);
    this.page = isText ? { ...raw, type: STRING } : raw;
    this.ready = values.count;
  }

  /** Uses three of the buffers, from `first` on. */
  private copied({ count, arrays, text }: Values, first: number): Copied {
    const kept = text && this.kept(first + 2, text.start, text.end - text.start);
    return {
      arrays: arrays.map((array, at) => this.kept(first + at, array, count * entryBytes(this.element))),
      text: kept,
      isText: kept !== undefined && isUtf8(kept),
    };
  }

  private kept(slot: number, address: number, size: number): Uint8Array {
    this.buffers[slot] = withRoom(this.buffers[slot] ?? new Uint8Array(size), size);
    this.buffers[slot].set(this.kernel.bytes(address, size));
    return this.buffers[slot].subarray(0, size);
  }
}

async function unpackWithLibrary(codec: Codec, bytes: Uint8Array, size: number): Promise<Uint8Array> {
  if (codec === Codec.Zstd) return (await zstdDecoder())(bytes, size);
  const zlib = await import('node:zlib');
  const options = { maxOutputLength: size + 1, chunkSize: Math.max(size + 1, 64) };
  return codec === Codec.Gzip ? zlib.gunzipSync(bytes, options) : zlib.brotliDecompressSync(bytes, options);
}
