import { isUtf8 } from 'node:buffer';
import { type Entry, fromRandomAccessReaderPromise, getFileNameLowLevel, RandomAccessReader } from 'yauzl';
import { DataError } from '../../errors/errors.js';
import { type InputFile, readInto, type Source, withSource } from './source.js';
import { type ZipEntry, zipMember } from './zip-member.js';

const MAX_ENTRIES = 100_000;
/** An archive may unpack to this much whatever its size. */
const ALWAYS_ALLOWED_BYTES = 256 * 1024 * 1024;
/** Tables compress 3 to 30 times. Deflate reaches 1,000 on repeated bytes, and entries that overlap have no bound. */
export const MAX_RATIO = 200;
const UTF8_NAME_FLAG = 0x800;

export interface ZipArchive {
  /** The files, in the archive's order. A name is only ever a label, and never a path on disk. */
  readonly names: readonly string[];
  /** The size of the archive, and the size that each file claims to unpack to. */
  readonly size: number;
  readonly unpackedSizes: readonly number[];
  /** The unpacked bytes of the file at `index`, which messages call `name`. */
  member(index: number, name: string): InputFile;
}

export async function openZip(archive: InputFile): Promise<ZipArchive> {
  const size = await withSource(archive, (source) => source.size());
  const entries = await withSource(archive, async (source) => {
    try {
      return await readDirectory(source, size, archive.name);
    } catch (error) {
      // yauzl reports a malformed archive with a plain Error, and passes on those of the source.
      if (!(error instanceof Error) || error.constructor !== Error) throw error;
      throw new DataError(
        `${archive.name}: the zip archive or workbook is cut short or damaged (${error.message.split('. ')[0]})`,
        { cause: error },
      );
    }
  });
  return {
    names: entries.map(({ name }) => name),
    size,
    unpackedSizes: entries.map(({ uncompressedSize }) => uncompressedSize),
    member: (index, name) => zipMember(archive, entries[index], name),
  };
}

async function readDirectory(source: Source, size: number, archiveName: string): Promise<ZipEntry[]> {
  // With `decodeStrings` yauzl would refuse names such as `../a`, which are harmless here.
  const options = { decodeStrings: false, autoClose: false };
  const zip = await fromRandomAccessReaderPromise(new SourceReader(source, size), size, options);
  if (zip.entryCount > MAX_ENTRIES)
    throw new DataError(
      `${archiveName}: the archive has more than the limit of 100,000 entries; unpack it with unzip`,
    );

  const entries: ZipEntry[] = [];
  let unpackedSize = 0;
  for await (const entry of zip.eachEntry()) {
    const name = nameOf(entry);
    if (name.endsWith('/')) continue;
    const { compressionMethod: method, compressedSize, uncompressedSize, crc32 } = entry;
    unpackedSize += uncompressedSize;
    if (unpackedSize > Math.max(ALWAYS_ALLOWED_BYTES, size * MAX_RATIO)) {
      throw new DataError(
        `${archiveName} would unpack to over 256 MiB and over ${MAX_RATIO} times its size, which is the limit; if you trust it, unpack it with unzip`,
      );
    }
    const { fileDataStart: start } = await zip.readLocalFileHeaderPromise(entry, { minimal: true });
    entries.push({
      name,
      method,
      start,
      compressedSize,
      uncompressedSize,
      crc32,
      isEncrypted: entry.isEncrypted(),
    });
  }
  return entries;
}

/** macOS and Linux write UTF-8 names without setting the flag that says so. */
function nameOf({ generalPurposeBitFlag, fileNameRaw, extraFields }: Entry): string {
  const flags = generalPurposeBitFlag | (isUtf8(fileNameRaw) ? UTF8_NAME_FLAG : 0);
  return getFileNameLowLevel(flags, fileNameRaw, extraFields, false);
}

class SourceReader extends RandomAccessReader {
  constructor(
    private readonly source: Source,
    private readonly size: number,
  ) {
    super();
  }

  override read(
    buffer: Buffer,
    offset: number,
    length: number,
    position: number,
    callback: (error: Error | null, count?: number) => void,
  ): void {
    const target = buffer.subarray(offset, offset + length);
    readInto(this.source, target, Math.min(position, this.size)).then(
      (count) => callback(null, count),
      callback,
    );
  }
}
