import { describe, expect, test } from 'vitest';
import { converted } from './support/in-process.js';

const read = (text, options = {}, steps = {}) =>
  converted(text, { orient: 'records', options, steps, step: 7 });

describe('--header-rows', () => {
  test.each([
    ['[["a","b"],[1,2],[3]]', {}, '[{"a":1,"b":2},{"a":3,"b":null}]'],
    ['["a","b"]\n[1,2]\n', {}, '[{"a":1,"b":2}]'],
    ['[["a",null,2031],[1,2,3]]', {}, '[{"a":1,"Unnamed: 1":2,"2031":3}]'],
    ['[["h","w"],["cm",""],[1,2]]', { headerRows: 2 }, '[{"h cm":1,"w":2}]'],
    ['{"values":[["a"],[1]]} {"values":[]} {"values":[["a"],[2]]}', { path: 'values' }, '[{"a":1},{"a":2}]'],
    ['[["a"]]', {}, '[]'],
    ['[]', {}, '[]'],
  ])('%s', async (text, options, out) => {
    expect(await read(text, { headerRows: 1, ...options })).toMatchObject({ out, warnings: [] });
  });

  test('the header does not take part in typing, and a schema matches its names', async () => {
    const text = '[["a","b"],[1,2]]';
    expect((await read(text, { headerRows: 1 }, { select: ['a + b AS c'] })).out).toBe('[{"c":3}]');
    expect((await read(text, { headerRows: 1 }, { schema: 'b STRING, a INT' })).out).toBe(
      '[{"b":"2","a":1}]',
    );
  });

  test.each([
    ['[["a"]]', { headerRows: 2 }, /only 1 of the 2 rows/],
    ['[["a"],[1,2]]', {}, /more values than the 1 that the header names/],
    ['{"v":[["a"],[1]]} {"v":[["b"],[2]]}', { path: 'v' }, /another header/],
  ])('refuses %s', async (text, options, message) => {
    await expect(read(text, { headerRows: 1, ...options })).rejects.toThrow(message);
  });

  test('records are read whole, with a warning', async () => {
    const { out, warnings } = await read('[{"a":1}]', { headerRows: 1 });
    expect([out, warnings]).toEqual(['[{"a":1}]', [expect.stringMatching(/--header-rows applies only/)]]);
  });
});

describe('an object of objects', () => {
  const item = '{"id":{"S":"k1"},"made":{"N":"1643"},"color":{"S":"red"}}';

  test('that mostly lack shared keys is advised a flag that reads it as one row', async () => {
    const [, fromOrient] = /--from-orient (\w+)/.exec((await read(item)).warnings[0]);
    expect(await read(item, { fromOrient })).toMatchObject({ out: `[${item}]`, warnings: [] });
    expect((await read(item, { fromOrient: 'dict' })).warnings).toEqual([]);
  });

  test.each(['{"a":{"x":1,"y":2},"b":{"y":3,"z":4}}', '{"a":{},"b":{}}'])('%s is a dict', async (text) => {
    expect((await read(text)).warnings).toEqual([]);
  });
});

test.each([
  [' \n ', {}, /empty but for blank lines/],
  ['[{"a":1}', {}, /cut short/],
  ['{"a":"x', {}, /closing quote/],
  ['{"a":[1', {}, /"," or "]"/],
  ['{"a" 1}', {}, /expected ":"/],
  ['[{"a":1]', {}, /bracket of the wrong kind/],
  ['[1] 2', {}, /expected the end of the input/],
  ['[[1],{"a":1}]', {}, /an array, like the rows before it/],
  ['[1]', { fromOrient: 'dict' }, /needs an object/],
  ['{"a":[1]} {"a":[2]}', { fromOrient: 'list' }, /several/],
  ['{"a":[1],"b":[1,2]}', { fromOrient: 'list' }, /"a" has 1 values, but "b" has 2/],
  ['{"a":1}', { fromOrient: 'list' }, /needs an array under "a"/],
  ['{"a":[1]}', { fromOrient: 'dict' }, /needs an object under "a"/],
  ['{"columns":["a"],"data":[[1,2]]}', {}, /more values than "columns"/],
  ['{"index":[1,2],"columns":["a"],"data":[[1]]}', {}, /the index has 2 values/],
  [
    '{"a":{"name":"a","dtype":"x","index":[0],"data":[1]},"b":{"name":"b","dtype":"x","index":[1],"data":[1]}}',
    {},
    /another index/,
  ],
  ['[[1,2]]', { names: ['a'] }, /more values than the 1 that --names/],
  ['[{"a":1}]', { names: ['a'] }, /--names is for rows that are arrays/],
  ['{"a":{"b":1}}', { path: 'a.c' }, /finds no "c"; the keys there are "b"/],
  ['{"a":1}', { path: 'a.c' }, /nothing there has keys/],
  ['{"a":[1]} {"a":{}}', { path: 'a' }, /finds "{" here, but "\[" before/],
  [`[${'['.repeat(300)}`, {}, /deeper than the limit/],
])('%s is refused', async (text, options, message) => {
  await expect(read(text, options)).rejects.toThrow(message);
});

test.each([
  ['[{"a":1,"a":2}]', '[{"a":2}]', /"a" is repeated/],
  ['[{"a":{"k":1,"k":2}}]', '[{"a":{"k":2}}]', /"k" is repeated/],
  ['{"a":{"x":1,"x":2},"b":{"x":3}}', '[{"a":2,"b":3}]', /repeated in one column/],
  ['[{"a":-Infinity}]', '[{"a":null}]', /infinity/],
])('%s warns', async (text, out, warning) => {
  expect(await read(text)).toMatchObject({ out, warnings: [expect.stringMatching(warning)] });
});
