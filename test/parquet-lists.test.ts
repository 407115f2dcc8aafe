// Some writers end a page in the middle of a row. These files are made by hand, with pages that end anywhere.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { converted, SEED } from './support/in-process.js';
import { dataPage, int32, lengthPrefixed, parquetFile } from './support/parquet-builder.js';

const [OPTIONAL, REPEATED] = [1, 2];
const [INT32, BYTES] = [1, 6];
const [UTF8, LIST] = [0, 3];

/** The entries of a value in `depth` lists, each of which takes an optional and a repeated element. */
function shred(value, depth, above = 0, repetition = 0) {
  if (value === null) return [{ repetition, definition: 2 * above }];
  if (above === depth) return [{ repetition, definition: 2 * above + 1, value }];
  if (value.length === 0) return [{ repetition, definition: 2 * above + 1 }];
  return value.flatMap((item, at) => shred(item, depth, above + 1, at > 0 ? above + 1 : repetition));
}

function pageOf(entries) {
  // Each level is a run of one.
  const levels = (kind) => lengthPrefixed(Buffer.from(entries.flatMap((entry) => [2, entry[kind]])));
  const values = entries.flatMap(({ value }) =>
    value === undefined
      ? []
      : [typeof value === 'string' ? lengthPrefixed(Buffer.from(value)) : int32(value)],
  );
  const body = Buffer.concat([levels('repetition'), levels('definition'), ...values]);
  return dataPage(body, entries.length);
}

function fileOf(entries, { physical = INT32, depth = 1, rowCount, pageLengths = [2] }) {
  const pages = [];
  for (let at = 0; at < entries.length; ) {
    const length = pageLengths[pages.length % pageLengths.length];
    pages.push(pageOf(entries.slice(at, at + length)));
    at += length;
  }
  const list = [
    { 3: OPTIONAL, 4: 'a', 5: 1, 6: LIST },
    { 3: REPEATED, 4: 'list', 5: 1 },
  ];
  const leaf = { 1: physical, 3: OPTIONAL, 4: 'element', 6: physical === BYTES ? UTF8 : undefined };
  const schema = [...Array(depth).fill(list).flat(), leaf];
  return parquetFile([{ schema, pages: Buffer.concat(pages), count: entries.length }], rowCount);
}

test.each([
  ['integers', INT32, 1, fc.integer()],
  ['lists of text', BYTES, 2, fc.string({ unit: 'grapheme', maxLength: 3 })],
])('lists of %s are whole wherever the pages end', async (_, physical, depth, scalar) => {
  const nested = (lists) => fc.option(lists > 0 ? fc.array(nested(lists - 1), { maxLength: 4 }) : scalar);
  const lengths = fc.array(fc.integer({ min: 1, max: 12 }), { minLength: 1 });
  await fc.assert(
    fc.asyncProperty(fc.array(nested(depth), { minLength: 1 }), lengths, async (rows, pageLengths) => {
      const entries = rows.flatMap((row) => shred(row, depth));
      const file = fileOf(entries, { physical, depth, rowCount: rows.length, pageLengths });
      expect((await converted(file, { orient: 'list' })).out).toBe(JSON.stringify({ a: rows }));
    }),
    SEED,
  );
});

const first = { repetition: 0, definition: 3, value: 1 };
const further = { ...first, repetition: 1 };

test.each([
  ['more rows than the footer says', [first, further, first, first], 2],
  ['fewer rows than the footer says', [first, further, first], 3],
  ['an item before any row', [further, first], 1],
  ['an item in an empty list', [{ repetition: 0, definition: 1 }, further], 1],
])('%s is damage', async (_, entries, rowCount) => {
  await expect(converted(fileOf(entries, { rowCount }))).rejects.toThrow('damaged');
});
