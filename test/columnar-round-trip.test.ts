// What Parquet and Arrow know beyond their values, on the way in and on the way out.
import { readFileSync } from 'node:fs';
import * as arrow from 'apache-arrow';
import { describe, expect, test } from 'vitest';
import { fixture } from './support/command.js';
import { converted } from './support/in-process.js';

const read = (name) => readFileSync(fixture(name));
const tight = async (bytes) => JSON.parse((await converted(bytes, { orient: 'tight' })).out);

test.each([
  ['integers', [2020, -1, 3], ['year']],
  ['floats', [1.5, null], [null]],
  [
    'fastparquet',
    [
      ['a', 'x'],
      ['a', 'y'],
    ],
    ['u', 'v'],
  ],
  ['booleans', [true, false], [null]],
  ['named', ['1', 'b'], ['kind']],
  [
    'levels',
    [
      [1, "it's", 0.5],
      [1, 'a "b", \\\n\0', 1e22],
      [2, 'é', 2],
    ],
    ['u', null, 'w'],
  ],
  ['times', ['2031-01-02T00:00:00', '1960-03-04T05:06:07.5'], [null]],
  ['instants', ['2031-01-01T18:30:00Z'], [null]],
  ['durations', ['P1DT12H', '-PT1S'], [null]],
])("pandas' column labels (%s) are read and written back", async (kind, columns, column_names) => {
  const file = read(`writers/pandas-labels-${kind}.parquet`);
  const copies = [
    (await converted(file, { to: 'parquet' })).bytes,
    (await converted(file, { to: 'arrow' })).bytes,
  ];
  for (const bytes of [file, ...copies])
    expect(await tight(bytes)).toMatchObject({ columns, column_names, index: ['r'], index_names: ['row'] });
});

test('as keys, labels are the names in the file', async () => {
  const { out } = await converted(read('writers/pandas-labels-booleans.parquet'), { orient: 'records' });
  expect(out).toBe('[{"True":0,"False":1}]');
});

test('labels beside a new column are written as plain names', async () => {
  const steps = { select: ['`2020`, 1 AS one'] };
  const { bytes } = await converted(read('writers/pandas-labels-integers.parquet'), { to: 'arrow', steps });
  expect(await tight(bytes)).toMatchObject({ columns: ['2020', 'one'], column_names: [null] });
});

test.each([
  ['pyarrow-flat.parquet', 'Asia/Tokyo'],
  ['pyarrow-lz4.arrow', 'Asia/Tokyo'],
  ['fastparquet.parquet', 'Europe/Paris'],
])('the time zone in %s is written back', async (name, timezone) => {
  const steps = { select: ['instant'], where: ['instant is not null'] };
  const parquet = await converted(read(`writers/${name}`), { to: 'parquet', steps });
  const { schema } = arrow.tableFromIPC((await converted(parquet.bytes, { to: 'arrow' })).bytes);
  expect(schema.fields[0].type).toMatchObject({ timezone });
});

test.each(['parquet', 'arrow'])('the %s that 1.0.0 wrote still opens', async (extension) => {
  const original = await converted(read('types.parquet'));
  expect((await converted(read(`written-by-1.0.0.${extension}`))).out).toBe(original.out);
});

test('so does the index that it wrote', async () => {
  const { out } = await converted(read('indexed-by-1.0.0.parquet'), { orient: 'index' });
  expect(out).toBe('{"row1":{"col1":1,"col2":0.5},"row2":{"col1":2,"col2":0.75}}');
});

test('Parquet with durations has a schema for Spark, and its old dates are not taken for legacy ones', async () => {
  const steps = {
    select: ['span_us, lists, map, date, uint32, single, decimal, uuid, wall_us, instant, bool'],
  };
  const file = read('writers/pyarrow-all.parquet');
  const { bytes } = await converted(file, { to: 'parquet', steps });
  expect(String(bytes)).toContain('{"name":"span_us","type":"interval day to second"');
  expect((await converted(bytes)).out).toBe((await converted(file, { steps })).out);
});

describe.each(['parquet', 'arrow'])('--to %s', (to) => {
  const roundTrip = async (input, steps = {}) => {
    const { bytes, warnings } = await converted(input, { to, steps });
    return { warnings, out: (await converted(bytes, { orient: 'list' })).out };
  };

  test.each([{ replace: ['foo=bar'] }, { select: ['coalesce(t, t) AS t'] }])(
    'INT96 keeps its range after %j',
    async (steps) => {
      const { out } = await roundTrip(read('writers/pyarrow-int96.parquet'), steps);
      expect(out).toBe('{"t":["0001-01-01T00:00:00Z","9999-12-31T23:59:59.999999Z",null]}');
    },
  );

  test.each([
    '{"a":[0,-1,4294967296,-4294967297,999999999999999,null]}',
    '{"a":[9223372036854775807,-9223372036854775808,1]}',
    '{"a":[123456789012345678901234567890,-1]}',
    '{"a":[0.5,-0.0,1e+300,0.30000000000000004,null]}',
    '{"a":[true,null,false]}',
    '{"a":["","é",null],"b":["\\"\\\\\\n","x",null]}',
    '{"a":[[1.5,null],[],null],"b":[{"c":"x"},null,{"c":null}]}',
  ])('%s keeps its values', async (json) => {
    expect(await roundTrip(json)).toEqual({ out: json, warnings: [] });
  });

  test('decimals keep their sign and scale', async () => {
    const { out } = await roundTrip('a,b\n-1.50,-1\n,2\n', { types: ['a=decimal(5,2),b=smallint'] });
    expect(out).toBe('{"a":[-1.50,null],"b":[-1,2]}');
  });

  test.each(['{"a":[0.5,0.12345678901234567891]}', '{"a":[[0.5,0.12345678901234567891]]}'])(
    '%s warns of lost digits',
    async (json) => {
      expect((await roundTrip(json)).warnings).toEqual([
        expect.stringContaining('loses digits of 0.12345678901234567891'),
      ]);
    },
  );

  test('mixed values are written as their JSON, with a warning', async () => {
    expect(await roundTrip('{"a":[1,"x",null]}')).toEqual({
      out: '{"a":["1","\\"x\\"",null]}',
      warnings: [expect.stringContaining('written as text')],
    });
  });
});
