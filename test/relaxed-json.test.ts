import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { DataError } from '../src/errors/errors.js';
import { RelaxedSyntaxError, toStrictJson } from '../src/json/relaxed.js';
import { converted, SEED } from './support/in-process.js';

const { raw } = String;
const translated = (text) =>
  toStrictJson(text)
    .toString()
    .replace(/\n| (?=[^"]*$)|^ +/g, '');
const read = (text, orient = 'records', options = {}) =>
  converted(text, { orient, options: { from: 'python', ...options } });

describe('the grammar', () => {
  test.each([
    ['{a: 1, $b_2: 2, é: 3, inf: 4,}', '{"a":1,"$b_2":2,"é":3,"inf":4}'],
    ['[1, // one\n 2, # two\n /* three */ 3]', '[1,2,3]'],
    ['[True, False, None, nan, -NaN, NaT, <NA>]', '[true,false,null,null,null,null,null]'],
    ['[+1, .5, 5., -.5e3, 1_000, 0xFF, -0o17, 0b11]', '[1,0.5,5.0,-0.5e3,1000,255,-15,3]'],
    ['[1.50, 123456789012345678901234567890, 1e-07]', '[1.50,123456789012345678901234567890,1e-07]'],
    ['[inf, -Infinity]', '[Infinity,-Infinity]'],
    ['[(), (1,), (1, 2), (1), {1, 2}, {None}, set()]', '[[],[1],[1,2],1,[1,2],[null],[]]'],
    [
      "{1: 0, -2.5: 0, None: 0, True: 0, nan: 0, ('a', 1): 0}",
      raw`{"1":0,"-2.5":0,"null":0,"true":0,"nan":0,"[\"a\",1]":0}`,
    ],
    [raw`['it\'s', "\x41\101\u00e9\U0001F600\a\0", '\d\/']`, raw`["it's","AAé😀\u0007\u0000","\\d/"]`],
    [raw`[r'\n\'', u'a', b'\xff\u', Rb'\n']`, raw`["\\n\\'","a","/1x1","XG4="]`],
    [`['a' "b"\n 'c', '''x\n'y''', 'p\\\nq', 'r\\\r\ns']`, raw`["abc","x\n'y","pq","rs"]`],
  ])('%s', (text, json) => {
    expect(translated(text)).toBe(json);
  });

  test.each([
    ["[\n{'a': __import__('os')}]", /line 2: .*"__import__".*no code is run/],
    ['[007]', /found "007"/],
    ['[1 + 2]', /expected "," or "]", found "\+"/],
    ['[1,,2]', /expected a value, found ","/],
    ['{"a": 1, "b"}', /expected ":"/],
    ['{[1]: 2}', /expected a key/],
    ["['a\n']", /line 1: the string "'a" has no closing quote/],
    ["['a", /no closing quote/],
    ['[1, /* open', /never closed/],
    ['[1,', /found the end/],
    [raw`['\N{DASH}']`, /an escape such as/],
    [raw`['\xZ']`, /an escape such as/],
    [raw`['\U00110000']`, /an escape such as/],
    ["[b'é']", /must be ASCII/],
    ["[b'a' 'b']", /cannot be joined/],
    ['('.repeat(5000), /deeper than the limit/],
    [Buffer.from("['\xe9']", 'latin1'), /not UTF-8/],
    ["[{'a': 1},\n\n# note\n 5]", /line 4: expected an object/],
  ])('refuses %s', async (text, message) => {
    await expect(read(text)).rejects.toThrow(message);
  });

  test('every JSON value means what it does in JSON', () => {
    fc.assert(
      fc.property(fc.jsonValue({ stringUnit: 'binary' }), fc.nat(2), (value, indent) => {
        const text = JSON.stringify(value, null, indent);
        expect(JSON.parse(toStrictJson(text).toString())).toEqual(JSON.parse(text));
      }),
      { ...SEED, numRuns: 300 },
    );
  });

  const pieces = fc.constantFrom(
    ...raw`[ ] ( ) { } , : ' " ''' \ \x \u00 // /* */ # b r a 0 1 . - e _ 0x None nan set() é`.split(' '),
    ' ',
    '\n',
  );
  const sample = "[{'a': (1, 2.5), b: \"x\\n\", 3: {(1, 'k'): None}}, /* c */ {'a': [True],},]";
  const damaged = fc
    .tuple(fc.nat(sample.length), fc.nat(3), fc.array(pieces, { maxLength: 3 }))
    .map(([at, cut, added]) => sample.slice(0, at) + added.join('') + sample.slice(at + cut));

  test('any text gives valid JSON or a syntax error', () => {
    fc.assert(
      fc.property(
        fc.oneof(
          damaged,
          fc.array(pieces).map((all) => all.join('')),
        ),
        (text) => {
          let json: string;
          try {
            json = toStrictJson(text).toString();
          } catch (error) {
            expect(error).toBeInstanceOf(RelaxedSyntaxError);
            return;
          }
          expect(() => JSON.parse(json)).not.toThrow();
        },
      ),
      { ...SEED, numRuns: 5000 },
    );
  });

  test('a damaged file gives a table or an error about the data', async () => {
    await fc.assert(
      fc.asyncProperty(damaged, async (text) => {
        const result = await read(text).catch((error) => error);
        if (result instanceof Error) expect(result).toBeInstanceOf(DataError);
        else expect(JSON.parse(result.out)).toBeInstanceOf(Array);
      }),
      { ...SEED, numRuns: 80 },
    );
  });
});

describe('tables', () => {
  test.each([
    ["{'v': {0: 'a', 1: 'b'}}", {}, '{"index":[0,1],"columns":["v"],"data":[["a"],["b"]]}'],
    [
      "{'v': {('x', 1): 2.0, ('y', None): nan}}",
      {},
      '{"index":[["x",1],["y",null]],"columns":["v"],"data":[[2.0],[null]]}',
    ],
    ["{'v': {0: 'a', 'k': 'b'}}", {}, '{"index":["0","k"],"columns":["v"],"data":[["a"],["b"]]}'],
    [
      "{5: {'v': 1}, 7: {'v': 2}}",
      { fromOrient: 'index' },
      '{"index":[5,7],"columns":["v"],"data":[[1],[2]]}',
    ],
    ["{5: 'a'}", { fromOrient: 'map' }, '{"index":[0],"columns":["key","value"],"data":[[5,"a"]]}'],
    ["{'a': 1}\n{'a': 2}\n", {}, '{"index":[0,1],"columns":["a"],"data":[[1],[2]]}'],
    ["[{1: 'a'}]", {}, '{"index":[0],"columns":["1"],"data":[["a"]]}'],
  ])('%s', async (text, options, split) => {
    expect(await read(text, 'split', options)).toMatchObject({ out: split, warnings: [] });
  });

  test('UTF-16 is decoded once', async () => {
    const { out } = await read(Buffer.from("[{'é': 1}]", 'utf16le'), 'records', { encoding: 'utf-16le' });
    expect(out).toBe('[{"é":1}]');
  });

  test('over 64 MiB is refused', async () => {
    const options = { from: 'json5' };
    await expect(converted(Buffer.alloc(2 ** 26 + 1, '['), { step: 2 ** 24, options })).rejects.toThrow(
      /64 MiB/,
    );
  });
});

test.each([
  '// stock\n[{"a": 1}]',
  '[{"a": 1} /* end */]',
  '{"a": 1}\n# more\n',
  '[{"a": 1,}]',
  '[{"a": 1},]',
  '{"a": [1,]}',
  '[{a: 1}]',
  '{a: 1}',
  "{'a': 1}",
  `{"a": 'x y'}`,
  '{"a": (1,)}',
  '[[1],]',
  '[{"a": None}]',
  '[{"a": nan}]',
  '[{"a": -inf}]',
  '[(1, 2)]',
  '{"v": {0: 1}}',
  '[{"a": +1}]',
  '[{"a": .5}]',
  '[{"a": 5.}]',
  '[{"a": 0x10}]',
  raw`[{"a": "\x41"}]`,
  '{"columns": ["a",], "data": [[1]]}',
])('strict JSON names a flag that reads %s', async (text) => {
  const error = await converted(text).catch((thrown) => thrown);
  const [, from] = /--from (json5|python)/.exec(error.message);
  expect(JSON.parse((await read(text, 'records', { from })).out)).toHaveLength(1);
});
