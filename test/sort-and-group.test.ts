// Sorting, distinct and groups against a plain model, on random tables whose batches differ in layout.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { jsonTexts } from '../src/encode/json-cells.js';
import { columnOf } from '../src/frame/build.js';
import { jsonColumn } from '../src/frame/column.js';
import { BIGINT, BOOLEAN, DOUBLE, INT, MIXED, NULL, STRING } from '../src/frame/types.js';
import { valuesOf } from '../src/frame/values.js';
import { aggregateFrame } from '../src/steps/aggregate/aggregate-frame.js';
import { distinctFrame } from '../src/steps/distinct/distinct-frame.js';
import { sortFrame } from '../src/steps/sort/sort-frame.js';
import { SEED } from './support/in-process.js';

const decimal = (precision, scale) => ({ kind: 'decimal', precision, scale });
const list = (item) => ({ kind: 'list', item });
const struct = (fields) => ({
  kind: 'struct',
  fields: Object.entries(fields).map(([name, type]) => ({ name, type })),
});
const MAP = { kind: 'map', key: STRING, value: DOUBLE };
const FLOAT = { kind: 'float', bits: 32 };
const exact = (value) => (Number.isSafeInteger(Number(value)) ? Number(value) : value);
const orNull = (values) => fc.option(values, { freq: 6 });

const text = fc
  .tuple(
    fc.constantFrom('', 'a prefix longer than two vectors of bytes ', 'x'.repeat(253)),
    fc.string({ unit: fc.constantFrom(...'ab\0\u0001\n\t\r\b\f"\\é\uffff😀'), maxLength: 3 }),
  )
  .map((pieces) => pieces.join(''));
const integer = fc.oneof(
  fc.integer({ min: -3, max: 120 }),
  fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n).map(exact),
);
const double = fc.oneof(
  fc.constantFrom(0, -0, 1.5, -1.5, 1e21, 0.001, Number.NaN, Infinity, -Infinity),
  fc.double(),
);
const TYPES = [
  [BOOLEAN, fc.boolean()],
  [BIGINT, integer],
  [DOUBLE, double],
  [FLOAT, fc.float()],
  [STRING, text],
  [decimal(38, 3), fc.oneof(integer, fc.bigInt(-(10n ** 37n), 10n ** 37n).map(exact))],
  [{ kind: 'binary' }, fc.uint8Array({ max: 2, maxLength: 3 })],
  [list(DOUBLE), fc.array(orNull(double), { maxLength: 2 })],
  [list(list(STRING)), fc.array(orNull(fc.array(orNull(text), { maxLength: 2 })), { maxLength: 2 })],
  [
    struct({ a: BOOLEAN, b: list(FLOAT), c: decimal(20, 2) }),
    fc.tuple(orNull(fc.boolean()), orNull(fc.array(fc.float(), { maxLength: 1 })), orNull(integer)),
  ],
];

/** Spark's order of two values. */
function compare(a, b) {
  if (a === null || b === null) return (a !== null) - (b !== null);
  if (typeof a === 'string' || a instanceof Uint8Array) return Buffer.compare(Buffer.from(a), Buffer.from(b));
  if (Array.isArray(a))
    return (
      a.slice(0, b.length).reduce((order, item, at) => order || compare(item, b[at]), 0) ||
      a.length - b.length
    );
  return Number.isNaN(a) - Number.isNaN(b) || (a > b) - (a < b);
}
const allFinite = (value) =>
  Array.isArray(value) ? value.every(allFinite) : typeof value !== 'number' || Number.isFinite(value);
/** JSON does not always keep the sign of a zero, and bytes come as more than one class. */
const plain = (value) =>
  Array.isArray(value) || value instanceof Uint8Array ? Array.from(value, plain) : value === 0 ? 0 : value;

function frameOf(types, batches) {
  return {
    fields: types.map((type, at) => ({ name: `c${at}`, type })),
    index: [],
    repeatable: true,
    async *batches() {
      for (const columns of batches) yield { length: columns[0].length, columns };
    },
  };
}
const ofJson = (type, ...batches) =>
  frameOf(
    [type],
    batches.map((texts) => [jsonColumn(type, texts)]),
  );
const ofValues = (type, ...batches) =>
  frameOf(
    [type],
    batches.map((values) => [columnOf(type, values)]),
  );

async function rowsOf(frame, read = valuesOf) {
  const rows = [];
  for await (const { length, columns } of frame.batches()) {
    const values = columns.map((column) => read(column).map(plain));
    for (let row = 0; row < length; row++) rows.push(values.map((column) => column[row]));
  }
  return rows;
}
const spellings = async (frame) => (await rowsOf(frame, jsonTexts)).flat();

/** Two random columns and the row's number. */
const tables = fc
  .tuple(fc.constantFrom(...TYPES), fc.constantFrom(...TYPES))
  .chain(([[typeA, a], [typeB, b]]) =>
    fc
      .array(
        fc.tuple(
          fc.array(fc.tuple(orNull(a), orNull(b)), { minLength: 1, maxLength: 40, size: 'max' }),
          fc.boolean(),
          fc.boolean(),
        ),
        { maxLength: 6 },
      )
      .map((batches) => {
        const types = [typeA, typeB, INT];
        const rows = [];
        const columns = batches.map(([pairs, ...asJson]) => {
          const numbered = pairs.map((pair, at) => [...pair, rows.length + at]);
          rows.push(...numbered);
          return types.map((type, at) => {
            const values = numbered.map((row) => row[at]);
            const column = columnOf(type, values);
            return asJson[at] && allFinite(values) ? jsonColumn(type, jsonTexts(column)) : column;
          });
        });
        return { frame: frameOf(types, columns), rows };
      }),
  );

function groupsOf(rows, positions) {
  const groups = [];
  for (const row of rows) {
    const group = groups.find(([first]) => positions.every((at) => compare(first[at], row[at]) === 0));
    if (group) group.push(row);
    else groups.push([row]);
  }
  return groups;
}

const ASCENDING = [{ position: 0, descending: false, nullsFirst: true }];
const call = (name, position = 0, distinct = false) => ({ name, position, distinct, label: `${name}(x)` });
const total = (frame, ...calls) => aggregateFrame(frame, [], calls);

describe('sort', () => {
  test('is stable and in the order of the values, with or without a limit and a spill', async () => {
    const key = (position) =>
      fc.record({ position: fc.constant(position), descending: fc.boolean(), nullsFirst: fc.boolean() });
    const keys = fc.oneof(fc.tuple(key(0)), fc.tuple(key(1), key(0)));
    await fc.assert(
      fc.asyncProperty(
        tables,
        keys,
        fc.constantFrom(undefined, undefined, 0, 1, 7, 50),
        fc.constantFrom(undefined, 1, 4000),
        async ({ frame, rows }, keys, limit, runBytes) => {
          const byKey = (a, b, { position: at, descending, nullsFirst }) =>
            compare(a[at], b[at]) * ((a[at] === null || b[at] === null ? !nullsFirst : descending) ? -1 : 1);
          const expected = rows.toSorted((a, b) => keys.reduce((order, key) => order || byKey(a, b, key), 0));
          expect(await rowsOf(sortFrame(frame, keys, limit, runBytes))).toEqual(
            plain(expected.slice(0, limit)),
          );
        },
      ),
      { ...SEED, numRuns: 200 },
    );
  });

  const NUMBERS =
    `-1e999 -1e400 -12345678901234567890.5 -1.50 -1e-60 -1e-400 0 1e-999 1e-400 0.001 0.09999999999999999999 0.1
    0.10000000000000000001 0.10000000000000000002 1.50 9 1E+1 9007199254740992 9007199254740993 1e60 1e400 1e999999999`.split(
      /\s+/,
    );

  test('numbers in text keep their spelling and compare exactly', async () => {
    expect(await spellings(sortFrame(ofJson(DOUBLE, NUMBERS.toReversed()), ASCENDING))).toEqual(NUMBERS);
  });

  test('numbers in text compare exactly with stored doubles, whichever come first', async () => {
    const columns = [
      [columnOf(DOUBLE, [Number.NaN, Infinity, 0.5, -Infinity])],
      [jsonColumn(DOUBLE, NUMBERS.toReversed())],
    ];
    const read = (column) => (column.layout === 'json' ? jsonTexts(column) : valuesOf(column).map(String));
    const expected = [
      '-Infinity',
      ...NUMBERS.toSpliced(NUMBERS.indexOf('1.50'), 0, '0.5'),
      'Infinity',
      'NaN',
    ];
    for (const batches of [columns, columns.toReversed()])
      expect((await rowsOf(sortFrame(frameOf([DOUBLE], batches), ASCENDING), read)).flat()).toEqual(expected);
  });

  test('mixed values go by kind, and then by value', async () => {
    const texts = [
      null,
      ...'false true -1 2 10 "" "10" "2" "\\ud800" [] [null] [1] [1,1] {} {"b":0,"a":1} {"a":2}'.split(' '),
    ];
    expect(await spellings(sortFrame(ofJson(MIXED, texts.toReversed()), ASCENDING))).toEqual(texts);
  });

  test('unsigned integers use all their bits', async () => {
    const type = { kind: 'integer', bits: 64, signed: false };
    const column = {
      layout: 'fixed',
      type,
      length: 2,
      valid: null,
      values: BigUint64Array.of(2n ** 64n - 1n, 1n),
    };
    expect(await spellings(sortFrame(frameOf([type], [[column]]), ASCENDING))).toEqual([
      '1',
      '18446744073709551615',
    ]);
  });

  test('many runs go through a file, and a second pass gives the same rows', async () => {
    const count = 100_000;
    const words = Array.from(
      { length: count },
      (_, at) => `a shared prefix ${String((at * 7919) % count).padStart(6, '0')}`,
    );
    const sorted = sortFrame(ofValues(STRING, words), ASCENDING, undefined, 500_000);
    const expected = words.toSorted().join();
    for (let pass = 0; pass < 2; pass++) expect((await rowsOf(sorted)).join() === expected).toBe(true);
  });

  test('a row may be larger than a run', async () => {
    const [a, b, c] = ['a', 'b', 'c'].map((letter) => letter.repeat(5 * 1024 * 1024));
    const rows = await rowsOf(sortFrame(ofValues(STRING, [c, a, b]), ASCENDING, undefined, 1000));
    expect(rows.join() === [a, b, c].join()).toBe(true);
  });

  test('a map is refused, wherever it is', () => {
    expect(() => sortFrame(ofValues(list(struct({ m: MAP }))), ASCENDING)).toThrow('--sort: "c0" holds maps');
    expect(() => total(ofValues(MAP), call('max'))).toThrow('max(x): "c0" holds maps');
  });
});

describe('distinct', () => {
  test('keeps the first row for each key', async () => {
    await fc.assert(
      fc.asyncProperty(tables, fc.constantFrom([], [0], [0, 1]), async ({ frame, rows }, positions) => {
        const expected = groupsOf(rows, positions).map(([first]) => first);
        expect(await rowsOf(distinctFrame(frame, positions))).toEqual(plain(expected));
      }),
      { ...SEED, numRuns: 100 },
    );
  });

  test.each([
    [DOUBLE, '1.50 1.5 15e-1 -0.0 0 0.1 0.10000000000000000001', '1.50 -0.0 0.1 0.10000000000000000001'],
    [MIXED, '{"a":[1.0],"b":0} {"b":-0,"a":[1]} 1 "1" 1.0', '{"a":[1.0],"b":0} 1 "1"'],
    [struct({ a: DOUBLE, b: STRING }), '{"a":1.0} {"b":null,"a":1} {"a":2}', '{"a":1.0} {"a":2}'],
    [MAP, '{"a":1,"b":2} {"b":2.0,"a":1} {"a":1}', '{"a":1,"b":2} {"a":1}'],
  ])('compares by value and keeps the first spelling: %j', async (type, given, kept) => {
    expect(await spellings(distinctFrame(ofJson(type, given.split(' ')), [0]))).toEqual(kept.split(' '));
  });

  test('the values of maps compare in any layout', async () => {
    const type = {
      ...MAP,
      key: INT,
      value: struct({ a: list(FLOAT), b: { kind: 'binary' }, c: decimal(5, 2), d: MIXED }),
    };
    const stored = columnOf(type, [
      [[1, [[Math.fround(0.1), null], Uint8Array.of(1), 150, '{"y":1,"x":2}']]],
    ]);
    const texts = ['{"1":{"d":{"x":2.0,"y":1},"c":1.5,"b":"AQ==","a":[0.1,null]}}', '{"1":{}}'];
    const rows = await spellings(distinctFrame(frameOf([type], [[stored], [jsonColumn(type, texts)]]), [0]));
    expect(rows).toEqual([...jsonTexts(stored), '{"1":{}}']);
  });

  test('a stored map equals the same entries in text', async () => {
    const stored = columnOf(MAP, [
      [
        ['b', 2],
        ['a', null],
      ],
    ]);
    const frame = frameOf([MAP], [[stored], [jsonColumn(MAP, ['{"a":null,"b":2}', '{}'])]]);
    expect(await spellings(distinctFrame(frame, [0]))).toEqual(['{"b":2.0,"a":null}', '{}']);
  });

  test('a row still says where it came from', async () => {
    const distinct = distinctFrame(
      { ...ofValues(INT, [1, 1, 2], [2], [1, 3]), origin: (row) => `line ${row}` },
      [0],
    );
    const places = [];
    for await (const { length } of distinct.batches())
      for (let row = 0; row < length; row++) places.push(distinct.origin(places.length));
    expect(places).toEqual(['line 0', 'line 2', 'line 5']);
  });
});

describe('aggregates', () => {
  test('count, pick and collect the values of each group', async () => {
    const calls = [
      { ...call('count'), position: undefined },
      call('count', 1, true),
      ...['count', 'first', 'last', 'min', 'max', 'collect_list', 'collect_set'].map((name) => call(name, 1)),
    ];
    await fc.assert(
      fc.asyncProperty(tables, fc.constantFrom([], [0], [1, 0]), async ({ frame, rows }, positions) => {
        const groups = positions.length > 0 ? groupsOf(rows, positions) : [rows];
        const expected = groups.map((group) => {
          const all = group.map((row) => row[1]);
          const present = all.filter((value) => value !== null);
          const unique = present.filter(
            (value, at) => present.findIndex((other) => compare(value, other) === 0) === at,
          );
          const sorted = unique.toSorted(compare);
          const picks = [all[0], all.at(-1), sorted[0], sorted.at(-1)].map((value) => value ?? null);
          return [
            ...positions.map((at) => group[0][at]),
            all.length,
            unique.length,
            present.length,
            ...picks,
            present,
            unique,
          ];
        });
        expect(await rowsOf(aggregateFrame(frame, positions, calls))).toEqual(plain(expected));
      }),
      { ...SEED, numRuns: 100 },
    );
  });

  test('many groups keep their order and their latest values', async () => {
    const count = 20_000;
    const numbers = Array.from({ length: 4 * count }, (_, at) => at);
    const frame = frameOf(
      [INT, INT],
      [
        [
          columnOf(
            INT,
            numbers.map((n) => n % count),
          ),
          columnOf(INT, numbers),
        ],
      ],
    );
    const rows = await rowsOf(
      aggregateFrame(frame, [0], [call('last', 1), call('sum', 1), call('collect_list', 1)]),
    );
    const expected = numbers
      .slice(0, count)
      .map((n) => [n, n + 3 * count, 4 * n + 6 * count, [0, 1, 2, 3].map((at) => n + at * count)]);
    expect(JSON.stringify(rows) === JSON.stringify(expected)).toBe(true);
  });

  test.each([
    [INT, ['1', null, '2'], BIGINT, '3', DOUBLE, '1.5'],
    [BIGINT, ['9007199254740993', null, '1', '-9007199254740990'], BIGINT, '4', DOUBLE, '0.6666666666666666'],
    [BIGINT, ['9007199254740991', '2'], BIGINT, '9007199254740993', DOUBLE, '4503599627370496.0'],
    [
      { kind: 'integer', bits: 64, signed: false },
      ['18446744073709551615', '1'],
      decimal(30, 0),
      '18446744073709551616',
      decimal(24, 4),
      '9223372036854775808.0000',
    ],
    [decimal(5, 2), ['0.1', '0.20', '-1e0'], decimal(15, 2), '-0.70', decimal(9, 6), '-0.233333'],
    [
      decimal(50, 0),
      [`1${'0'.repeat(49)}`],
      decimal(60, 0),
      `1${'0'.repeat(49)}`,
      decimal(54, 4),
      `1${'0'.repeat(49)}.0000`,
    ],
    [DOUBLE, ['0.1', '2e-1'], DOUBLE, '0.30000000000000004', DOUBLE, '0.15000000000000002'],
    [FLOAT, ['0.1', null], DOUBLE, '0.10000000149011612', DOUBLE, '0.10000000149011612'],
    [STRING, ['" 1"', '"2.5"'], DOUBLE, '3.5', DOUBLE, '1.75'],
    [MIXED, ['1', '"2"'], DOUBLE, '3.0', DOUBLE, '1.5'],
    [NULL, [null], DOUBLE, null, DOUBLE, null],
    [decimal(5, 2), [null], decimal(15, 2), null, decimal(9, 6), null],
  ])('sum and avg of %j %j', async (type, texts, sumType, sum, averageType, average) => {
    const stored = ofValues(type, valuesOf(jsonColumn(type, texts)));
    for (const frame of [ofJson(type, texts), stored]) {
      const result = total(frame, call('sum'), call('avg'));
      expect(result.fields.map((field) => field.type)).toEqual([sumType, averageType]);
      expect(await spellings(result)).toEqual([sum, average]);
    }
  });

  test('instants add up as seconds', async () => {
    const frame = ofValues({ kind: 'timestamp', unit: 'ms', instant: true }, [1000, 2500]);
    expect(await rowsOf(total(frame, call('sum'), call('avg')))).toEqual([[3.5, 1.75]]);
  });

  test('durations add up, and their average is rounded half up', async () => {
    const frame = ofValues({ kind: 'duration', unit: 'us' }, [1, 2]);
    expect(await rowsOf(total(frame, call('sum'), call('avg')))).toEqual([[3, 2]]);
  });

  test.each([
    [ofValues(BIGINT, [2n ** 62n], [1, 2n ** 62n]), call('sum'), 'row 3: sum(x): the sum overflows BIGINT'],
    [
      ofValues(BIGINT, [2n ** 62n, 2n ** 62n, 2n ** 62n + 1n]),
      call('sum', 0, true),
      'row 3: sum(x): the sum overflows',
    ],
    [
      ofValues(decimal(38, 0), [10n ** 38n - 1n, 1]),
      call('sum'),
      'row 2: sum(x): the sum overflows DECIMAL(38,0)',
    ],
    [ofValues(decimal(38, 0), [10n ** 35n]), call('avg'), 'avg(x): the average overflows DECIMAL(38,4)'],
    [ofValues(STRING, ['1', 'one']), call('avg'), 'row 2: avg(x): "one" cannot be cast to DOUBLE'],
    [ofValues(BOOLEAN), call('sum'), 'sum(x): sum needs numbers, but "c0" is BOOLEAN'],
    [ofValues({ kind: 'date' }), call('avg'), 'avg(x): avg needs numbers, but "c0" is DATE'],
  ])('an error says where and why: %#', async (frame, aggregate, message) => {
    await expect(async () => rowsOf(total(frame, aggregate))).rejects.toThrow(message);
  });
});
