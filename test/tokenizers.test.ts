import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { spanTexts } from '../src/frame/column.js';
import { Grid } from '../src/read/csv/grid.js';
import { tokenize } from '../src/read/csv/tokenize.js';
import { AS_TEXT } from '../src/read/csv/typing.js';
import { memoryFile } from '../src/read/source/memory.js';
import { SEED } from './support/in-process.js';

const grid = new Grid();

/** Each row's line and cells, as a frame would have them. A comment mark that is never met sends everything to csv-parse. */
async function rowsOf(text, blockBytes, { comment = '', escape: escapeMark = '"' } = {}) {
  const part = memoryFile('text', Buffer.from(text));
  const dialect = {
    delimiter: ',',
    quote: '"',
    escape: escapeMark,
    comment,
    trim: 'none',
    text: { part },
    dataStart: 0,
    dataLine: 1,
  };
  const rows = [];
  for await (const _ of tokenize(part.open(), dialect, grid, () => {}, blockBytes)) {
    const widths = Array.from({ length: grid.rowCount }, (_, row) => grid.width(row));
    const plans = Array.from({ length: Math.max(...widths) }, (_, column) => ({ column, ...AS_TEXT }));
    const columns = grid.columns(plans).map(spanTexts);
    for (const [row, width] of widths.entries()) {
      const singly = Array.from({ length: width }, (_, column) =>
        grid.source(row, column, column + 1) === '' ? null : grid.cell(row, column),
      );
      const cells = columns.slice(0, width).map((column) => column[row]);
      expect(singly).toEqual(cells);
      rows.push({ line: grid.line(row), cells });
    }
  }
  return rows;
}

const text = (...units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 8 });
const cell = (escapes) =>
  fc.oneof(
    text('a', 'é', '😀', '\\', 'xxxxxxxxxxxxxxxxx'),
    text('a', '"', ' ').map((rest) => `9${rest}`),
    text('a', ',', '\n', '\r\n', '\r', 'é', 'xxxxxxxxxxxxxxxxx', ...escapes).map((inside) => `"${inside}"`),
  );
const row = (escapes) =>
  fc.oneof(
    { weight: 9, arbitrary: fc.array(cell(escapes), { minLength: 1, maxLength: 4 }) },
    { weight: 1, arbitrary: fc.constant(['"a"b', 'c']) },
  );
const table = (escapes) =>
  fc
    .tuple(
      fc.array(fc.tuple(row(escapes), fc.constantFrom('\n', '\n', '\r\n', '\r')), {
        minLength: 1,
        maxLength: 7,
      }),
      fc.constantFrom('', 'z', '"z"', '"a"b,c\nd\n'),
    )
    .map(([rows, last]) => rows.map(([cells, end]) => cells.join(',') + end).join('') + last);

test.each([
  ['"', ['""']],
  ['\\', ['\\"', '\\\\', '\\n', '\\\n']],
])(
  'with the escape %s, the kernel and csv-parse find the same cells and lines at every block boundary',
  async (mark, escapes) => {
    await fc.assert(
      fc.asyncProperty(table(escapes), async (csv) => {
        const reference = await rowsOf(csv, 1 << 16, { comment: '\0', escape: mark });
        const plain = parse(csv, {
          escape: mark,
          relax_quotes: true,
          relax_column_count: true,
          record_delimiter: ['\r\n', '\n', '\r'],
        });
        expect(reference.map(({ cells }) => cells.map((value) => value ?? ''))).toEqual(plain);
        for (let size = 1; size <= Buffer.byteLength(csv) + 1; size++)
          expect(await rowsOf(csv, size, { escape: mark })).toEqual(reference);
      }),
      { ...SEED, numRuns: 120 },
    );
  },
);

test('quotes and line ends are found at every position of a 64-byte mask', async () => {
  for (let padding = 0; padding < 130; padding++) {
    const lead = 'x'.repeat(padding + 1);
    expect(await rowsOf(`${lead},"a"",\r\n",7" b,""\r\n"c"\r`, 4096)).toEqual([
      { line: 1, cells: [lead, 'a",\r\n', '7" b', ''] },
      { line: 3, cells: ['c'] },
    ]);
  }
});
