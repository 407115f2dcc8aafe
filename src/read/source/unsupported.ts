import { DataError } from '../../errors/errors.js';
import { type InputFile, readBytes, withSource } from './source.js';

interface Unsupported {
  /** The bytes that mark the format, as Latin-1. */
  readonly magic: string;
  readonly offset?: number;
  readonly description: string;
}

const compressed = (name: string, command: string): string =>
  `${name} data, which todict does not unpack; pipe it in through ${command}`;
const archive = (name: string, command: string): string =>
  `${name} archive, which todict does not unpack; unpack it with ${command}`;
const other = (name: string): string =>
  `${name}, which todict does not read; export the table as CSV or Parquet`;

const UNSUPPORTED: readonly Unsupported[] = [
  { magic: '\xfd7zXZ\0', description: compressed('xz', 'xz -dc') },
  { magic: '\x5d\0\0\x80\0', description: compressed('LZMA', 'xz -dc') },
  { magic: '1AY&SY', offset: 4, description: compressed('bzip2', 'bzip2 -dc') },
  { magic: '\x04\x22\x4d\x18', description: compressed('LZ4', 'lz4 -dc') },
  { magic: 'LZIP\x01', description: compressed('lzip', 'lzip -dc') },
  { magic: '\x89LZO\0', description: compressed('LZO', 'lzop -dc') },
  { magic: '\x1f\x9d', description: compressed('LZW (.Z)', 'gzip -dc') },
  { magic: '\xff\x06\0\0sNaPpY', description: compressed('Snappy', 'snzip -dc') },
  { magic: '7z\xbc\xaf\x27\x1c', description: archive('a 7-Zip', '7z x') },
  { magic: 'Rar!\x1a\x07', description: archive('a RAR', 'unrar x') },
  { magic: 'ustar\0', offset: 257, description: archive('a tar', 'tar -xf') },
  { magic: 'ustar  \0', offset: 257, description: archive('a tar', 'tar -xf') },
  { magic: 'Obj\x01', description: other('an Avro file') },
  { magic: 'SQLite format 3\0', description: other('an SQLite database') },
  { magic: 'FEA1\0', description: other('a Feather file of version 1') },
  { magic: '%PDF-', description: other('a PDF document') },
];

/** These compressions have no magic bytes of their own, so binary content and the extension identify them. */
const UNSUPPORTED_EXTENSIONS: readonly [RegExp, string][] = [
  [/\.br$/i, compressed('Brotli', 'brotli -dc')],
  [/\.(deflate|zz)$/i, compressed('zlib', 'pigz -dcz')],
  [/\.snappy$/i, compressed('Snappy', 'snzip -dc')],
];

const COMPOUND_FILE_MAGIC = '\xd0\xcf\x11\xe0';
const COMPOUND_HEADER_BYTES = 512;
const DIRECTORY_BYTES = 8192;

/** Throws if the file is of a known kind that todict does not read. `head` is its first bytes as Latin-1. */
export async function refuseUnsupported(file: InputFile, head: string): Promise<void> {
  const isBinary = /[^\t-\r -\xff]/.test(head) && !/^(PAR1|ARROW1|\xff\xfe|\xfe\xff)/.test(head);
  const description = head.startsWith(COMPOUND_FILE_MAGIC)
    ? await describeCompoundFile(file, Buffer.from(head, 'latin1'))
    : (UNSUPPORTED.find(({ magic, offset }) => head.startsWith(magic, offset))?.description ??
      UNSUPPORTED_EXTENSIONS.find(([extension]) => isBinary && extension.test(file.name))?.[1]);
  if (description) throw new DataError(`${file.name} is ${description}`);
}

/** Office's compound file holds either an old document or an encrypted new one, and its directory says which. */
async function describeCompoundFile(file: InputFile, header: Buffer): Promise<string> {
  if (header.length >= COMPOUND_HEADER_BYTES) {
    const sectorBytes = header.readUInt16LE(0x1e) === 12 ? 4096 : 512;
    const directoryStart = (header.readUInt32LE(0x30) + 1) * sectorBytes;
    const directory = await withSource(file, (source) => readBytes(source, directoryStart, DIRECTORY_BYTES));
    if (/EncryptedPackage|EncryptionInfo|DataSpaces/.test(directory.toString('utf16le')))
      return 'an Excel workbook with a password, which todict does not read; save a copy without the password';
  }
  return 'an old Excel workbook (.xls) or another Office 97 document, which todict does not read; save it as .xlsx or CSV';
}
