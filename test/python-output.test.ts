import { expect, test } from 'vitest';
import { converted } from './support/in-process.js';

const python = async (input, output = {}) => {
  const { out, warnings } = await converted(input, { to: 'python', ...output });
  expect(warnings).toEqual([]);
  return out;
};

const TABLE = 'k,n,v,ok\na,1,0.5,true\na,2,,false\n';

test.each([
  [{ orient: 'dict' }, "{'v': {('a', 1): 0.5, ('a', 2): None}, 'ok': {('a', 1): True, ('a', 2): False}}"],
  [{ orient: 'dict', omitNulls: true }, "{'v': {('a', 1): 0.5}, 'ok': {('a', 1): True, ('a', 2): False}}"],
  [{ orient: 'index' }, "{('a', 1): {'v': 0.5, 'ok': True}, ('a', 2): {'v': None, 'ok': False}}"],
  [{ orient: 'list' }, "{'v': [0.5, None], 'ok': [True, False]}"],
  [
    { orient: 'split' },
    "{'index': [('a', 1), ('a', 2)], 'columns': ['v', 'ok'], 'data': [[0.5, True], [None, False]]}",
  ],
  [{ orient: 'records', omitNulls: true }, "[{'v': 0.5, 'ok': True}, {'ok': False}]"],
  [{ first: true, into: 'entries' }, "[['v', 0.5], ['ok', True]]"],
  [{ orient: 'index', nestKeys: true }, "{'a': {1: {'v': 0.5, 'ok': True}, 2: {'v': None, 'ok': False}}}"],
])('%j', async (output, expected) => {
  expect(await python(TABLE, { ...output, steps: { index: ['k', 'n'] } })).toBe(expected);
});

test('an indent leaves tuples and empty containers on one line', async () => {
  const input = '[{"k":"a","n":1,"v":[[],{},"(,"]}]';
  expect(await python(input, { orient: 'map', indent: 2, steps: { index: ['k', 'n'] } })).toBe(
    "{\n  ('a', 1): [\n    [],\n    {},\n    '(,'\n  ]\n}",
  );
});

// The expected texts are those of CPython's repr.
test.each([
  ['true, null: [x]', "'true, null: [x]'"],
  ["it's", `"it's"`],
  ['"q"', `'"q"'`],
  [`'"`, `'\\'"'`],
  ['a\\', "'a\\\\'"],
  ['\t\n\r\0\x7f', "'\\t\\n\\r\\x00\\x7f'"],
  ['é 😀\xa0\u200b\u{e0001}\ud800', "'é 😀\\xa0\\u200b\\U000e0001\\ud800'"],
])('the string %j', async (text, expected) => {
  expect(await python(JSON.stringify([{ text }]), { orient: 'values' })).toBe(`[[${expected}]]`);
});

test('strings and words may be cut anywhere on their way out of the spill file', async () => {
  const values = Array.from({ length: 60_000 }, (_, row) => [null, false, "é'\n"][row % 3]);
  const spelled = values.map((_, row) => `${row}: ${['None', 'False', `"é'\\n"`][row % 3]}`);
  const out = await python(JSON.stringify(values.map((v) => ({ v }))));
  expect(out === `{'v': {${spelled.join(', ')}}}`).toBe(true);
});

test('keys that Python holds equal are one, and a list or a dict becomes text', async () => {
  const keys = ['1', 'true', '1.0', '"1"', 'false', '-0', 'null', '[1]', '{"a":2}'];
  const input = `[${keys.map((key, at) => `{"k":${key},"v":${at}}`)}]`;
  expect(await python(input, { orient: 'map', duplicates: 'group' })).toBe(
    `{1: [0, 1, 2], '1': [3], False: [4, 5], None: [6], '[1]': [7], '{"a":2}': [8]}`,
  );
});

test('the levels of a tuple are compared by value', async () => {
  const conversion = python('a,b,v\nx,1.5,1\nx,1.50,2\n', { orient: 'index', steps: { index: ['a', 'b'] } });
  await expect(conversion).rejects.toThrow('the key ("x",1.5) is repeated');
});

test('the keys of a map keep their type', async () => {
  const steps = { schema: 'a ARRAY<STRUCT<m: MAP<INT, STRING>>>' };
  expect(await python('[{"a":[{"m":{"1":"x"}}]}]', { first: true, steps })).toBe("{'a': [{'m': {1: 'x'}}]}");
});
