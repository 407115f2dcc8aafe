import { expect, test } from 'vitest';
import { columnOf } from '../src/frame/build.js';
import { BIGINT } from '../src/frame/types.js';
import { WRITERS } from '../src/write/writers.js';

/** Writes one row that has a 1 in each of these fields. */
async function written(fields, { to = 'json', ...options }) {
  const frame = {
    fields: fields.map((field) => ({ ...field, type: BIGINT })),
    index: [],
    async *batches() {
      yield { length: 1, columns: fields.map(() => columnOf(BIGINT, [1])) };
    },
  };
  const chunks = [];
  const sink = { write: async (data) => void chunks.push(Buffer.from(data)) };
  await WRITERS[to].write(frame, sink, { to, ...options }, (_, message) => expect.fail(message));
  return String(Buffer.concat(chunks)).trimEnd();
}

const YEAR = { name: '2031', metadata: { label: { levels: ['2031'], levelNames: ['year'] } } };
const PAIR = {
  name: "('a', '1')",
  metadata: { label: { levels: ['"a"', '1'], levelNames: ['kind', null] } },
};

test.each([
  [{ orient: 'records' }, '[{"2031":1}]'],
  [{ orient: 'records', into: 'entries' }, '[[[2031,1]]]'],
  [{ orient: 'tight', index: false }, '{"columns":[2031],"data":[[1]],"column_names":["year"]}'],
  [{ orient: 'series' }, '{"2031":{"name":2031,"dtype":"int64","index":[0],"data":[1]}}'],
  [{ to: 'python' }, '{2031: {0: 1}}'],
])('a number as a label, in %j', async (options, expected) => {
  expect(await written([YEAR], options)).toBe(expected);
});

test.each([
  [{ orient: 'list' }, `{"id":[1],"('a', '1')":[1]}`],
  [
    { orient: 'tight', index: false },
    '{"columns":[["id",""],["a",1]],"data":[[1,1]],"column_names":["kind",null]}',
  ],
  [{ to: 'python', orient: 'list' }, "{('id', ''): [1], ('a', 1): [1]}"],
])('a label of two levels beside a plain name, in %j', async (options, expected) => {
  expect(await written([{ name: 'id' }, PAIR], options)).toBe(expected);
});
