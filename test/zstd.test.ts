// The reference library packs, and the kernel must unpack.
import { compress, decompress, init } from '@bokuweb/zstd-wasm';
import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { decompressZstd } from '../src/read/arrow/zstd.js';
import { SEED } from './support/in-process.js';

const RUNS = { ...SEED, numRuns: Number(process.env.FUZZ_RUNS ?? 150), endOnFailure: true };
beforeAll(() => init());

/** Bytes from a lopsided alphabet, some of which repeat stretches that came before. */
function madeUp({ seed, length, letters, skew, copies, reach, longest }) {
  let state = seed;
  const random = () => {
    state = (state * 48271) % (2 ** 31 - 1);
    return state / 2 ** 31;
  };
  const bytes = Buffer.alloc(length);
  for (let at = 0; at < length; ) {
    const distance = Math.ceil(random() * Math.min(reach, at));
    const end = distance > 0 && random() < copies ? Math.min(at + 3 + random() ** 4 * longest, length) : at;
    for (; at < end; at++) bytes[at] = bytes[at - distance];
    bytes[at++] = random() ** skew * letters;
  }
  return bytes;
}

const contents = (lengths) =>
  fc
    .record({
      seed: fc.noBias(fc.integer({ min: 1, max: 2 ** 30 })),
      length: fc.constantFrom(...lengths).chain((most) => fc.noBias(fc.nat(most))),
      letters: fc.constantFrom(1, 2, 12, 100, 256),
      skew: fc.constantFrom(1, 3, 30),
      copies: fc.constantFrom(0, 0.001, 0.1, 1),
      reach: fc.constantFrom(3, 20, 1000, 1e6),
      longest: fc.constantFrom(0, 30, 1e5),
    })
    .map(madeUp);
const level = fc.constantFrom(-5, 1, 3, 7, 17);

test('whatever the reference packs comes back', () => {
  fc.assert(
    fc.property(contents([40, 400, 9000, 500_000]), level, (bytes, level) =>
      bytes.equals(decompressZstd(compress(bytes, level), bytes.length)),
    ),
    RUNS,
  );
});

test('a damaged frame is refused, or read as the reference reads it', () => {
  const attempt = (work) => {
    try {
      return Buffer.from(work()).toString('hex');
    } catch (error) {
      if (!error.message.includes('not the Zstandard')) throw error;
      return undefined;
    }
  };
  const damage = fc.tuple(fc.noBias(fc.nat()), fc.integer({ min: 1, max: 255 }));
  fc.assert(
    fc.property(
      contents([400, 3000]),
      level,
      fc.array(damage, { minLength: 20, maxLength: 30 }),
      (bytes, level, damages) => {
        const packed = compress(bytes, level);
        for (const [where, bits] of damages) {
          const damaged = packed.map((byte, at) => (at === where % packed.length ? byte ^ bits : byte));
          const own = attempt(() => decompressZstd(damaged, bytes.length));
          if (own !== undefined)
            expect(own).toBe(attempt(() => decompress(damaged, { defaultHeapSize: bytes.length })));
        }
      },
    ),
    RUNS,
  );
});

test('frames follow one another, and skippable ones are skipped', () => {
  const skipped = Buffer.from('532a4d1803000000010203', 'hex');
  const frames = Buffer.concat([compress(Buffer.from('one, '), 3), skipped, compress(Buffer.from('two'), 3)]);
  expect(String(decompressZstd(frames, 8))).toBe('one, two');
  for (const size of [7, 9, -1]) expect(() => decompressZstd(frames, size)).toThrow('Zstandard');
});

// From the zstd command, reading a pipe: no size, and a checksum.
test.each([
  ['thirteen long', '28b52ffd0458690000746869727465656e206c6f6e67b457839d'],
  [
    'a stripe of 32, then 8, then 4, and then three.',
    '28b52ffd045865010024026120737472697065206f662033322c207468656e2038342c20616e6474687265652e02003747b1ac34010f00876c',
  ],
])('the checksum of %j is checked', (text, hex) => {
  const frame = Buffer.from(hex, 'hex');
  expect(String(decompressZstd(frame, text.length))).toBe(text);
  frame[frame.length - 5] ^= 1;
  expect(() => decompressZstd(frame, text.length)).toThrow('Zstandard');
});
