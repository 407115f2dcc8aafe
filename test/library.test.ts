import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { Writable } from 'node:stream';
import { expect, test } from 'vitest';
import * as library from '../src/index.js';
import { fixture, scratch } from './support/command.js';

const { read, fromRecords, DataError, UsageError } = library;
const people = read(fixture('people.csv'));

test('it exports only what is promised', () => {
  expect(Object.keys(library).sort()).toEqual(['DataError', 'UsageError', 'fromRecords', 'read']);
});

test('toDict and collectAsMap', async () => {
  const older = people.where('age > 34').select('id', 'name');
  expect(await older.toDict()).toEqual({ id: { 0: 2, 1: 3 }, name: { 0: 'Ben', 1: 'Chen' } });
  expect(await older.toDict('split', { index: false })).toEqual({
    columns: ['id', 'name'],
    data: [
      [2, 'Ben'],
      [3, 'Chen'],
    ],
  });
  expect(await older.collectAsMap()).toEqual(
    new Map([
      [2, 'Ben'],
      [3, 'Chen'],
    ]),
  );
  expect(await older.schema()).toBe('id BIGINT, name STRING');
});

test('steps run in the order of the calls', async () => {
  expect(await people.select('age as a').where('a > 30').limit(2).where('a > 40').toDict('values')).toEqual([
    [42],
  ]);
  expect(
    await people
      .replace({ 29: 30 })
      .replace(new Map([[30, 31]]))
      .countBy('age')
      .limit(1)
      .collectAsMap(),
  ).toEqual(new Map([[31, 2]]));
  expect(await people.setIndex('name').select('age').limit(1).toDict('index')).toEqual({ Ana: { age: 29 } });
});

class DefaultMap extends Map {
  constructor(fallback) {
    super();
    this.fallback = fallback;
  }

  get(key) {
    return this.has(key) ? super.get(key) : this.fallback;
  }
}

test.each([
  ['a subclass', DefaultMap, undefined],
  ['an instance', new DefaultMap('none'), 'none'],
  ['a function', () => new DefaultMap('none'), 'none'],
])('into takes %s, at every level', async (_, into, fallback) => {
  const result = await people.setIndex('department', 'id').select('name').toDict('dict', { into });
  const inner = result.get('name').get('Engineering');
  expect(inner).toBeInstanceOf(DefaultMap);
  expect([inner.get(4), inner.get(2)]).toEqual(['Dara', fallback]);
});

test('into refuses what is not an empty mapping', async () => {
  for (const into of [new Map([[1, 2]]), 'dict', () => 1, Array])
    await expect(people.toDict('dict', { into })).rejects.toThrow(UsageError);
});

test('large integers are bigint, and keys are never a prototype', async () => {
  const row = JSON.parse('{"__proto__":{"__proto__":{"polluted":1}}}');
  const [result] = await fromRecords([{ ...row, big: 2n ** 53n + 1n, small: 2 ** 53 - 1 }]).toDict('records');
  expect(Object.entries(result)).toEqual([
    ['__proto__', Object.values(row)[0]],
    ['big', 2n ** 53n + 1n],
    ['small', 2 ** 53 - 1],
  ]);
  expect(Object.getPrototypeOf(result)).toBe(Object.prototype);
});

test('fromRecords takes arrays with names or a schema', async () => {
  expect(await fromRecords([[1, 'x']], { names: ['a', 'b'] }).toDict('records')).toEqual([{ a: 1, b: 'x' }]);
  expect(
    await fromRecords([[new Date(1500), 2]], { schema: 't TIMESTAMP, s STRING' }).toDict('records'),
  ).toEqual([{ t: '1970-01-01T00:00:01.5Z', s: '2' }]);
  expect(await fromRecords([], { schema: 'a INT' }).toDict('list')).toEqual({ a: [] });
  await expect(fromRecords([{ a: 1 }, {}], { schema: 'a INT NOT NULL' }).toDict()).rejects.toThrow(DataError);
});

test('misuse is an error, never an empty table or an ignored option', async () => {
  const calls = [
    () => fromRecords(Promise.resolve([])),
    () => read('a.csv', { sep: ';' }),
    () => read('a.csv', { types: { id: 'string' } }),
    () => people.select(['id']),
    () => people.toDict({ orient: 'records' }),
    () => people.toDict('dict', { duplicates: 'all' }),
  ];
  for (const call of calls) await expect((async () => call())()).rejects.toThrow(UsageError);
});

test('cache reads once', async () => {
  const path = join(scratch({ 'a.csv': 'a\n1\n2\n' }), 'a.csv');
  const frame = read(path).cache();
  expect(await frame.toDict('list')).toEqual({ a: [1, 2] });
  rmSync(path);
  expect(await frame.where('a > 1').toDict('values')).toEqual([[2]]);
});

test('warnings go to onWarning', async () => {
  const warnings = [];
  await read(fixture('people.csv'), { onWarning: (message) => warnings.push(message) })
    .select('department', 'id')
    .collectAsMap();
  expect(warnings).toEqual([expect.stringContaining('"Engineering" is repeated')]);
});

test('write waits for a slow stream and leaves it open', async () => {
  const rows = Array.from({ length: 100_000 }, (_, n) => ({ n, text: 'x'.repeat(50) }));
  const chunks = [];
  let mostWaiting = 0;
  const stream = new Writable({
    write(chunk, _, done) {
      chunks.push(chunk);
      mostWaiting = Math.max(mostWaiting, this.writableLength);
      setTimeout(done, 5);
    },
  });
  await fromRecords(rows).write(stream, { orient: 'records' });
  expect(Buffer.concat(chunks).toString() === `${JSON.stringify(rows)}\n`).toBe(true);
  expect(mostWaiting).toBeLessThanOrEqual(2 ** 20);
  expect(stream.writableEnded).toBe(false);
});
