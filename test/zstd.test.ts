import { compress, init } from '@bokuweb/zstd-wasm';
import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { decompressZstdStream, loadZstd } from '../src/io/zstd.js';
import { SEED } from './support/in-process.js';

beforeAll(() => init());

const SKIPPABLE = Buffer.from('532a4d1803000000010203', 'hex');
/** From the zstd command reading a pipe, so it has a checksum and no size. */
const PIPED = Buffer.from('28b52ffd0458690000746869727465656e206c6f6e67b457839d', 'hex');

async function whole(compressed, size) {
  const target = Buffer.alloc(size);
  (await loadZstd())(compressed, target);
  return String(target);
}

async function streamed(compressed, step = compressed.length) {
  const pieces = [];
  for (let at = 0; at < compressed.length; at += step) pieces.push(compressed.subarray(at, at + step));
  const chunks = [];
  for await (const chunk of decompressZstdStream(pieces)) chunks.push(chunk);
  return Buffer.concat(chunks);
}

test('frames follow one another wherever the chunks end, and skippable ones are skipped', async () => {
  const frames = fc.array(fc.option(fc.string({ size: 'medium', minLength: 1 })), { minLength: 1 });
  await fc.assert(
    fc.asyncProperty(frames, fc.integer({ min: 1, max: 60 }), async (texts, step) => {
      const bytes = Buffer.concat(texts.map((text) => (text ? compress(Buffer.from(text), 3) : SKIPPABLE)));
      const expected = texts.join('');
      expect(String(await streamed(bytes, step))).toBe(expected);
      expect(await whole(bytes, expected.length)).toBe(expected);
    }),
    SEED,
  );
});

test.each([2 ** 18, 2 ** 20, 3_000_001])('%i bytes stream out of one small chunk', async (size) => {
  const bytes = Buffer.alloc(size, 'abcdefg');
  expect((await streamed(compress(bytes, 3))).equals(bytes)).toBe(true);
});

test('a stream that stops anywhere inside a frame is cut short', async () => {
  for (let length = 1; length < PIPED.length; length++)
    await expect(streamed(PIPED.subarray(0, length))).rejects.toMatchObject({ fault: 'cut short' });
});

test('a wrong checksum, a wrong size and trailing bytes are damage', async () => {
  const changed = PIPED.map((byte, at) => (at === PIPED.length - 5 ? byte ^ 1 : byte));
  expect(await whole(PIPED, 13)).toBe('thirteen long');
  for (const attempt of [
    () => streamed(changed),
    () => whole(changed, 13),
    () => whole(PIPED, 12),
    () => whole(PIPED, 14),
    () => streamed(Buffer.concat([PIPED, Buffer.from('more text')])),
  ])
    await expect(attempt()).rejects.toMatchObject({ fault: 'damaged' });
});

test.each([
  ['--long=31', '28b52ffd00a009000078'],
  ['-D DICTIONARY', '28b52ffd01580709000078'],
])('a frame that needs %s is not called damaged', async (flag, hex) => {
  await expect(streamed(Buffer.from(hex, 'hex'))).rejects.toMatchObject({
    fault: 'unsupported',
    message: expect.stringContaining(flag),
  });
});
