import { DataError } from '../errors/errors.js';
import type { Format } from './formats.js';
import type { InputOptions } from './input-options.js';
import { type InputFile, readSoon, withSource } from './source/source.js';
import { openText } from './text/encoding.js';

const HEAD_BYTES = 4096;
const SHORTEST_MAGIC = 4;
const MAX_GZIP_LAYERS = 4;

// Matched against the first bytes, read as Latin-1. A CSV may start with `PAR1`, but then text follows.
const MAGIC: readonly [RegExp, Format][] = [
  [/^PAR[1E](?![\t\n\r -~])/, 'parquet'],
  [/^ARROW1\0|^\xff{4}/, 'arrow'],
];

const EXTENSIONS: readonly [RegExp, Format][] = [
  [/\.csv(\.gz)?$/i, 'csv'],
  [/\.(tsv|tab)(\.gz)?$/i, 'tsv'],
  [/\.json(\.gz)?$/i, 'json'],
  [/\.(jsonl|ndjson)(\.gz)?$/i, 'jsonl'],
  [/\.(parquet|parq|pq)(\.gz)?$/i, 'parquet'],
  [/\.(arrows?|feather|ipc)(\.gz)?$/i, 'arrow'],
];

const UNPACK = 'which todict does not unpack; pipe it in through';
const EXPORT = 'which todict does not read; export the table as CSV or Parquet';
const FOREIGN: readonly [magic: string, what: string][] = [
  ['PK\x03\x04', 'an Excel workbook or another zip archive; save the sheet as CSV, or unzip it'],
  ['\xd0\xcf\x11\xe0', 'an Excel workbook; save the sheet as CSV'],
  ['\x28\xb5\x2f\xfd', `Zstandard data, ${UNPACK} zstd -dc`],
  ['\xfd7zXZ\0', `xz data, ${UNPACK} xz -dc`],
  ['BZh91AY', `bzip2 data, ${UNPACK} bzip2 -dc`],
  ['\x04\x22\x4d\x18', `LZ4 data, ${UNPACK} lz4 -dc`],
  ['Obj\x01', `an Avro file, ${EXPORT}`],
  ['SQLite format 3\0', `an SQLite database, ${EXPORT}`],
  ['FEA1\0', `a Feather file of version 1, ${EXPORT}`],
  ['%PDF-', `a PDF document, ${EXPORT}`],
];

export function formatOfExtension(path: string): Format | undefined {
  return EXTENSIONS.find(([pattern]) => pattern.test(path))?.[1];
}

/** The part, unpacked, and its format. Undefined if it has no bytes. */
export async function identify(
  given: InputFile,
  options: InputOptions,
  layers = 0,
): Promise<{ part: InputFile; format: Format } | undefined> {
  const head = await headOf(given, 0);
  if (head === '') return undefined;
  if (head.startsWith('\x1f\x8b')) {
    if (layers === MAX_GZIP_LAYERS) throw new DataError(`${given.name}: gzip inside gzip, over and over`);
    const { gunzipped } = await import('./source/gzip.js');
    return identify(gunzipped(given), options, layers + 1);
  }
  const foreign = FOREIGN.find(([magic]) => head.startsWith(magic));
  if (foreign) throw new DataError(`${given.name} is ${foreign[1]}`);
  const format =
    options.from ??
    MAGIC.find(([pattern]) => pattern.test(head))?.[1] ??
    formatOfExtension(given.name) ??
    (await formatOfContent(given, options));
  return { part: given, format };
}

async function headOf(part: InputFile, start: number): Promise<string> {
  const isEnough = (bytes: Buffer): boolean => bytes.toString('latin1').trim().length >= SHORTEST_MAGIC;
  const { bytes } = await withSource(part, (source) => readSoon(source, start, HEAD_BYTES, isEnough));
  return bytes.toString('latin1');
}

async function formatOfContent(part: InputFile, options: InputOptions): Promise<Format> {
  const text = await openText(part, options.encoding);
  const head = (await headOf(text.part, text.start)).trimStart();
  const isBracketedHeader = /^\[(?!true|false|null|NaN|Infinity)[A-Za-z]/.test(head);
  const isJson = /^(?:[[{]|```json)/.test(head) && !isBracketedHeader;
  return isJson || options.path !== undefined || options.fromOrient !== undefined ? 'json' : 'csv';
}
