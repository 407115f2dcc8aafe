import { execFileSync } from 'node:child_process';
import {
  createReadStream,
  createWriteStream,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
} from 'node:fs';
import { join } from 'node:path';
import { PassThrough, Readable } from 'node:stream';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { expect, onTestFinished, test, vi } from 'vitest';
import { DataError, fromRecords, read, UsageError } from '../src/index.js';
import { fixture, ROOT, scratch } from './support/command.js';

const ANA = { id: 1, name: 'Ana', age: 29, department: 'Engineering' };
const people = read(fixture('people.csv'));
const bytesOf = (name) => readFileSync(fixture(name));

async function collect(rows) {
  const all = [];
  for await (const row of rows) all.push(row);
  return all;
}

test.each([
  ['a file URL', (name) => pathToFileURL(fixture(name))],
  ['a Buffer', bytesOf],
  ['an ArrayBuffer', (name) => Uint8Array.from(bytesOf(name)).buffer],
  ['a Blob', (name) => new Blob([bytesOf(name)])],
  ['a File', (name) => new File([bytesOf(name)], name)],
  ['a Node stream', (name) => createReadStream(fixture(name), { highWaterMark: 50 })],
  ['a web stream', (name) => new Blob([bytesOf(name)]).stream()],
])('read takes %s', async (_, source) => {
  for (const name of ['people.csv', 'people.parquet']) {
    expect(await read(source(name)).first()).toEqual(ANA);
    expect(await read([source(name), source(name)]).count()).toBe(8);
  }
});

test('a stream gives one result, unless it is cached', async () => {
  const text = () => Readable.from(['a\n1', '\n2\n']);
  const once = read(text());
  expect(await once.count()).toBe(2);
  await expect(once.count()).rejects.toThrow(/cache\(\)/);
  const kept = read(text()).cache();
  expect([await kept.count(), await kept.first(), await kept.where('a > 5').first()]).toEqual([
    2,
    { a: 1 },
    null,
  ]);
});

test('a stream that fails rejects the result', async () => {
  await expect(read(createReadStream(fixture('missing.csv'))).count()).rejects.toThrow(DataError);
});

test('rows gives every row, whatever the size of its numbers', async () => {
  const rows = Array.from({ length: 20_000 }, (_, n) => ({
    n: n === 39_000 ? 2n ** 60n : n,
    text: `é\n${n}`.repeat(20),
  }));
  const found = await collect(fromRecords(rows).rows());
  expect(found).toHaveLength(rows.length);
  expect(found.findIndex((row, at) => row.n !== rows[at].n || row.text !== rows[at].text)).toBe(-1);
});

test('leaving the loop closes an endless input', async () => {
  function* endless() {
    yield 'a,b\n';
    for (;;) yield '1,2\n'.repeat(1000);
  }
  const node = Readable.from(endless());
  let isCancelled = false;
  const chunks = endless();
  const web = new ReadableStream({
    pull: (controller) => controller.enqueue(chunks.next().value),
    cancel: () => {
      isCancelled = true;
    },
  });
  for (const stream of [node, web]) {
    for await (const row of read(stream, { infer: false }).rows()) {
      expect(row).toEqual({ a: '1', b: '2' });
      break;
    }
  }
  expect([node.destroyed, isCancelled]).toEqual([true, true]);
});

test('leaving the loop does not wait for a silent input', async () => {
  const stream = new Readable({ read() {} });
  stream.push('a,b\n1,2\n');
  const rows = read(stream, { infer: false }).rows();
  expect((await rows.next()).value).toEqual({ a: '1', b: '2' });
  await rows.return();
  expect(stream.destroyed).toBe(true);
});

test('an error reaches the loop', async () => {
  await expect(collect(people.select('1 / (id - 3) AS q').rows())).rejects.toThrow(/row 3/);
});

test('the reshaping steps', async () => {
  const orders = read(fixture('orders.jsonl'));
  const items = orders.explode('items').flatten({ keySeparator: '_' }).where('items_sku IS NOT NULL');
  expect(await items.groupBy('items_sku').agg('count(*) AS n').sort('n').collectAsMap()).toEqual(
    new Map([
      ['b', 1],
      ['a', 2],
    ]),
  );
  expect(
    await items.select('user_login').distinct().rename({ user_login: 'u.name' }).nest().toDict('records'),
  ).toEqual([{ u: { name: 'ana' } }]);
  expect(
    await people.select('name').sort('age DESC').distinct('department').offset(2).toDict('list'),
  ).toEqual({ name: ['Dara'] });
  expect(await people.groupBy('department').count()).toBe(3);
  expect(
    await people
      .agg('max(age) AS a')
      .rename(new Map([['a', 'b']]))
      .rename('b=c')
      .first(),
  ).toEqual({ c: 42 });
  expect(await people.limit(1).setIndex('id').keepIndex().toDict('index')).toEqual({ 1: ANA });
  expect(await people.replace('years:29=30').where('id = 1').select('age AS years').first()).toEqual({
    years: 30,
  });
});

test('nested keys make mappings at every depth', async () => {
  const table = fromRecords([['nav.home', 1]], { names: ['k', 'v'] });
  expect(await table.toDict('map', { nestKeys: true })).toEqual({ nav: { home: 1 } });
  expect(await table.collectAsMap({ nestKeys: true })).toEqual(new Map([['nav', new Map([['home', 1]])]]));
});

test('two spellings of a number are one key of a Map', async () => {
  const table = read(Buffer.from('k,v\n1.5,a\n1.50,b\n'));
  expect(await table.collectAsMap({ duplicates: 'group' })).toEqual(new Map([[1.5, ['a', 'b']]]));
  await expect(table.collectAsMap({ duplicates: 'error' })).rejects.toThrow(DataError);
});

test('write replaces a file only if all goes well, in the format of its name', async () => {
  const folder = scratch({ 'a.parquet': 'old' });
  const path = join(folder, 'a.parquet');
  await expect(people.select('1 / (id - 3) AS q').write(path)).rejects.toThrow(DataError);
  expect([readdirSync(folder), readFileSync(path, 'utf8')]).toEqual([['a.parquet'], 'old']);
  await people.write(pathToFileURL(path));
  expect(readFileSync(path, 'latin1').slice(0, 4)).toBe('PAR1');
  expect(await read(path).first()).toEqual(ANA);
});

test('write takes a web stream', async () => {
  const chunks = [];
  const stream = new WritableStream({ write: (chunk) => void chunks.push(chunk) });
  await people.select('id').write(stream, { orient: 'l' });
  expect([String(Buffer.concat(chunks)), stream.locked]).toEqual(['{"id":[1,2,3,4]}\n', false]);
});

test('an error after cache names the file and the row', async () => {
  const folder = scratch({ 'a.csv': 'v\n1\n2\n3\n', 'b.csv': `v\n${'1\n'.repeat(30_000)}7\n9\n` });
  const cached = read(folder).where('v > 2').cache();
  await expect(cached.select('1 / (v - 9) AS q').toDict()).rejects.toThrow(/b\.csv, row 30002:/);
  await expect(cached.select('1 / (v - 3) AS q').toDict()).rejects.toThrow(/a\.csv, row 3:/);
});

test('what onWarning throws arrives as it was thrown', async () => {
  const thrown = new RangeError('mine');
  const onWarning = () => {
    throw thrown;
  };
  const table = read(Buffer.from('a,a\n1,2\n'), { onWarning });
  for (const result of [table.toDict(), table.count(), collect(table.rows())])
    await expect(result).rejects.toBe(thrown);
});

test('a wrong argument is a UsageError', async () => {
  const path = fixture('people.csv');
  const locked = new Blob(['a']).stream();
  locked.getReader();
  const lockedOutput = new WritableStream();
  lockedOutput.getWriter();
  const calls = [
    ...[
      undefined,
      null,
      5,
      {},
      [],
      [[path]],
      'a\0b',
      new URL('https://example.com/a.csv'),
      locked,
      Readable.from([{ a: 1 }]),
    ].map((input) => () => read(input).count()),
    ...[
      null,
      'csv',
      { dateOrder: 'ymd' },
      { null: [{}] },
      { names: 'a' },
      { skipRows: -1 },
      { sheet: true },
      { fromOrient: 'x' },
    ].map((options) => () => read(path, options).count()),
    () => fromRecords(null),
    () => fromRecords([], null),
    () => people.where(),
    () => people.replace(5),
    () => people.rename({ a: 1 }),
    () => people.groupBy('id').agg(),
    () => people.flatten('_'),
    () => people.limit('2').count(),
    () => people.offset().count(),
    () => people.toDict(null),
    () => people.toDict('dict', null),
    () => people.collectAsMap(5),
    () => people.toDict('dict', { into: Set }),
    () => people.toDict('dict', { into: class Row {} }),
    () => people.replace(/a/),
    () => people.rename(),
    () => people.write(),
    () => people.write(''),
    () => people.write(lockedOutput),
    () => people.write('a.xlsx'),
    () => people.write(process.stdout, { to: 'xml' }),
  ];
  for (const call of calls) await expect((async () => call())(), String(call)).rejects.toThrow(UsageError);
});

test('a stream that cannot be written rejects the result, and does not end the process', async () => {
  const missing = createWriteStream(fixture('no/such/folder.json'));
  await expect(people.write(missing)).rejects.toMatchObject({ code: 'ENOENT' });
  await expect(people.write(new PassThrough().end())).rejects.toThrow('write after end');
  const sound = new PassThrough();
  await people.write(sound);
  expect(sound.listenerCount('error')).toBe(0);
});

test('a stream of text may be cut inside a character', async () => {
  expect(await read(Readable.from('a\nx😀y\n'.split(''))).first()).toEqual({ a: 'x😀y' });
});

test('other work gets a turn while one batch explodes into many', async () => {
  let now = 0;
  const clock = vi.spyOn(Date, 'now').mockImplementation(() => (now += 1000));
  onTestFinished(() => clock.mockRestore());
  const exploded = fromRecords([{ a: Array(20_000).fill(1) }]).explode('a');
  let rowCount = 0;
  let rowsAtTurn = Number.POSITIVE_INFINITY;
  for await (const _ of exploded.rows()) if (rowCount++ === 0) setImmediate(() => (rowsAtTurn = rowCount));
  expect(rowsAtTurn).toBeLessThan(20_000);
});

test('an empty mapping renames nothing', async () => {
  expect(await people.rename({}).first()).toEqual(ANA);
});

test('struct.* gives each row its own fields, in every batch', async () => {
  const users = Array.from({ length: 20_000 }, (_, id) => ({
    id,
    tags: [id],
    name: id % 3 ? `n${id}` : null,
  }));
  const frame = fromRecords(users.map((user) => ({ user })));
  expect(JSON.stringify(await frame.select('user.*').toDict('records'))).toBe(JSON.stringify(users));
});

test.each(['cjs', 'esm'])('bundled as %s, it needs no node_modules', async (format) => {
  const inputs = JSON.stringify(['people.csv', 'nested.json', 'people.parquet'].map(fixture));
  const cwd = scratch({
    'handler.mjs': `import { read } from 'todict';
      Promise.all(${inputs}.map((path) => read(path).count()))
        .then((counts) => console.log(counts.join()))
        .then(() => read(${inputs}[0]).write('a.parquet'))
        .catch((error) => console.log(error.message));`,
  });
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(ROOT, join(cwd, 'node_modules/todict'), 'junction');
  const outfile = join(cwd, format === 'cjs' ? 'bundle.cjs' : 'bundle.mjs');
  const { warnings } = await build({
    entryPoints: [join(cwd, 'handler.mjs')],
    bundle: true,
    platform: 'node',
    format,
    outfile,
    logLevel: 'silent',
  });
  expect(warnings).toEqual([]);
  rmSync(join(cwd, 'node_modules'), { recursive: true });
  expect(execFileSync(process.execPath, [outfile], { cwd, encoding: 'utf8' })).toMatch(
    /^4,2,4\n.*parquet-wasm.* external/,
  );
});
