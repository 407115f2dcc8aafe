import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { converted, SEED } from './support/in-process.js';

/** The expected result, built from Maps, which order their keys as Python does. `pathOf` gives a row's keys. */
function model(rows, pathOf, duplicates, omitNulls) {
  const root = new Map();
  for (const row of rows) {
    const path = pathOf(row);
    const parent = path
      .slice(0, -1)
      .reduce((map, key) => map.set(key, map.get(key) ?? new Map()).get(key), root);
    const key = path.at(-1);
    if (duplicates === 'group') parent.set(key, [...(parent.get(key) ?? []), row.v]);
    else if (duplicates === 'last' || !parent.has(key)) parent.set(key, row.v);
  }
  const prune = (map) => {
    const entries = [...map].map(([key, value]) => [key, value instanceof Map ? prune(value) : value]);
    return new Map(entries.filter(([, value]) => !(omitNulls && value === null) && value?.size !== 0));
  };
  return prune(root);
}

function text(value, into) {
  if (!(value instanceof Map)) return JSON.stringify(value);
  const members = [...value].map(([key, item]) =>
    into === 'entries'
      ? `[${JSON.stringify(key)},${text(item, into)}]`
      : `${JSON.stringify(String(key))}:${text(item, into)}`,
  );
  return into === 'entries' ? `[${members}]` : `{${members}}`;
}

test('map and dict follow Python for repeated and nested keys', async () => {
  const row = fc.record({
    a: fc.constantFrom(2, 1, null),
    b: fc.constantFrom('x', 'y', 'é'),
    c: fc.boolean(),
    v: fc.option(fc.nat(99)),
  });
  const choices = fc.record({
    levels: fc.shuffledSubarray(['a', 'b', 'c'], { minLength: 1 }),
    duplicates: fc.constantFrom('last', 'first', 'group'),
    into: fc.constantFrom('object', 'entries'),
    orient: fc.constantFrom('map', 'dict'),
    omitNulls: fc.boolean(),
    step: fc.constantFrom(40, 65536),
  });
  await fc.assert(
    fc.asyncProperty(
      fc.array(row, { minLength: 1, maxLength: 25 }),
      choices,
      async (rows, { levels, ...output }) => {
        const { out } = await converted(JSON.stringify(rows), {
          ...output,
          steps: { index: levels, select: ['v'] },
        });
        const inner = model(
          rows,
          (row) => levels.map((level) => row[level]),
          output.duplicates,
          output.omitNulls,
        );
        expect(out).toBe(text(output.orient === 'dict' ? new Map([['v', inner]]) : inner, output.into));
      },
    ),
    { ...SEED, numRuns: 300 },
  );
});

describe('--nest-keys', () => {
  const nested = (csv, output = {}) => converted(csv, { orient: 'map', nestKeys: true, ...output });

  test('gives what splitting each key would, for any separator', async () => {
    // A piece's place in a key decides which words it can be, so no two keys clash.
    const branch = fc.constantFrom('a', 'é', '"\n', '\x01');
    const pieces = fc.tuple(fc.array(branch, { maxLength: 3 }), fc.constantFrom('x', 'y', ''));
    const choices = fc.record({
      keySeparator: fc.constantFrom('.', '__', 'n', '\\', '0', '→'),
      duplicates: fc.constantFrom('last', 'first', 'group'),
      into: fc.constantFrom('object', 'entries'),
      omitNulls: fc.boolean(),
      step: fc.constantFrom(40, 65536),
    });
    const rows = fc.array(fc.record({ pieces, v: fc.option(fc.nat(99)) }), { minLength: 1, maxLength: 25 });
    await fc.assert(
      fc.asyncProperty(rows, choices, async (given, output) => {
        const table = given.map(({ pieces, v }) => ({ k: pieces.flat().join(output.keySeparator), v }));
        const pathOf = ({ k }) =>
          k.split(output.keySeparator).includes('') ? [k] : k.split(output.keySeparator);
        const { out } = await nested(JSON.stringify(table), output);
        expect(out).toBe(text(model(table, pathOf, output.duplicates, output.omitNulls), output.into));
      }),
      { ...SEED, numRuns: 200 },
    );
  });

  test.each([
    ['a.b.c,1\nz,2\na,3', /row 3.*"a" beside "a.b.c"/],
    ['a.b,1\na.b.c,2', /row 2.*"a.b.c" beside "a.b"/],
  ])('names both keys of a clash', async (rows, message) => {
    await expect(nested(`k,v\n${rows}\n`, { duplicates: 'last' })).rejects.toThrow(message);
  });

  test('names a repeated key in full', async () => {
    const conversion = nested('k,n,v\na.b,x,1\na.b,x,2\n', { orient: 'index', steps: { index: ['k', 'n'] } });
    await expect(conversion).rejects.toThrow('the key "a.b", "x" is repeated');
  });

  test('splits a number only where keys are text', async () => {
    expect((await nested('k,v\n1.5,a\n')).out).toBe('{"1":{"5":"a"}}');
    expect((await nested('k,v\n1.5,a\n', { into: 'entries' })).out).toBe('[[1.5,"a"]]');
  });

  test('refuses a depth that could not be read back', async () => {
    await expect(nested(`k,v\n${'a.'.repeat(300)}a,1\n`)).rejects.toThrow('nested deeper than the limit');
  });
});

describe('numbers as keys', () => {
  const csv = 'k,v\n1.5,a\n0.0,b\n1.50,c\n-0.0,d\n15e-1,e\n';
  const entries = async (input, output) =>
    (await converted(input, { orient: 'map', into: 'entries', ...output })).out;

  test('are told apart by their spelling in JSON', async () => {
    expect(await entries(csv, {})).toBe('[[1.5,"a"],[0.0,"b"],[1.50,"c"],[-0.0,"d"],[15e-1,"e"]]');
  });

  test.each([
    ['first', '[[1.5,"a"],[0.0,"b"]]'],
    ['last', '[[1.5,"e"],[0.0,"d"]]'],
    ['group', '[[1.5,["a","c","e"]],[0.0,["b","d"]]]'],
  ])('are one by value in a Map, under --duplicates %s', async (duplicates, expected) => {
    expect(await entries(csv, { keysByValue: true, duplicates })).toBe(expected);
  });

  test('keep every digit if they are whole', async () => {
    const input = '[{"k":9007199254740992,"v":1},{"k":9007199254740993,"v":2},{"k":0,"v":3},{"k":-0,"v":4}]';
    expect(await entries(input, { keysByValue: true, duplicates: 'last' })).toBe(
      '[[9007199254740992,1],[9007199254740993,2],[0,4]]',
    );
  });
});

test('groups are gathered from values that have spilled to a file', async () => {
  const rows = Array.from({ length: 40_000 }, (_, n) => ({
    // The first group's rows are neighbours, and those of the others are scattered.
    a: n < 5000 ? -1 : (n * 7919) % 1000,
    v: `${n}`.padEnd(900, '.'),
  }));
  const { out } = await converted(JSON.stringify(rows), { orient: 'map', duplicates: 'group' });
  expect(out === text(model(rows, ({ a }) => [a], 'group', false))).toBe(true);
});

test('indenting gives what JSON.stringify does', async () => {
  await fc.assert(
    fc.asyncProperty(fc.jsonValue({ maxDepth: 3 }), fc.integer({ min: 1, max: 4 }), async (v, indent) => {
      expect((await converted(JSON.stringify([{ v }]), { orient: 'records', indent })).out).toBe(
        JSON.stringify([{ v }], null, indent),
      );
    }),
    { ...SEED, numRuns: 150 },
  );
});

test('a terminal is sent no control character that JSON allows', async () => {
  const { out } = await converted('a\n\u009b2J\u007f°\n', { orient: 'values', forTerminal: true });
  expect(out).toBe('[["\\u009b2J\\u007f°"]]');
});
