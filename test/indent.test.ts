import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Indenter } from '../src/write/indenter.js';
import { SEED } from './support/in-process.js';

async function indented(value, width, step) {
  const chunks = [];
  const indenter = new Indenter({ write: async (bytes) => void chunks.push(Buffer.from(bytes)) }, width);
  const compact = Buffer.from(JSON.stringify(value));
  for (let at = 0; at < compact.length; at += step) await indenter.write(compact.subarray(at, at + step));
  return String(Buffer.concat(chunks));
}

test('indentation is that of JSON.stringify, wherever the text is cut', async () => {
  const values = fc.jsonValue({ stringUnit: fc.constantFrom(...'"\\{}[]:,é\n', 'a long run of plain text') });
  const cases = [values, fc.integer({ min: 1, max: 10 }), fc.constantFrom(1, 7, 1000)];
  await fc.assert(
    fc.asyncProperty(...cases, async (value, width, step) => {
      expect(await indented(value, width, step)).toBe(JSON.stringify(value, null, width));
    }),
    SEED,
  );
});

test('a short piece may fill the output buffer many times', async () => {
  let value = Array(9000).fill(0);
  for (let depth = 0; depth < 100; depth++) value = [value];
  expect((await indented(value, 10, 1e6)) === JSON.stringify(value, null, 10)).toBe(true);
});
