import iconv from 'iconv-lite';
import { DataError, UsageError } from '../../errors/errors.js';
import { quote } from '../../errors/quote.js';
import type { InputFile } from '../source/source.js';
import { transformedFile } from '../source/stream.js';
import { countLineEnds, placeOf } from './lines.js';

// iconv-lite, because Node 20's TextDecoder reads windows-1252 as Latin-1.
export function transcoded(part: InputFile, start: number, encoding: string): InputFile {
  if (!iconv.encodingExists(encoding))
    throw new UsageError(`--encoding: ${quote(encoding)} is not a known encoding`);
  // Only in a Unicode encoding can U+FFFD be the file's own; a lone surrogate is nobody's.
  const undecodable = /^utf|^ucs|18030/i.test(encoding) ? /\p{Cs}/u : /\ufffd/;
  const unitBytes = /^utf-?16/i.test(encoding) ? 2 : /^utf-?32/i.test(encoding) ? 4 : 1;

  return transformedFile(part, start, async function* (chunks): AsyncIterable<Uint8Array> {
    const decoder = iconv.getDecoder(encoding);
    let line = 1;
    let size = 0;
    /** A surrogate pair or a CRLF may be split between chunks. */
    let held = '';
    const checked = (text: string, isCut = false): Buffer => {
      const fault = text.search(undecodable);
      line += countLineEnds(fault < 0 ? text : text.slice(0, fault));
      if (fault < 0 && !isCut) return Buffer.from(text);
      throw new DataError(
        `${placeOf(part, line)}: the text is not valid ${encoding}; --encoding names another`,
      );
    };
    for await (const chunk of chunks) {
      size += chunk.length;
      const text = held + decoder.write(chunk);
      held = /[\r\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : '';
      yield checked(text.slice(0, text.length - held.length));
    }
    yield checked(held + (decoder.end() ?? ''), size % unitBytes !== 0);
  });
}

const WESTERN = 'windows-1252';
const LETTER = /[\x8a\x8c\x8e\x9a\x9c\x9e\x9f\xc0-\xd6\xd8-\xf6\xf8-\xff]/;
/** Two or more high bytes other than quotes, dashes and the no-break space, which stand next to anything. */
const HIGH_RUN = /[\x80\x82\x86-\x90\x95\x98-\x9f\xa1-\xaa\xac-\xba\xbc-\xff]{2,}/g;
/** Bytes that Windows-1252 lacks, the lead byte of Shift JIS kana, and the commonest sequences of UTF-8. */
const NOT_WESTERN = /[\x81\x83\x8d\x8f\x90\x9d]|[\xc2-\xc5][\x80-\xbf]|\xe2[\x80-\xbf]{2}|\xf0\x9f/;
const LONGEST_WESTERN_RUN = 3;
const LONGEST_HELD_WORD = 64;

/** The part read as Windows-1252. It fails with `fault` on anything but accents and signs among ASCII letters. */
export function western(part: InputFile, start: number, fault: DataError): InputFile {
  return transformedFile(part, start, async function* (chunks): AsyncIterable<Uint8Array> {
    let held = '';
    for await (const chunk of chunks) {
      const text = held + chunk.toString('latin1');
      held = /[A-Za-z\x80-\xff]*$/.exec(text.slice(-LONGEST_HELD_WORD))?.[0] ?? '';
      if (!looksWestern(text.slice(0, text.length - held.length))) throw fault;
      yield Buffer.from(iconv.decode(chunk, WESTERN));
    }
    if (!looksWestern(held)) throw fault;
  });
}

function looksWestern(latin1: string): boolean {
  if (NOT_WESTERN.test(latin1)) return false;
  for (const { 0: run, index } of latin1.matchAll(HIGH_RUN)) {
    const touchesAscii = /[A-Za-z]/.test(latin1.charAt(index - 1) + latin1.charAt(index + run.length));
    if (LETTER.test(run) && (run.length > LONGEST_WESTERN_RUN || !touchesAscii)) return false;
  }
  return true;
}
