// Turns text of other encodings into UTF-8. Node's `transcode` does the two common ones, because it is several times
// faster than iconv-lite, which does the rest. Node 20's TextDecoder will not do, as it reads Windows-1252 as Latin-1.
import { isAscii, transcode } from 'node:buffer';
import iconv from 'iconv-lite';
import { DataError, UsageError } from '../../errors/errors.js';
import { quote } from '../../errors/quote.js';
import type { InputFile } from '../source/source.js';
import { transformedFile } from '../source/stream.js';
import { CR, LF, placeOf } from './lines.js';

const WESTERN = 'windows-1252';
const REPLACEMENT = '\ufffd';
const LONE_SURROGATE = /\p{Cs}/u;
/** Windows-1252 differs from Latin-1 only in the 32 bytes from this one on. */
const FIRST_WINDOWS_BYTE = 0x80;
const WINDOWS_CHARACTERS = iconv.decode(
  Buffer.from(Array.from({ length: 32 }, (_, at) => FIRST_WINDOWS_BYTE + at)),
  WESTERN,
);

/** The text of a chunk as UTF-8, up to the first character that is not valid. */
interface Decoded {
  readonly utf8: Buffer;
  readonly isValid: boolean;
}

/** It is called with each chunk, and then with none. It holds on to a character that is split between two chunks. */
type Decoder = (chunk?: Buffer) => Decoded;

export function transcoded(file: InputFile, start: number, encoding: string): InputFile {
  if (!iconv.encodingExists(encoding))
    throw new UsageError(`--encoding: ${quote(encoding)} is not a known encoding`);
  return transformedFile(file, start, async function* (chunks): AsyncIterable<Uint8Array> {
    const decode = decoderFor(encoding);
    const counts = { feeds: 0, returns: 0 };
    const checked = ({ utf8, isValid }: Decoded): Buffer => {
      counts.feeds += countOf(LF, utf8);
      if (counts.feeds === 0) counts.returns += countOf(CR, utf8);
      if (isValid) return utf8;
      const place = placeOf(file, 1 + (counts.feeds || counts.returns));
      throw new DataError(`${place}: the text is not valid ${encoding}; --encoding names another`);
    };
    for await (const chunk of chunks) yield checked(decode(chunk));
    yield checked(decode());
  });
}

function decoderFor(encoding: string): Decoder {
  if (/^(?:windows|cp|win)-?1252$/i.test(encoding)) return decodeWestern;
  if (/^(?:latin-?1|iso-?8859-1)$/i.test(encoding))
    return (chunk = Buffer.alloc(0)) => fromUtf16(transcode(chunk, 'latin1', 'utf16le'));
  if (/^utf-?16-?[lb]e$/i.test(encoding)) return utf16Decoder(/be$/i.test(encoding));
  return iconvDecoder(encoding);
}

function utf16Decoder(isBigEndian: boolean): Decoder {
  let held = Buffer.alloc(0);
  return (chunk) => {
    if (chunk === undefined) return { utf8: Buffer.alloc(0), isValid: held.length === 0 };
    const bytes = held.length > 0 || isBigEndian ? Buffer.concat([held, chunk]) : chunk;
    let end = bytes.length - (bytes.length % 2);
    const endsInHighSurrogate = end > 0 && (bytes[end - (isBigEndian ? 2 : 1)] & 0xfc) === 0xd8;
    if (endsInHighSurrogate) end -= 2;
    held = Buffer.from(bytes.subarray(end));
    return fromUtf16(isBigEndian ? bytes.subarray(0, end).swap16() : bytes.subarray(0, end));
  };
}

function decodeWestern(chunk: Buffer = Buffer.alloc(0)): Decoded {
  if (isAscii(chunk)) return { utf8: chunk, isValid: true };
  const units = transcode(chunk, 'latin1', 'utf16le');
  let end = chunk.length;
  for (const [index, character] of [...WINDOWS_CHARACTERS].entries()) {
    const byte = FIRST_WINDOWS_BYTE + index;
    for (let at = chunk.indexOf(byte); at >= 0; at = chunk.indexOf(byte, at + 1)) {
      if (character === REPLACEMENT) end = Math.min(end, at);
      units.writeUInt16LE(character.charCodeAt(0), 2 * at);
    }
  }
  return { ...fromUtf16(units.subarray(0, 2 * end)), isValid: end === chunk.length };
}

function iconvDecoder(encoding: string): Decoder {
  const decoder = iconv.getDecoder(encoding);
  // iconv-lite gives U+FFFD for what it cannot decode, but a Unicode encoding can also hold that character itself.
  const invalid = /^utf|^ucs|18030/i.test(encoding) ? LONE_SURROGATE : new RegExp(REPLACEMENT);
  const unitBytes = /^utf-?16/i.test(encoding) ? 2 : /^utf-?32/i.test(encoding) ? 4 : 1;
  let size = 0;
  let held = '';
  return (chunk) => {
    size += chunk?.length ?? 0;
    const text = held + (chunk ? decoder.write(chunk) : (decoder.end() ?? ''));
    held = chunk && /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : '';
    const decoded = validPrefix(text.slice(0, text.length - held.length), invalid);
    return chunk || size % unitBytes === 0 ? decoded : { ...decoded, isValid: false };
  };
}

function fromUtf16(units: Buffer): Decoded {
  try {
    return { utf8: transcode(units, 'utf16le', 'utf8'), isValid: true };
  } catch (error) {
    const decoded = validPrefix(units.toString('utf16le'), LONE_SURROGATE);
    if (decoded.isValid) throw error;
    return decoded;
  }
}

function validPrefix(text: string, invalid: RegExp): Decoded {
  const at = text.search(invalid);
  return { utf8: Buffer.from(at < 0 ? text : text.slice(0, at)), isValid: at < 0 };
}

function countOf(byte: number, bytes: Buffer): number {
  let count = 0;
  for (let at = bytes.indexOf(byte); at >= 0; at = bytes.indexOf(byte, at + 1)) count++;
  return count;
}

const LETTER = /[\x8a\x8c\x8e\x9a\x9c\x9e\x9f\xc0-\xd6\xd8-\xf6\xf8-\xff]/;
/** Two or more bytes above ASCII. Quotes, dashes and the no-break space do not count, as they may be next to anything. */
const HIGH_RUN = /[\x80\x82\x86-\x90\x95\x98-\x9f\xa1-\xaa\xac-\xba\xbc-\xff]{2,}/g;
/** Rare in Western text, but it starts every katakana in Shift JIS. */
const FLORIN = 0x83;
const COMMON_UTF8 = /[\xc2-\xc5][\x80-\xbf]|\xe2[\x80-\xbf]{2}|\xf0\x9f/;
const LONGEST_WESTERN_RUN = 3;
const LONGEST_HELD_WORD = 64;

/** The file read as Windows-1252. It fails with `fault` on anything but accents and signs among ASCII letters. */
export function asWestern(file: InputFile, fault: DataError): InputFile {
  return transformedFile(file, 0, async function* (chunks): AsyncIterable<Uint8Array> {
    // A word is judged whole, so the one that a chunk ends in waits for the next.
    let held = '';
    for await (const chunk of chunks) {
      const text = held + chunk.toString('latin1');
      held = /[A-Za-z\x80-\xff]*$/.exec(text.slice(-LONGEST_HELD_WORD))?.[0] ?? '';
      const { utf8, isValid } = decodeWestern(chunk);
      if (!isValid || chunk.includes(FLORIN) || !looksWestern(text.slice(0, text.length - held.length)))
        throw fault;
      yield utf8;
    }
    if (!looksWestern(held)) throw fault;
  });
}

function looksWestern(latin1: string): boolean {
  if (!/[\x80-\xff]{2}/.test(latin1)) return true;
  if (COMMON_UTF8.test(latin1)) return false;
  for (const { 0: run, index } of latin1.matchAll(HIGH_RUN)) {
    const touchesAscii = /[A-Za-z]/.test(latin1.charAt(index - 1) + latin1.charAt(index + run.length));
    if (LETTER.test(run) && (run.length > LONGEST_WESTERN_RUN || !touchesAscii)) return false;
  }
  return true;
}
