import fc from 'fast-check';
import { expect, test } from 'vitest';
import { converted, SEED } from './support/in-process.js';

const escapeAll = (json) =>
  json.replace(/[^\0-\x7f]|\//g, (unit) =>
    unit === '/' ? '\\/' : `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );

test('any value survives any blanks, escapes and block boundaries', async () => {
  const values = fc.array(fc.jsonValue({ stringUnit: 'binary', maxDepth: 3 }), {
    minLength: 1,
    maxLength: 4,
  });
  await fc.assert(
    fc.asyncProperty(values, fc.integer({ min: 1, max: 24 }), fc.boolean(), async (cells, step, asLines) => {
      const records = cells.map((v) => ({ n: 1, v }));
      const text = asLines
        ? records.map((record) => JSON.stringify(record)).join('\r\n')
        : escapeAll(JSON.stringify(records, null, 1));
      expect((await converted(text, { step, orient: 'records' })).out).toBe(JSON.stringify(records));
    }),
    { ...SEED, numRuns: 300 },
  );
});

test.each(['dict', 'list', 'series', 'split', 'tight', 'records'])(
  'a %s of many batches reads back',
  async (orient) => {
    const rows = Array.from({ length: 30_000 }, (_, n) => ({
      n,
      text: n % 5 ? 'é'.repeat(n % 40) : null,
      list: [n],
    }));
    const { bytes } = await converted(JSON.stringify(rows), { orient });
    expect((await converted(bytes, { orient: 'records' })).out).toBe(JSON.stringify(rows));
  },
);

test('records that each have a key of their own', async () => {
  const text = JSON.stringify(Array.from({ length: 5000 }, (_, n) => ({ [`k${n}`]: n })));
  expect((await converted(text, { orient: 'records', omitNulls: true })).out).toBe(text);
});

test('nesting is refused only past 256 levels', async () => {
  const nested = (depth) => `[{"a":${'['.repeat(depth)}${']'.repeat(depth)}}]`;
  expect((await converted(nested(256), { orient: 'records' })).out).toBe(nested(256));
  await expect(converted(nested(257))).rejects.toThrow('256');
});
