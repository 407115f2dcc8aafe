// Damages valid input at random. Whatever comes of it must be valid JSON or an error of todict's own.
// FUZZ_RUNS and FUZZ_SEED make a longer or another run.
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DataError, UsageError } from '../src/errors/errors.js';
import { fixture } from './support/command.js';
import { converted, SEED } from './support/in-process.js';

const RUNS = {
  numRuns: Number(process.env.FUZZ_RUNS ?? 400),
  seed: Number(process.env.FUZZ_SEED ?? SEED.seed),
  endOnFailure: true,
};
const utf8 = new TextDecoder('utf-8', { fatal: true });
const file = (name) => readFileSync(fixture(name));

/** One of the samples with a few bytes cut, changed, or replaced by tokens. */
function damaged(samples, tokens) {
  const insert = fc.oneof(
    fc.constantFrom(...tokens).map((token) => Buffer.from(token)),
    fc.uint8Array({ maxLength: 1 }),
  );
  const edit = fc.tuple(fc.noBias(fc.nat(1e6)), fc.nat(3), insert);
  return fc
    .tuple(fc.constantFrom(...samples), fc.array(edit, { minLength: 1, maxLength: 3 }))
    .map(([sample, edits]) =>
      edits.reduce((bytes, [where, cut, added]) => {
        const at = where % (bytes.length + 1);
        return Buffer.concat([bytes.subarray(0, at), added, bytes.subarray(at + cut)]);
      }, Buffer.from(sample)),
    );
}

/** The parsed output, or undefined after a clean error. */
async function survives(input, options) {
  try {
    return JSON.parse(utf8.decode((await converted(input, options)).bytes));
  } catch (error) {
    if (!(error instanceof DataError || error instanceof UsageError)) throw error;
    expect(error.message).not.toMatch(/[^\n -~\u00a0-\uffff]/);
    return undefined;
  }
}

const orient = fc.constantFrom('dict', 'records', 'split', 'series');
const step = fc.constantFrom(7, 65536);

test('CSV', async () => {
  const samples = [
    file('people.csv'),
    'a;b\r\n1,5;"x""y"\r\n1.234,5;\r\n',
    'T t\n\nn,b\n-.5,TRUE\n1e5,NA\n"1,234.5",""\n',
    'a\tb\n"x\\"y"\t007\n',
    'x\n1\n-2.5\n3.\n',
  ];
  const tokens = [
    '"',
    ',',
    ';',
    '\n',
    '\r',
    '\\',
    '.',
    '-',
    'e',
    'E+',
    '0',
    ' ',
    '\u00a0',
    'é',
    '#',
    'true',
    'NaN',
    '999',
  ];
  const options = fc.record(
    {
      infer: fc.boolean(),
      trim: fc.boolean(),
      decimal: fc.constantFrom('.', ','),
      badLines: fc.constant('skip'),
      keepEmptyRows: fc.boolean(),
      header: fc.boolean(),
    },
    { requiredKeys: [] },
  );
  await fc.assert(
    fc.asyncProperty(
      damaged(samples, tokens),
      orient,
      step,
      options,
      async (input, orient, step, options) => void (await survives(input, { orient, step, options })),
    ),
    RUNS,
  );
});

const JSON_TOKENS = [
  '"',
  ',',
  ':',
  '[',
  ']',
  '{',
  '}',
  '\\',
  '\\u',
  'd83d',
  '-',
  '.',
  'e',
  '0',
  ' ',
  '\n',
  'null',
  'é',
];

test('JSON in every shape', async () => {
  const samples = [
    file('nested.json'),
    '{"a":1}\n{"b":[NaN]}\n',
    '{"a":{"x":1},"b":{"x":[2]}}',
    '{"a":[1,2],"b":["x",null]}',
    '{"index":[[1,2]],"columns":["a"],"data":[[1]],"index_names":["p",null]}',
    '{"a":{"name":"a","dtype":"x","index":[0],"data":[1]}}',
    '[1,2]\n[3]',
    '{"p":{"q":[{"a":1}]}}',
  ];
  const options = fc.constantFrom(
    {},
    {},
    {},
    { path: 'p.q' },
    { fromOrient: 'index' },
    { fromOrient: 'map' },
    { fromOrient: 'tight' },
    { infer: false },
  );
  await fc.assert(
    fc.asyncProperty(
      damaged(samples, JSON_TOKENS),
      orient,
      step,
      options,
      async (input, orient, step, options) =>
        void (await survives(input, { orient, step, options: { ...options, from: 'json' } })),
    ),
    RUNS,
  );
});

test('a JSON value is accepted exactly when JSON.parse accepts it', async () => {
  const samples = [
    '{"k":[1,-0.5e+3,true,null],"é":"a\\n\\u00e9\\ud83d\\ude00"}',
    '[[],{},"",0,false]',
    '"text that is longer than one vector"',
  ];
  await fc.assert(
    fc.asyncProperty(damaged(samples, JSON_TOKENS), step, async (value, step) => {
      const input = Buffer.concat([Buffer.from('[{"v":['), value, Buffer.from(']}]')]);
      let expected: unknown;
      try {
        expected = JSON.parse(utf8.decode(input));
      } catch {}
      expect(await survives(input, { orient: 'records', step })).toEqual(expected);
    }),
    RUNS,
  );
});

test.each([
  [
    'where',
    [
      "id > 1 and name like 'A%' or skills[0] in ('x', null)",
      "case when id % 2 = 0 then location.city rlike '^[A-Z]+$' else not `id` <=> 1.5 end",
      'cast(round(id / 3, 1) as decimal(5,2)) between -1 and 1e3',
    ],
  ],
  [
    'select',
    [
      "id + 1 as n, upper(name) || 'x', *",
      "substring(name, 2, 1), size(skills), coalesce(null, location['city']), cast('2031-01-02' as date) - 1 as d",
    ],
  ],
  ['replace', ['1,2=3,4.5', 'id,name:"Ana"=null', '/^(A)n/i=$1', '{"id":{"1":[2]}}', "null='x'"]],
  [
    'schema',
    [
      'id INT NOT NULL, skills ARRAY<STRING>, location STRUCT<city: VARCHAR(3)>, `d` DECIMAL(5,2), m MAP<INT, DATE>',
      '{"type":"struct","fields":[{"name":"id","type":{"type":"array","elementType":"long"},"nullable":true}]}',
    ],
  ],
  ['types', ['id=double,name=binary,location=map<string,timestamp>']],
])('--%s', async (flag, samples) => {
  const tokens = [
    '(',
    ')',
    ',',
    "'",
    '"',
    '`',
    '\\',
    '<',
    '>',
    '=',
    '.',
    '[',
    ':',
    '/',
    '-',
    '0',
    '99999999999',
    'e999',
    ' null ',
    ' not ',
    ' id ',
    ' skills ',
    ' location ',
    ' name ',
  ];
  const input = file('nested.json');
  await fc.assert(
    fc.asyncProperty(
      damaged(samples, tokens),
      async (text) =>
        void (await survives(input, {
          steps: { [flag]: flag === 'schema' ? String(text) : [String(text)] },
        })),
    ),
    RUNS,
  );
});
