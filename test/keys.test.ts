import fc from 'fast-check';
import { expect, test } from 'vitest';
import { converted, SEED } from './support/in-process.js';

/** What the keys and values come to, with Maps, whose order is Python's. */
function model(rows, levels, duplicates, omitNulls) {
  const root = new Map();
  for (const row of rows) {
    const parent = levels
      .slice(0, -1)
      .reduce((map, level) => map.set(row[level], map.get(row[level]) ?? new Map()).get(row[level]), root);
    const key = row[levels.at(-1)];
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
    into === 'entries' ? `[${JSON.stringify(key)},${text(item, into)}]` : `"${key}":${text(item, into)}`,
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
        const inner = model(rows, levels, output.duplicates, output.omitNulls);
        expect(out).toBe(text(output.orient === 'dict' ? new Map([['v', inner]]) : inner, output.into));
      },
    ),
    { ...SEED, numRuns: 300 },
  );
});

test('groups are gathered from values that have spilled to a file', async () => {
  const rows = Array.from({ length: 40_000 }, (_, n) => ({
    a: (n * 7919) % 1000,
    v: `${n}`.padEnd(500, '.'),
  }));
  const { out } = await converted(JSON.stringify(rows), { orient: 'map', duplicates: 'group' });
  expect(out === text(model(rows, ['a'], 'group', false))).toBe(true);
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
