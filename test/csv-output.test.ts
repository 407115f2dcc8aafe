import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { converted, SEED } from './support/in-process.js';

const csvOf = async (rows, output = {}) => {
  const { bytes, warnings } = await converted(JSON.stringify(rows), { to: 'csv', ...output });
  return { text: bytes.toString(), warnings };
};

/** The same rows as Arrow, whose text reaches the writer as plain UTF-8 and not as JSON. */
const asArrow = async (rows) => (await converted(JSON.stringify(rows), { to: 'arrow' })).bytes;

const PIECES = [
  ...'",;|\t\n\r \\\'=+-@(!#aé😀\0\b\f\x1b',
  '\\n',
  '::',
  '\x01',
  'NA',
  'a long run of ordinary text',
];
const text = fc.string({ unit: fc.constantFrom(...PIECES), maxLength: 8 });

/** RFC 4180 and the rule for formulas, as the manual states them. */
function field(value, delimiter) {
  if (value === null) return '';
  const spelled = typeof value === 'string' ? value : JSON.stringify(value);
  const isFormula = typeof value === 'string' && /^=|^[-+@\t\r].*[(|!]/s.test(value);
  const cell = isFormula ? `'${spelled}` : spelled;
  return /["\r\n]|^[ \t]*$/.test(spelled) || spelled.includes(delimiter)
    ? `"${cell.replaceAll('"', '""')}"`
    : cell;
}

test('fields are quoted and escaped as the manual says, from JSON and from Arrow', async () => {
  const row = fc.record({ a: fc.option(text), b: fc.option(fc.integer()), c: fc.option(fc.array(text)) });
  const formats = fc.constantFrom(['csv', ','], ['tsv', '\t']);
  await fc.assert(
    fc.asyncProperty(fc.array(row, { minLength: 1 }), formats, async (rows, [to, delimiter]) => {
      const lines = [['a', 'b', 'c'], ...rows.map(({ a, b, c }) => [a, b, c])];
      const expected = lines.map(
        (cells) => `${cells.map((cell) => field(cell, delimiter)).join(delimiter)}\n`,
      );
      for (const input of [JSON.stringify(rows), await asArrow(rows)])
        expect(String((await converted(input, { to })).bytes)).toBe(expected.join(''));
    }),
    { ...SEED, numRuns: 50 },
  );
});

test('todict reads back the values that it wrote', async () => {
  const columns = fc.shuffledSubarray(
    [
      ['id', fc.integer(), 1],
      ['a;b|c', fc.boolean(), true],
      ['[x]', fc.integer().map((count) => count + 0.5), 0.5],
      ['{y}', text, 'word'],
      ['say "z",\nplease', text, 'word'],
    ],
    { minLength: 1 },
  );
  const tables = columns.chain((chosen) => {
    // Null and empty text are one in a lone column, and the first row settles each column's type.
    const cell = (values) => (chosen.length === 1 && values === text ? values : fc.option(values));
    const first = Object.fromEntries(chosen.map(([name, , example]) => [name, example]));
    const row = fc.tuple(...chosen.map(([name, values]) => cell(values).map((value) => [name, value])));
    return fc.array(row).map((rows) => [first, ...rows.map(Object.fromEntries)]);
  });
  await fc.assert(
    fc.asyncProperty(tables, fc.constantFrom('csv', 'tsv'), fc.boolean(), async (rows, to, bom) => {
      const written = await csvOf(rows, { to, bom, formulas: 'keep' });
      const { out } = await converted(written.text, { orient: 'records', options: { keepEmptyRows: true } });
      expect(out).toBe(JSON.stringify(rows));
    }),
    { ...SEED, numRuns: 120 },
  );
});

describe('formulas', () => {
  test('the warning names the first one and the flag', async () => {
    const { text, warnings } = await csvOf([{ a: '@ana' }, { a: '-2+f(3)' }, { a: '=1' }]);
    expect(text).toBe("a\n@ana\n'-2+f(3)\n'=1\n");
    expect(warnings).toEqual([expect.stringMatching(/2.*column "a".*--formulas keep/)]);
  });

  test('a name is escaped too', async () => {
    const { text, warnings } = await csvOf([{ a: -1, '=b,c': 2 }]);
    expect(text).toBe('a,"\'=b,c"\n-1,2\n');
    expect(warnings).toEqual([expect.stringContaining('the column name "=b,c"')]);
  });

  test('they can be kept', async () => {
    expect(await csvOf([{ '=a': '=1' }], { formulas: 'keep' })).toEqual({ text: '=a\n=1\n', warnings: [] });
  });
});

test('a lone null is quoted, with a warning only where it could be taken for text', async () => {
  expect(await csvOf([{ a: 1 }, { a: null }])).toEqual({ text: 'a\n1\n""\n', warnings: [] });
  expect(await csvOf([{ a: 'x' }, { a: null }])).toEqual({
    text: 'a\nx\n""\n',
    warnings: [expect.stringContaining('"a" is the only column')],
  });
});

test('a name is quoted only if another delimiter could be detected in the header', async () => {
  expect((await csvOf([{ 'a;b': 1, c: 2, d: 3 }])).text).toBe('a;b,c,d\n1,2,3\n');
  expect((await csvOf([{ 'a;b': 1, c: 2 }])).text).toBe('"a;b",c\n1,2\n');
});

test('half a surrogate pair becomes the replacement character', async () => {
  expect((await csvOf([{ a: 'x\ud800y' }])).text).toBe('a\nx\ufffdy\n');
});

test('a field may be longer than the output buffer', async () => {
  const { text } = await csvOf([{ a: '"'.repeat(4e6), b: 1 }]);
  expect(text === `a,b\n"${'""'.repeat(4e6)}",1\n`).toBe(true);
});

test.each(['csv', 'markdown'])('%s has no place for rows without columns', async (to) => {
  expect((await csvOf([], { to })).text).toBe('');
  await expect(csvOf([{}], { to })).rejects.toThrow('cannot hold rows that have no columns');
});
