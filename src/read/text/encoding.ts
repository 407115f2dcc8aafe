import { isUtf8 } from 'node:buffer';
import { DataError } from '../../errors/errors.js';
import { type InputFile, readSoon, withSource } from '../source/source.js';
import { countLineEnds, placeOf } from './lines.js';

/** UTF-8 text: the bytes of `part` from `start` on. */
export interface Text {
  readonly part: InputFile;
  readonly start: number;
  /** The encoding of the original file. */
  readonly encoding: string;
}

const BYTE_ORDER_MARKS: readonly [string, string][] = [
  ['\xef\xbb\xbf', 'utf-8'],
  ['\xff\xfe\0\0', 'utf-32le'],
  ['\0\0\xfe\xff', 'utf-32be'],
  ['\xff\xfe', 'utf-16le'],
  ['\xfe\xff', 'utf-16be'],
];

/** The file as UTF-8. A byte-order mark decides its encoding, then `encoding`, then the zero bytes of UTF-16. */
export async function openText(file: InputFile, encoding: string | undefined): Promise<Text> {
  const { bytes } = await withSource(file, (source) => readSoon(source, 0, 4, ({ length }) => length >= 3));
  const head = bytes.toString('latin1');
  const [mark, marked] = BYTE_ORDER_MARKS.find(([candidate]) => head.startsWith(candidate)) ?? [
    '',
    undefined,
  ];
  const unmarked = /^([^\0]\0){2}/.test(head)
    ? 'utf-16le'
    : /^(\0[^\0]){2}/.test(head)
      ? 'utf-16be'
      : 'utf-8';
  const name = marked ?? encoding ?? unmarked;
  if (/^utf-?8(-sig)?$/i.test(name)) return { part: file, start: mark.length, encoding: 'utf-8' };
  const { transcoded } = await import('./transcode.js');
  return { part: transcoded(file, mark.length, name), start: 0, encoding: name };
}

/** The error for the first bytes that are not UTF-8, if there are any. `line` is that of the first byte. */
export function utf8Fault(bytes: Buffer, file: InputFile, line: number): DataError | undefined {
  if (isUtf8(bytes)) return undefined;
  // Decoding replaces what is invalid, so the fault is where the round trip first differs.
  const repaired = Buffer.from(bytes.toString('utf8'));
  const differs = bytes.findIndex((byte, at) => byte !== repaired[at]);
  const at = differs < 0 ? bytes.length - 1 : differs;
  const place = placeOf(file, line + countLineEnds(bytes.toString('latin1', 0, at)));
  return new DataError(
    `${place}: byte 0x${bytes[at].toString(16)} is not UTF-8; name the file's encoding with --encoding, such as windows-1251 or shift_jis`,
  );
}
