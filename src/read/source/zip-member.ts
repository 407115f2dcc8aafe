import { DataError } from '../../errors/errors.js';
import { quote } from '../../errors/quote.js';
import { gunzip } from './gzip.js';
import type { InputFile, Source } from './source.js';
import { transformedFile } from './stream.js';

const STORED = 0;
const DEFLATED = 8;
/** The magic bytes and the deflate method, with no flags, time or name. */
const GZIP_HEADER = Uint8Array.of(0x1f, 0x8b, DEFLATED, 0, 0, 0, 0, 0, 0, 0);
const MAX_STORED_BLOCK_BYTES = 0xffff;

export interface ZipEntry {
  readonly name: string;
  readonly method: number;
  /** The position of its data in the archive. */
  readonly start: number;
  readonly compressedSize: number;
  readonly uncompressedSize: number;
  readonly crc32: number;
  readonly isEncrypted: boolean;
}

export function zipMember(archive: InputFile, entry: ZipEntry, name: string): InputFile {
  const subject = `${archive.name}: ${quote(entry.name)}`;
  if (entry.isEncrypted) throw new DataError(`${subject} has a password; unpack it with unzip or 7z x`);
  if (entry.method !== STORED && entry.method !== DEFLATED)
    throw new DataError(
      `${subject} is compressed by zip's method ${entry.method}, which todict does not unpack; unpack it with 7z x`,
    );
  const damaged = (reason: string): DataError => new DataError(`${subject} is damaged (${reason})`);

  const compressed = { ...sliceOf(archive, entry.start, entry.compressedSize), name };
  return transformedFile(compressed, 0, async function* (chunks): AsyncIterable<Uint8Array> {
    let size = 0;
    for await (const chunk of gunzip(asGzip(chunks, entry), ({ message }) => damaged(message))) {
      size += chunk.length;
      if (size > entry.uncompressedSize) throw damaged('it is longer than the archive says');
      yield chunk;
    }
  });
}

/** Zip and gzip hold the same deflate data and CRC-32. Framed as gzip, an entry is verified by zlib as it inflates. */
async function* asGzip(chunks: AsyncIterable<Buffer>, entry: ZipEntry): AsyncGenerator<Uint8Array> {
  yield GZIP_HEADER;
  if (entry.method === DEFLATED && entry.compressedSize > 0) yield* chunks;
  else {
    for await (const chunk of chunks) yield Buffer.concat([...storedBlocks(chunk)]);
    yield storedBlockHeader(0, true);
  }
  const trailer = Buffer.alloc(8);
  trailer.writeUInt32LE(entry.crc32, 0);
  trailer.writeUInt32LE(entry.uncompressedSize % 2 ** 32, 4);
  yield trailer;
}

function* storedBlocks(bytes: Buffer): Generator<Buffer> {
  for (let at = 0; at < bytes.length; at += MAX_STORED_BLOCK_BYTES) {
    const block = bytes.subarray(at, at + MAX_STORED_BLOCK_BYTES);
    yield storedBlockHeader(block.length, false);
    yield block;
  }
}

/** Deflate's header for bytes that are not compressed: BFINAL, LEN, and LEN's complement. */
function storedBlockHeader(length: number, isFinal: boolean): Buffer {
  return Buffer.of(Number(isFinal), length, length >> 8, ~length, ~length >> 8);
}

function sliceOf(file: InputFile, start: number, length: number): InputFile {
  const open = (): Source => {
    // Other members need the archive too, so no pass over one of them is the archive's last.
    const source = file.open('random');
    return {
      read: async (target, position) =>
        position < length ? source.read(target.subarray(0, length - position), start + position) : 0,
      size: async () => length,
      arrives: async () => true,
      close: () => source.close(),
    };
  };
  return { name: file.name, cache: file.cache, open };
}
