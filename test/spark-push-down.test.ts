// Which operators stay here. That the others give the same rows on a real server is tested in test/conformance.
import { expect, test } from 'vitest';
import { BIGINT, DOUBLE, INT, MIXED, STRING } from '../src/frame/types.js';
import { execute } from '../src/plan/execute.js';
import { pushDownLimits } from '../src/plan/optimise.js';
import { pushDown } from '../src/plan/spark/push-down.js';
import { parseSteps } from '../src/steps/steps.js';

const TYPES = {
  collated: STRING,
  id: BIGINT,
  s: STRING,
  x: DOUBLE,
  d: { kind: 'decimal', precision: 7, scale: 2 },
  at: { kind: 'timestamp', unit: 'us', instant: true },
  xs: { kind: 'list', item: DOUBLE },
  st: { kind: 'struct', fields: [{ name: 'm', type: { kind: 'map', key: STRING, value: INT } }] },
  variant: MIXED,
};

async function localOperators(stages, session = {}) {
  const names = Object.keys(TYPES);
  const remote = {
    ...{ relation: new Uint8Array(), opaque: new Set([0]), isAnsi: true, isUtc: true, ...session },
    fields: names.map((name) => ({ name, type: TYPES[name] })),
    collect: async () => ({ fields: [], index: [] }),
  };
  const settings = { warn: () => {}, needsTypes: false, optimise: true };
  let kinds = [];
  await execute(
    { names, indexNames: [] },
    pushDownLimits(stages.flatMap(parseSteps)),
    settings,
    async (plan) => {
      const rest = await pushDown(remote, plan, settings.warn);
      kinds = rest.operators.map(({ kind }) => kind);
      return { ...rest, operators: [] };
    },
  );
  return kinds.join(' ');
}

test.each([
  [
    '',
    { explode: ['xs'], where: ['xs > 0 and 1 / id > 0'], countBy: ['xs'], sort: ['count desc'], limit: 3 },
  ],
  ['', { groupBy: ['s'], agg: ['sum(id), avg(d), avg(x), min(x), max(s), first(st), last(variant)'] }],
  ['', { agg: ['count(distinct s), count(st), collect_list(x), collect_set(s)'] }],
  ['', { select: ['s, x'], distinct: true, offset: 5, limit: 2 }],
  ['', { sort: ['x desc nulls first'], distinctOn: ['s'], index: ['id'] }],
  ['', { select: ['id + 1 as n'], offset: 1e6, limit: 2 }],
  ['limit', { offset: 5 }],
  ['limit', { limit: 2 ** 40 }],
  ['aggregate', { countBy: ['st'] }],
  ['aggregate', { countBy: ['collated'] }],
  ['aggregate', { agg: ['count(variant)'] }],
  ['aggregate', { agg: ['min(xs)'] }],
  ['aggregate', { agg: ['sum(s)'] }],
  ['project sort', { groupBy: ['s'], agg: ['length(first(collated)) as n'], sort: ['n'] }],
  ['sort limit', { sort: ['variant'], limit: 1 }],
  ['distinct', { distinct: true }],
  ['explode', { explode: ['variant'] }],
  ['filter', { where: ["collated = 'a' and id > 1"] }],
  ['filter filter limit', { where: ["collated = 'a' and 1 / id > 1"], limit: 1 }],
  ['replace', { explode: ['xs'], replace: ['s:a=b'], sort: ['id'], limit: 1 }],
  ['replace sort', { replace: ['s:a=b'], sort: ['s'] }],
  ['', { replace: ['s:a=b'], agg: ['sum(id)'] }],
  ['resetIndex sort', { resetIndex: true, sort: ['id'] }],
])('"%s" stays here of %j', async (kinds, steps) => {
  expect(await localOperators([steps])).toBe(kinds);
});

test.each([
  ['sort', [{ limit: 5 }, { sort: ['id'] }]],
  ['', [{ sort: ['id'] }, { groupBy: ['s'], agg: ['first(id)'] }]],
  ['replace explode', [{ replace: ['s:a=b'] }, { explode: ['xs'] }]],
  ['project', [{ index: ['id'] }, { select: ['s'] }]],
])('"%s" stays here of the chain %j', async (kinds, stages) => {
  expect(await localOperators(stages)).toBe(kinds);
});

test.each([
  ['aggregate', { agg: ['sum(id)'] }, { isAnsi: false }],
  ['', { agg: ['sum(x)'] }, { isAnsi: false }],
  ['project', { select: ['id + 1 as n'] }, { isAnsi: false }],
  ['project', { select: ['cast(at as date) as day'] }, { isUtc: false }],
  ['', { sort: ['at'] }, { isUtc: false }],
])('"%s" stays here of %j in a session with %j', async (kinds, steps, session) => {
  expect(await localOperators([steps], session)).toBe(kinds);
});
