// A shortcut never shows: each random job must give what it gives with the optimiser switched off.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as arrow from 'apache-arrow';
import fc from 'fast-check';
import * as parquet from 'parquet-wasm';
import { expect, test } from 'vitest';
import { DataError, UsageError } from '../src/index.js';
import { writeJob } from '../src/plan/write-job.js';
import { scratch } from './support/command.js';
import { SEED } from './support/in-process.js';

const TYPES = {
  int: { arrow: () => new arrow.Int32(), values: [0, 1, 2, 9, 10, 20] },
  long: { arrow: () => new arrow.Int64(), values: [0n, 2n, 10n, 2n ** 53n + 1n] },
  single: { arrow: () => new arrow.Float32(), values: [0.1, 2, 10, Number.NaN] },
  double: {
    arrow: () => new arrow.Float64(),
    values: [-0, 0.1, 2, 9.5, Number.NaN, Number.POSITIVE_INFINITY],
  },
  text: { arrow: () => new arrow.Utf8(), values: ['1', '10', '2', '9'] },
};

function parquetOf(columns, groupRows) {
  const vectors = columns.map(({ name, type, values }) => [
    name,
    arrow.vectorFromArray(values, TYPES[type].arrow()),
  ]);
  const stream = arrow.tableToIPC(new arrow.Table(Object.fromEntries(vectors)), 'stream');
  const properties = new parquet.WriterPropertiesBuilder().setMaxRowGroupSize(groupRows).build();
  return parquet.writeParquet(parquet.Table.fromIPCStream(stream), properties);
}

const rowsOf = (columns) => columns[0].values.map((_, row) => columns.map(({ values }) => values[row]));
const WRITERS = {
  parquet: (columns) => parquetOf(columns, 2),
  csv: (columns) =>
    [columns.map(({ name }) => name), ...rowsOf(columns)].map((row) => `${row.join()}\n`).join(''),
  jsonl: (columns) =>
    rowsOf(columns)
      .map((row) => row.map((value) => (typeof value === 'bigint' ? Number(value) : value)))
      .map(
        (row) => `${JSON.stringify(Object.fromEntries(row.map((value, at) => [columns[at].name, value])))}\n`,
      )
      .join(''),
};

const column = (name) =>
  fc.constantFrom(...Object.keys(TYPES)).chain((type) =>
    fc.record({
      name: fc.constant(name),
      type: fc.constant(type),
      values: fc.array(fc.option(fc.constantFrom(...TYPES[type].values)), { minLength: 5, maxLength: 5 }),
    }),
  );
const file = fc.record({
  folder: fc.constantFrom('k=1', 'k=2', 'k=10', 'k=2/j=a', 'k=__HIVE_DEFAULT_PARTITION__'),
  format: fc.constantFrom('parquet', 'parquet', 'parquet', 'csv', 'jsonl'),
  // A file may also hold the folders' key, or a column that differs from it by letter case.
  columns: fc.tuple(column('x'), column('y'), fc.constantFrom('z', 'z', 'w', 'w', 'k', 'K').chain(column)),
});

const comparison = fc
  .tuple(
    fc.constantFrom('x', 'x', 'y', 'k', 'k', 'K'),
    fc.constantFrom('=', '<', '>=', '>', '!='),
    fc.constantFrom('1', '2', '10', '0.1', "'2'", "'10'", '9007199254740993'),
  )
  .map((words) => words.join(' '));
const condition = fc.oneof(
  comparison,
  fc.tuple(comparison, fc.constantFrom('AND', 'OR'), comparison).map((words) => words.join(' ')),
  fc.constantFrom('x BETWEEN 1 AND 9', 'k IN (1, 10)', 'k IS NULL', "x IN ('2', '9')"),
);
const listOf = (...texts) => fc.constantFrom(...texts).map((text) => [text]);
const step = fc.oneof(
  fc.record({ replace: listOf('0=0.5', 'y:2=1', 'x:9=1', 'null=1', 'k:2=1') }),
  fc.record({ types: listOf('y=string', 'x=string', 'k=string') }),
  fc.record({ resetIndex: fc.constant(true) }),
  fc.record({ select: listOf('x, y, k', 'y AS x, x AS y, k', '*, 1 AS one', 'k, coalesce(x, y) AS x, y') }),
  fc.record({ rename: listOf('x=y,y=x') }),
  fc.record({ explode: listOf('array(x, x) AS y') }),
  fc.record({ groupBy: listOf('k, x'), agg: listOf('count(*) AS y') }),
  fc.record({ sort: listOf('x DESC', 'k, y') }),
  fc.record({ distinctOn: listOf('x', 'k') }),
  fc.record({ offset: fc.nat(3) }),
  fc.record({ limit: fc.nat(7) }),
  fc.record({ flatten: fc.constant(true) }),
);
const stages = fc
  .tuple(fc.array(step, { maxLength: 2 }), fc.option(condition), fc.array(step, { maxLength: 3 }))
  .map(([before, where, after]) => [...before, ...(where ? [{ where: [where] }] : []), ...after]);

async function outcome(job) {
  const result = { bytesRead: 0 };
  const chunks = [];
  const sink = { write: async (data) => void chunks.push(Buffer.from(data)) };
  const host = { warn: () => {}, onRead: (count) => (result.bytesRead += count) };
  await writeJob({ options: {}, ...job }, { orient: 'records' }, sink, host).catch((error) => {
    if (!(error instanceof DataError || error instanceof UsageError)) throw error;
    result.error = error.message;
  });
  return { ...result, out: String(Buffer.concat(chunks)) };
}

test('over folders, partitions, row groups and differing types', async () => {
  const root = scratch();
  const counts = { folders: 0, compared: 0, shortened: 0 };
  const jobs = fc.array(stages, { minLength: 4, maxLength: 4 });
  const property = fc.asyncProperty(
    fc.array(file, { minLength: 1, maxLength: 3 }),
    jobs,
    async (files, all) => {
      const source = [join(root, String(counts.folders++))];
      for (const [at, { folder, format, columns }] of files.entries()) {
        mkdirSync(join(source[0], folder), { recursive: true });
        writeFileSync(join(source[0], folder, `${at}.${format}`), WRITERS[format](columns));
      }
      for (const stages of all) {
        const plain = await outcome({ source, stages, optimise: false });
        // A row that is skipped cannot fail, so only a job that succeeds on all of them has one right answer.
        if (plain.error) continue;
        const optimised = await outcome({ source, stages });
        expect({ out: optimised.out, error: optimised.error }).toEqual({ out: plain.out });
        counts.compared++;
        counts.shortened += Number(optimised.bytesRead < plain.bytesRead);
      }
    },
  );
  await fc.assert(property, { ...SEED, numRuns: 75 });
  expect(counts.compared).toBeGreaterThan(200);
  expect(counts.shortened).toBeGreaterThan(50);
});

test.each([
  ['a filter skips row groups', { where: ['x >= 9990'] }],
  ['a filter skips them past a rule for another column', { replace: ['y:1=2'], where: ['x < 10'] }],
  ['a projection skips columns', { select: ['1 AS one'] }],
])('%s', async (_, stage) => {
  const values = Array.from({ length: 10_000 }, (_, row) => row);
  const columns = ['x', 'y'].map((name) => ({ name, type: 'int', values }));
  const source = [join(scratch({ 'a.parquet': parquetOf(columns, 1000) }), 'a.parquet')];
  const [plain, optimised] = [
    await outcome({ source, stages: [stage], optimise: false }),
    await outcome({ source, stages: [stage] }),
  ];
  expect(optimised.out).toBe(plain.out);
  expect(plain.bytesRead - optimised.bytesRead).toBeGreaterThan(50_000);
});
