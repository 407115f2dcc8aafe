import type { Column } from '../../frame/column.js';
import type { Batch } from '../../frame/frame.js';
import { withRoom } from '../../frame/key-table.js';
import { sliceColumn } from '../../frame/take.js';
import { BATCH_ROWS } from '../columnar/table.js';
import { zstdDecoder } from '../columnar/zstd.js';
import { readBytes, readInto, type Source } from '../source/source.js';
import { type Chunk, type Element, Repetition, type RowGroup } from './footer.js';
import type { Meaning } from './leaves.js';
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

enum Codec {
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

/** Whether the kernel can decode these columns in all these row groups. */
export function decodesDirectly(elements: readonly Element[], groups: readonly RowGroup[]): boolean {
  for (const { physical, repetition, firstLeaf } of elements) {
    if (physical === undefined || repetition === Repetition.Repeated) return false;
    for (const { chunks } of groups) {
      const { codec, encodings } = chunks[firstLeaf];
      if (!(codec in Codec) || !encodings.every((encoding) => (encoding as number) in Encoding)) return false;
      if (
        repetition === Repetition.Optional &&
        encodings.includes(Encoding.BitPacked) &&
        !encodings.includes(Encoding.Runs)
      )
        return false;
    }
  }
  return true;
}

/** Holds a page of each column at a time, so memory does not depend on the size of a row group. */
export async function* directBatches(
  source: Source,
  kernel: PageKernel,
  columns: readonly { element: Element; meaning: Meaning }[],
  groups: readonly RowGroup[],
): AsyncGenerator<Batch> {
  const cursors = columns.map(({ element, meaning }) => new ColumnCursor(source, kernel, element, meaning));
  for (const group of groups) {
    for (const cursor of cursors) cursor.begin(group);
    for (let left = group.rowCount; left > 0; ) {
      let length = Math.min(left, BATCH_ROWS);
      for (const cursor of cursors) {
        while (cursor.ready === 0) await cursor.readPage(left);
        length = Math.min(length, cursor.ready);
      }
      yield { length, columns: cursors.map((cursor) => cursor.take(length)) };
      left -= length;
    }
  }
}

class ColumnCursor {
  /** The rows of the current page that are not taken yet. */
  ready = 0;
  private page!: Column;
  private chunk!: Chunk;
  private position = 0;
  private dictionary: { count: number; arrays: Uint8Array[]; text?: Uint8Array } | undefined;
  /** All the columns share the kernel, so each page is copied out, into memory that is used again. */
  private readonly buffers: Uint8Array[] = [];

  constructor(
    private readonly source: Source,
    private readonly kernel: PageKernel,
    private readonly element: Element,
    private readonly meaning: Meaning,
  ) {}

  begin({ chunks }: RowGroup): void {
    this.chunk = chunks[this.element.firstLeaf];
    this.position = this.chunk.start;
    this.dictionary = undefined;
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
    const start = kernel.reserve(size);
    await readInto(this.source, kernel.bytes(start, size), this.position);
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
    } else if (type === PageType.Data) {
      this.decode(
        pageOfVersion1(kernel, element, header.struct(5), await this.unpack(packed, unpackedSize)),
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
          levels: element.repetition === Repetition.Optional ? levels : undefined,
          values,
        },
        rowsLeft,
      );
    }
  }

  private async readHeader(): Promise<Struct> {
    sound(this.position < this.chunk.start + this.chunk.size);
    for (let size = HEADER_BYTES; ; size *= 16) {
      const bytes = await readBytes(this.source, this.position, size);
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
    const values = decodePage(kernel, element, page, entries);
    const { arrays, text } = this.copied(values, 3);
    const valid = values.valid ? this.kept(6, values.valid, values.count) : null;
    this.page = this.meaning.read(
      rawColumn(element, values.count, valid, arrays, text ?? (looksUp ? dictionary.text : undefined)),
    );
    this.ready = values.count;
  }

  /** Uses three of the buffers, from `first` on. */
  private copied(
    { count, arrays, text }: Values,
    first: number,
  ): { arrays: Uint8Array[]; text?: Uint8Array } {
    return {
      arrays: arrays.map((array, at) => this.kept(first + at, array, count * entryBytes(this.element))),
      text: text && this.kept(first + 2, text.start, text.end - text.start),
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
