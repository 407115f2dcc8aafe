import { DataError } from '../errors/errors.js';
import { FORMATS, READERS } from './formats.js';
import type { Format, InputOptions } from './input-options.js';
import { type InputFile, readSoon, withSource } from './source/source.js';
import { refuseUnsupported } from './source/unsupported.js';
import { openText } from './text/encoding.js';

const HEAD_BYTES = 4096;
/** Enough to get past the comments above a JSON document. */
const TEXT_HEAD_BYTES = 64 * 1024;
const MIN_MAGIC_BYTES = 4;
const MAX_COMPRESSION_LAYERS = 4;

interface Compression {
  readonly magic: readonly string[];
  readonly load: () => Promise<(file: InputFile) => InputFile>;
}

const COMPRESSIONS: readonly Compression[] = [
  { magic: ['\x1f\x8b'], load: async () => (await import('./source/gzip.js')).gunzipped },
  // The second magic is that of a skippable frame, with which pzstd starts a file.
  {
    magic: ['\x28\xb5\x2f\xfd', '\x50\x2a\x4d\x18'],
    load: async () => (await import('./source/zstd.js')).unzstd,
  },
];

const LEADING_COMMENTS = /^(?:\s+|(?:\/\/|#).*|\/\*[\s\S]*?(?:\*\/|$))*/;
const STRING_OR_COMMENT = /"(?:[^"\\]|\\.)*"?|'(?:[^'\\]|\\.)*'?|(?:\/[/*]|#).*/g;
/** The start of JSON or of a Python literal. `[id],[name]` is a header as SQL Server writes it. */
const DOCUMENT_START =
  /^(?:\{|\[(?![A-Za-z])|\[(?:true|false|null|NaN|Infinity)|\[(?:True|False|None|nan)\s*,|\(\s*[[{']|\(\s*\(\s*['"\d]|```json)/;

/** The format that a file name stands for, with or without the extension of a compression. */
export function formatOfExtension(path: string): Format | undefined {
  const extension = /\.(\w+)(?:\.(?:gz|zstd?))?$/.exec(path.toLowerCase())?.[1] ?? '';
  return FORMATS.find((format) => READERS[format].extensions.includes(extension));
}

/** A file with its compression removed, and its first bytes as Latin-1. They are empty if the file is. */
export interface PlainFile {
  readonly file: InputFile;
  readonly head: string;
}

export async function decompressed(given: InputFile): Promise<PlainFile> {
  let file = given;
  for (let layers = 0; layers <= MAX_COMPRESSION_LAYERS; layers++) {
    const head = await headOf(file, 0, HEAD_BYTES, (text) => text.trim().length >= MIN_MAGIC_BYTES);
    const compression = COMPRESSIONS.find(({ magic }) => magic.some((bytes) => head.startsWith(bytes)));
    if (!compression) return { file, head };
    file = (await compression.load())(file);
  }
  throw new DataError(`${given.name} is compressed more than ${MAX_COMPRESSION_LAYERS} times over`);
}

/** `--from` decides, then the magic bytes, the extension, and last the text. */
export async function detectFormat({ file, head }: PlainFile, options: InputOptions): Promise<Format> {
  await refuseUnsupported(file, head);
  return (
    options.from ??
    FORMATS.find((format) => READERS[format].magic?.test(head)) ??
    formatOfExtension(file.name) ??
    ((await isJsonText(file, options)) ? 'json' : 'csv')
  );
}

/** Relaxed JSON counts too, because the JSON reader is the one that can advise the flag for it. */
async function isJsonText(file: InputFile, options: InputOptions): Promise<boolean> {
  if (options.path !== undefined || options.fromOrient !== undefined) return true;
  const expectsCsv = [options.comment, options.skipRows, options.delimiter].some(
    (given) => given !== undefined,
  );
  const content = (head: string): string =>
    expectsCsv ? head.trimStart() : head.replace(LEADING_COMMENTS, '');
  const text = await openText(file, options.encoding);
  const head = await headOf(
    text.part,
    text.start,
    TEXT_HEAD_BYTES,
    (read) => content(read).length >= MIN_MAGIC_BYTES,
  );
  const start = content(head);
  // What starts with a bracket is taken for JSON. After a `#` line, or with a parenthesis, it may as well be CSV.
  const mayBeCsv = !/^\s*[[{]/.test(head);
  return DOCUMENT_START.test(start) && !(mayBeCsv && continuesAfterBrackets(start));
}

/** Whether more follows on the first line once its first bracket has closed, as in the CSV row `[1],2`. */
function continuesAfterBrackets(text: string): boolean {
  const line = text.split('\n', 1)[0].replace(STRING_OR_COMMENT, '').trimEnd();
  let depth = 0;
  for (const { 0: bracket, index } of line.matchAll(/[[\](){}]/g)) {
    depth += '[({'.includes(bracket) ? 1 : -1;
    if (depth === 0) return index < line.length - 1;
  }
  return false;
}

async function headOf(
  file: InputFile,
  start: number,
  length: number,
  isEnough: (head: string) => boolean,
): Promise<string> {
  const { bytes } = await withSource(file, (source) =>
    readSoon(source, start, length, (read) => isEnough(read.toString('latin1'))),
  );
  return bytes.toString('latin1');
}
