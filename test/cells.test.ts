import fc from 'fast-check';
import { expect, test } from 'vitest';
import { displayTexts } from '../src/encode/display.js';
import { jsonTexts } from '../src/encode/json-cells.js';
import { columnOf } from '../src/frame/build.js';
import { BIGINT, DOUBLE, MIXED, STRING } from '../src/frame/types.js';
import { halfFloats } from '../src/read/columnar/scalars.js';
import { SEED } from './support/in-process.js';

const written = (type, values) => jsonTexts(columnOf(type, values));
const sample = (arbitrary, numRuns) => fc.sample(arbitrary, { ...SEED, numRuns });
const digitsOf = (text) => text.replace(/e.*|[-.]/g, '').replace(/^0+|0+$/g, '');

test("doubles have the digits of JavaScript's shortest form", () => {
  const bits = new Float64Array(
    BigUint64Array.from(sample(fc.noBias(fc.bigInt(0n, 2n ** 64n - 1n)), 30_000)).buffer,
  );
  const powers = Array.from({ length: 2098 }, (_, at) => 2 ** (at - 1074));
  const short = Array.from({ length: 6000 }, (_, at) => Number(`${at % 97}.${at}e${(at % 60) - 30}`));
  const values = [...bits, ...powers, ...short, Number.MAX_VALUE, 1e23, 9007199254740994].filter(
    Number.isFinite,
  );
  const texts = written(DOUBLE, values);
  expect(texts.map(Number)).toEqual(values);
  expect(texts.map(digitsOf)).toEqual(values.map((value) => digitsOf(String(value))));
});

test("doubles are laid out as Python's repr does", () => {
  const values = [0, -0, 1, 1e15, 1e16, 1.5e300, 0.0001, 0.00001, 123456.789, Number.NaN];
  expect(written(DOUBLE, values)).toEqual([
    '0.0',
    '-0.0',
    '1.0',
    '1000000000000000.0',
    '1e+16',
    '1.5e+300',
    '0.0001',
    '1e-05',
    '123456.789',
    null,
  ]);
});

test('single floats read back the same, with no digit to spare', () => {
  const values = sample(fc.noBias(fc.float({ noNaN: true, noDefaultInfinity: true })), 10_000);
  const fewest = (value) =>
    [1, 2, 3, 4, 5, 6, 7, 8, 9].find((digits) => Math.fround(Number(value.toPrecision(digits))) === value);
  const texts = written({ kind: 'float', bits: 32 }, values);
  expect(texts.map((text) => Math.fround(Number(text)))).toEqual(values);
  expect(texts.filter((text, at) => digitsOf(text).length > fewest(values[at]))).toEqual([]);
});

test('every half float is nearer to its text than its neighbours are', () => {
  const values = [...halfFloats(Array.from({ length: 0x7c00 }, (_, bits) => bits))];
  const misses = written({ kind: 'float', bits: 16 }, values).filter((text, at) =>
    [at - 1, at + 1].some(
      (other) => Math.abs(Number(text) - values[other]) < Math.abs(Number(text) - values[at]),
    ),
  );
  expect(misses).toEqual([]);
});

test('integers keep every digit', () => {
  const edges = Array.from({ length: 19 }, (_, power) => [
    10n ** BigInt(power),
    1n - 10n ** BigInt(power),
  ]).flat();
  const values = [...sample(fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), 5000), ...edges, -(2n ** 63n)];
  expect(written(BIGINT, values)).toEqual(values.map(String));
});

test('timestamps agree with Date over its whole range', () => {
  const dates = sample(fc.noBias(fc.date({ noInvalidDate: true })), 10_000).concat(
    sample(fc.date({ noInvalidDate: true }), 1000),
  );
  const texts = written({ kind: 'timestamp', unit: 'ms', instant: true }, dates.map(Number));
  expect(texts).toEqual(dates.map((date) => `"${date.toISOString().replace(/\.?0*Z/, 'Z')}"`));
});

test('text is escaped as JSON.stringify does', () => {
  const ascii = Array.from({ length: 128 }, (_, code) => 'x'.repeat(code % 20) + String.fromCharCode(code));
  const values = [
    ...ascii,
    ...sample(fc.string({ unit: 'binary', maxLength: 60 }), 2000),
    ...sample(fc.string({ unit: 'binary-ascii', size: 'large' }), 500),
  ];
  expect(written(STRING, values)).toEqual(values.map((value) => JSON.stringify(value)));
});

test.each([
  [{ kind: 'duration', unit: 'ms' }, [0, -90_061_500, 86_400_000], ['"PT0S"', '"-P1DT1H1M1.5S"', '"P1D"']],
  [{ kind: 'decimal', precision: 38, scale: 2 }, [10n ** 22n + 5n, null], ['100000000000000000000.05', null]],
  [{ kind: 'binary' }, [Buffer.from('hi')], ['"aGk="']],
  [{ kind: 'uuid' }, [Buffer.alloc(16, 0xab)], ['"abababab-abab-abab-abab-abababababab"']],
  [{ kind: 'timestamp', unit: 'ns', instant: false }, [10n ** 19n + 1n], ['"2286-11-20T17:46:40.000000001"']],
  [
    { kind: 'map', key: BIGINT, value: MIXED },
    [
      [
        [1, 'true'],
        [2, '0'],
        [1, '[]'],
      ],
      null,
    ],
    ['{"1":[],"2":0}', null],
  ],
])('values of the type %j', (type, values, expected) => {
  expect(written(type, values)).toEqual(expected);
});

const LIST = { kind: 'list', item: BIGINT };

test.each([
  [
    DOUBLE,
    [0, -0, 0.001, 0.0001, 1e7, 1234567, Number.NaN],
    ['0.0', '-0.0', '0.001', '1.0E-4', '1.0E7', '1234567.0', 'NaN'],
  ],
  [LIST, [[1, null], null], ['[1, NULL]', null]],
  [
    {
      kind: 'struct',
      fields: [
        { name: 'a', type: STRING },
        { name: 'b', type: LIST },
      ],
    },
    [['x', []]],
    ['{x, []}'],
  ],
  [{ kind: 'map', key: STRING, value: BIGINT }, [[['a', 1]]], ['{a -> 1}']],
  [{ kind: 'binary' }, [Buffer.from('hi')], ['[68 69]']],
  [{ kind: 'timestamp', unit: 's', instant: true }, [1], ['1970-01-01 00:00:01']],
])('%j is shown as Spark shows it', (type, values, expected) => {
  expect(displayTexts(columnOf(type, values))).toEqual(expected);
});
