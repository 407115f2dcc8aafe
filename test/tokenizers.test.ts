import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { spanTexts } from '../src/frame/column.js';
import { byCsvParse } from '../src/read/csv/fallback.js';
import { Grid } from '../src/read/csv/grid.js';
import { tokenize } from '../src/read/csv/tokenize.js';
import { AS_TEXT } from '../src/read/csv/typing.js';
import { memoryFile } from '../src/read/source/memory.js';
import { SEED } from './support/in-process.js';

const grid = new Grid();

/** Each row's line and cells, as a frame would have them. Without `blockBytes`, csv-parse reads all of the text. */
async function rowsOf(text, blockBytes, syntax = {}) {
  const part = memoryFile('text', Buffer.from(text));
  const dialect = {
    delimiter: ',',
    quote: '"',
    escape: '"',
    comment: '',
    trim: 'none',
    ...syntax,
    text: { part },
    dataStart: 0,
    dataLine: 1,
  };
  const rows = [];
  const source = part.open();
  grid.window.seek(source, 0);
  const blocks = blockBytes
    ? tokenize(source, dialect, grid, () => {}, blockBytes)
    : byCsvParse(dialect, grid, 1, () => {}, 1 << 16, false);
  for await (const _ of blocks) {
    const widths = Array.from({ length: grid.rowCount }, (_, row) => grid.width(row));
    const plans = Array.from({ length: Math.max(...widths) }, (_, column) => ({ column, ...AS_TEXT }));
    const columns = grid.columns(plans).map(spanTexts);
    for (const [row, width] of widths.entries()) {
      const split = grid.row(row);
      const singly = split.cells.map((value, column) =>
        value === '' && !split.quoted[column] ? null : value,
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
        const reference = await rowsOf(csv, 0, { escape: mark });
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

test.each([
  { comment: '9a' },
  { comment: 'é', escape: '\\' },
  { trim: 'left' },
  { trim: 'both' },
  { delimiter: '||' },
])('with %j, going cell by cell finds what csv-parse does', async (syntax) => {
  const padding = text(' ', '\t', '\u00a0', '\u3000').map((spaces) => spaces.slice(0, 2));
  const plain = text('a', '9', 'é', ' a', '|a', 'xxxxxxxxxxxxxxxxx');
  const escaped = syntax.escape ? '\\"' : '""';
  const quoted = text('a', ',', ' ', '\n', '\r\n', escaped).map((inside) => `"a${inside}"`);
  const padded = fc
    .tuple(padding, fc.oneof(plain, quoted), text(' ', '\t'))
    .map(
      ([before, value, after]) => (syntax.trim ? before : '') + value + (syntax.trim === 'both' ? after : ''),
    );
  const line = fc
    .tuple(fc.array(padded, { minLength: 1, maxLength: 3 }), fc.constantFrom('\n', '\r\n', '\r'))
    .filter(([[first]]) => !syntax.comment || !first.startsWith(syntax.comment))
    .map(([cells, end]) => `${[...cells, 'z'].join(syntax.delimiter ?? ',')}${end}`);
  const lines = fc.array(
    fc.oneof(line, line, fc.constant(syntax.comment ? `${syntax.comment},"\n` : 'x\n')),
    { maxLength: 5 },
  );
  await fc.assert(
    fc.asyncProperty(lines, async (some) => {
      const csv = some.join('');
      const reference = await rowsOf(csv, 0, syntax);
      for (const size of [1, 5, 17, 4096]) expect(await rowsOf(csv, size, syntax)).toEqual(reference);
    }),
    { ...SEED, numRuns: 60 },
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
