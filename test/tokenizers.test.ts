import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Grid } from '../src/read/csv/grid.js';
import { tokenize } from '../src/read/csv/tokenize.js';
import { memoryPart } from '../src/read/source/memory.js';
import { SEED } from './support/in-process.js';

const grid = new Grid();

/** Each row's line and cells. A comment mark that is never met sends everything to csv-parse. */
async function rowsOf(text, blockBytes, comment = '') {
  const part = memoryPart('text', Buffer.from(text));
  const dialect = {
    delimiter: ',',
    quote: '"',
    escape: '"',
    comment,
    trim: 'none',
    text: { part },
    dataStart: 0,
    dataLine: 1,
  };
  const rows = [];
  for await (const _ of tokenize(part.open(), dialect, grid, () => {}, blockBytes)) {
    for (let row = 0; row < grid.rowCount; row++) {
      const cells = Array.from({ length: grid.width(row) }, (_, column) =>
        grid.source(row, column, column + 1) === '' ? null : grid.cell(row, column),
      );
      rows.push({ line: grid.line(row), cells });
    }
  }
  return rows;
}

const text = (...units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 8 });
const cell = fc.oneof(
  text('a', 'é', '😀', '\\', 'xxxxxxxxxxxxxxxxx'),
  text('a', '"', ' ').map((rest) => `9${rest}`),
  text('a', ',', '""', '\n', '\r\n', '\r', 'é').map((inside) => `"${inside}"`),
);
const row = fc.tuple(fc.array(cell, { minLength: 1, maxLength: 4 }), fc.constantFrom('\n', '\r\n', '\r'));
const table = fc
  .tuple(fc.array(row, { minLength: 1, maxLength: 7 }), fc.constantFrom('', 'z', '"z"', '"a"b,c\nd\n'))
  .map(([rows, last]) => rows.map(([cells, end]) => cells.join(',') + end).join('') + last);

test('the kernel and csv-parse find the same cells and lines at every block boundary', async () => {
  await fc.assert(
    fc.asyncProperty(table, async (csv) => {
      const reference = await rowsOf(csv, 1 << 16, '\0');
      const plain = parse(csv, {
        relax_quotes: true,
        relax_column_count: true,
        record_delimiter: ['\r\n', '\n', '\r'],
      });
      expect(reference.map(({ cells }) => cells.map((value) => value ?? ''))).toEqual(plain);
      for (let size = 1; size <= Buffer.byteLength(csv) + 1; size++)
        expect(await rowsOf(csv, size)).toEqual(reference);
    }),
    { ...SEED, numRuns: 120 },
  );
});

test('quotes and line ends are found at every position of a 64-byte mask', async () => {
  for (let padding = 0; padding < 130; padding++) {
    const lead = 'x'.repeat(padding + 1);
    expect(await rowsOf(`${lead},"a"",\r\n",7" b,""\r\n"c"\r`, 4096)).toEqual([
      { line: 1, cells: [lead, 'a",\r\n', '7" b', ''] },
      { line: 3, cells: ['c'] },
    ]);
  }
});
