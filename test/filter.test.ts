import fc from 'fast-check';
import { expect, test } from 'vitest';
import { filterKernel } from '../src/compute/filter.js';
import { ScratchBuffer } from '../src/compute/scratch.js';
import { columnOf } from '../src/frame/build.js';
import { jsonColumn, spanTexts } from '../src/frame/column.js';
import { sliceColumn } from '../src/frame/take.js';
import { BIGINT, DOUBLE, STRING } from '../src/frame/types.js';
import { Order } from '../src/wasm/cells-codes.js';
import { converted, SEED } from './support/in-process.js';

const digits = (maxLength) => fc.string({ unit: fc.constantFrom(...'00019995'), minLength: 1, maxLength });
const number = (most) =>
  fc
    .tuple(fc.constantFrom('', '-'), digits(most), fc.option(digits(most), { freq: 3 }))
    .map(([sign, whole, fraction]) => `${sign}${BigInt(whole)}${fraction === null ? '' : `.${fraction}`}`);
const orderOf = (value, limit) =>
  value < limit ? Order.Less : value === limit ? Order.Equal : Order.Greater;

test('numbers compared as text pass just when their doubles do', () => {
  let decided = 0;
  const cases = fc.sample(
    fc.tuple(fc.oneof(number(2), number(7)), fc.oneof(number(2), number(18)), fc.integer({ min: 1, max: 6 })),
    { ...SEED, numRuns: 5000 },
  );
  for (const [constant, other, orders] of cases) {
    const limit = Number(constant);
    const near = [1, 1 - 2 ** -53, 1 + 2 ** -52].map((factor) => (limit * factor).toFixed(25));
    for (const text of [other, constant, ...near]) {
      const found = filterKernel().compare(jsonColumn(DOUBLE, [null, text]), undefined, limit, orders);
      if (found === undefined) continue;
      decided++;
      expect([text, limit, ...found]).toEqual([
        text,
        limit,
        ...(orders & orderOf(Number(text), limit) ? [1] : []),
      ]);
    }
  }
  expect(decided).toBeGreaterThan(1.5 * cases.length);
});

test('stored numbers are compared among the rows asked about, with NaN above all', () => {
  const above = (type, values, rows) => [
    ...filterKernel().compare(columnOf(type, values), rows, 2, Order.Greater),
  ];
  expect(above(DOUBLE, [3, Number.NaN, null, 2, Number.NEGATIVE_INFINITY])).toEqual([0, 1]);
  expect(above(BIGINT, [2n ** 62n, 3, -(2n ** 62n), 5], Int32Array.of(0, 2, 3))).toEqual([0, 3]);
});

test('a number that the kernel cannot decide is still compared', async () => {
  const csv = 'a\n0.29999999999999999\n3e-1\n0.31\n0.3\n';
  const { out } = await converted(csv, { orient: 'list', steps: { where: ['a = 0.3'] } });
  expect(out).toBe('{"a":[0.29999999999999999,3e-1,0.3]}');
});

test.each([3, 30])('%i texts are found and replaced', async (count) => {
  const words = Array.from({ length: 40 }, (_, at) => 'w'.repeat(at + 1));
  const sought = words.slice(0, count);
  const steps = {
    replace: sought.map((word) => `${word}=${word.length}x`),
    where: [`a NOT IN ('1x') AND a IN (${sought.map((word) => `'${word.length}x'`)})`],
  };
  const { out } = await converted(`a\n${words.join('\n')}\n`, { orient: 'list', steps });
  expect(JSON.parse(out).a).toEqual(sought.slice(1).map((word) => `${word.length}x`));
});

test('a long replacement is shared by its rows', () => {
  const length = 20_000;
  const column = columnOf(
    STRING,
    Array.from({ length }, (_, row) => (row === 1 ? null : `v${row}`)),
  );
  const long = 'x'.repeat(100_000);
  const picks = new Int32Array(length).fill(0).fill(-1, 0, 2);
  const patched = filterKernel().patch(column, columnOf(STRING, [long]), picks, new ScratchBuffer());
  expect(spanTexts(sliceColumn(patched, 0, 3))).toEqual(['v0', null, long]);
  expect(patched.bytes.length).toBeLessThan(10 * long.length);
});
