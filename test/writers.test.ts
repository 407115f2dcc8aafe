// A file in fixtures/writers with its expected columns beside it is a test.

import { readdirSync, readFileSync } from 'node:fs';
import * as arrow from 'apache-arrow';
import * as parquet from 'parquet-wasm';
import { describe, expect, test } from 'vitest';
import { fixture, todict } from './support/command.js';
import { converted } from './support/in-process.js';

const SUFFIX = '.expected.json';
const names = readdirSync(fixture('writers')).flatMap((name) =>
  name.endsWith(SUFFIX) ? [name.slice(0, -SUFFIX.length)] : [],
);
const expected = (name) => readFileSync(fixture(`writers/${name}${SUFFIX}`), 'utf8').trimEnd();

const read = (name) => readFileSync(fixture(`writers/${name}`));
const isFolder = (name) => !name.includes('.');

test.each(names.filter(isFolder))('the folder %s', (name) => {
  expect(todict([fixture(`writers/${name}`), '-o', 'list'])).toMatchObject({
    status: 0,
    err: '',
    out: expected(name),
  });
});

test.each(names.filter((name) => !isFolder(name)))('%s', async (name) => {
  const steps = { resetIndex: name.startsWith('pandas') || undefined };
  // A stream in the legacy format starts with nothing that marks it.
  const options = name.endsWith('.arrows') ? { from: 'arrow' } : {};
  expect(await converted(read(name), { orient: 'list', steps, options })).toMatchObject({
    warnings: [],
    out: expected(name),
  });
});

describe.each(['parquet', 'arrow'])('--to %s', (to) => {
  test.each([
    'pyarrow-all.parquet',
    'pyarrow-no-rows.parquet',
    'pyarrow-lz4.arrow',
    'spark-corrected-int96.parquet',
    'pyarrow-int96.parquet',
    'pyarrow-nested-int96.parquet',
    'pyarrow-rare-types.arrow',
    'polars-int128.parquet',
    'fastparquet-infer.parquet',
  ])('%s reads back', async (name) => {
    const { bytes, warnings } = await converted(read(name), { to, arrowFile: to === 'arrow' });
    expect(warnings).toEqual([]);
    expect((await converted(bytes, { orient: 'list' })).out).toBe(expected(name));
  });

  test('a table of several row groups reads back, flat and nested', async () => {
    const text = JSON.stringify(
      Array.from({ length: 150_000 }, (_, n) => ({
        n,
        s: n % 3 ? `é${n}` : null,
        list: [n, n + 1].slice(n % 3),
      })),
    );
    const { bytes } = await converted(text, { to });
    expect((await converted(bytes, { orient: 'records' })).out === text).toBe(true);
    expect(todict(['-o', 'values', '--select', 'n,s', '--where', 'n >= 149998'], bytes)).toMatchObject({
      status: 0,
      err: '',
      out: '[[149998,"é149998"],[149999,"é149999"]]',
    });
  });
});

test('an Arrow field with no name', async () => {
  const schema = new arrow.Schema([new arrow.Field(null, new arrow.Int32())]);
  const stream = arrow.tableToIPC(new arrow.Table(schema, []));
  expect((await converted(stream, { orient: 'list' })).out).toBe('{"":[]}');
});

test('a row group that a filter rules out is not decoded', async () => {
  const damaged = read('pyarrow-snappy.parquet').fill(0xff, 4, 200);
  await expect(converted(damaged)).rejects.toThrow('damaged');
  const { out } = await converted(damaged, { orient: 'values', steps: { where: ['n between 298 and 400'] } });
  expect(out).toBe('[[298,"v18"],[299,"v19"]]');
});

describe('a file of several pages and row groups', () => {
  const text = JSON.stringify(
    Array.from({ length: 40_000 }, (_, n) => ({ n, list: [n, n * 7919].slice(n % 3) })),
  );
  const compressed = async (codec) => {
    const properties = new parquet.WriterPropertiesBuilder()
      .setCompression(parquet.Compression[codec])
      .setMaxRowGroupSize(25_000);
    const table = parquet.readParquet((await converted(text, { to: 'parquet' })).bytes);
    return parquet.writeParquet(table, properties.build());
  };

  test.each(['SNAPPY', 'LZ4_RAW'])(
    'is read with %s, and gives a message once it is damaged',
    async (codec) => {
      const bytes = await compressed(codec);
      expect((await converted(bytes, { orient: 'records' })).out === text).toBe(true);
      const run = todict([], bytes.fill(0x55, bytes.length >> 1, (bytes.length >> 1) + 100_000));
      expect(run.status).toBe(1);
      expect(run.err).toMatch(/^todict: standard input: the Parquet data is damaged[^\n]*\n$/);
    },
  );
});

describe('a table that is large enough for the worker thread', () => {
  const lines = Array.from({ length: 60_000 }, (_, n) => `{"n":${n},"s":"${String(n).repeat(30)}"}\n`).join(
    '',
  );

  test('is written as Parquet', async () => {
    const { status, err, bytes } = todict(['--to', 'parquet'], lines);
    expect({ status, err }).toEqual({ status: 0, err: '' });
    expect(String((await converted(bytes, { to: 'jsonl' })).bytes) === lines).toBe(true);
  });

  test('ends with the message of a late error', () => {
    const run = todict(['--to', 'parquet', '--select', 's, 1 / (n - 59999) AS x'], lines);
    expect(run).toMatchObject({ status: 1, err: expect.stringMatching(/^todict: [^\n]*zero[^\n]*\n$/) });
  });
});
