import { expect, test } from 'vitest';
import { converted } from './support/in-process.js';

const TEXT = 'k\né😀\nb\n';
const utf16 = (text: string): Buffer => Buffer.from(text, 'utf16le');
const utf32 = (text: string): Buffer =>
  Buffer.from(Uint32Array.from(text, (one) => one.codePointAt(0) as number).buffer);
const latin1 = (text: string): Buffer => Buffer.from(text, 'latin1');
const read = (bytes: Buffer, encoding?: string, step?: number) =>
  converted(bytes, { step, options: { encoding }, orient: 'list' });

test.each<[string, Buffer, string | undefined, string]>([
  ['UTF-16LE', utf16(`\ufeff${TEXT}`), undefined, 'é😀'],
  ['UTF-16BE', utf16(`\ufeff${TEXT}`).swap16(), undefined, 'é😀'],
  ['UTF-32', utf32(`\ufeff${TEXT}`), undefined, 'é😀'],
  ['UTF-16 of either order', utf16(TEXT), 'utf-16', 'é😀'],
  ['Latin-1', latin1('k\n\xe9\x80\nb\n'), 'latin1', 'é\x80'],
  ['Windows-1252', latin1('k\n\x93\xe9\x80\x9f\nb\n'), 'cp1252', '“é€Ÿ'],
  ['Shift JIS', latin1('k\n\x95\x5c\nb\n'), 'shift_jis', '表'],
])('%s is read wherever its characters are split', async (_, bytes, encoding, value) => {
  for (const step of [1, 3, 100]) {
    const { out, warnings } = await read(bytes, encoding, step);
    expect({ values: JSON.parse(out).k, warnings }).toEqual({ values: [value, 'b'], warnings: [] });
  }
});

test.each<[string, Buffer, string | undefined]>([
  ['a lone surrogate', utf16('\ufeffk\na\n\ud800b\n'), undefined],
  ['a lone surrogate between CRs', utf16('\ufeffk\ra\r\udc00b\r'), undefined],
  ['half a unit of UTF-16', utf16('\ufeffk\na\nb').subarray(0, -1), undefined],
  ['half a unit of UTF-32', utf32('\ufeffk\na\nb').subarray(0, -2), undefined],
  ['a byte that Windows-1252 lacks', latin1('k\na\n\x81\n'), 'windows-1252'],
  ['a byte that Windows-1252 lacks, undeclared', latin1('k\na\n\x81\n'), undefined],
  ['half a character of Shift JIS', latin1('k\na\n\x95'), 'shift_jis'],
])('%s is an error with its line', async (_, bytes, encoding) => {
  await expect(read(bytes, encoding)).rejects.toThrow(/line 3: .*--encoding/);
});
