// A large file may be converted on a guess from its first rows. A pipe never is, so the same bytes from one are the
// reference for everything that the user sees.
import { appendFileSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { writeJob } from '../src/plan/write-job.js';
import { scratch, todict } from './support/command.js';

const FILLER = 'x'.repeat(200);
const ROWS = 22_000;
const csv = (last, row = `1,2.5,,${FILLER}\n`) => `a,b,c,d\n${row.repeat(ROWS)}${last}`;
const lines = (last, row = `{"a":1,"b":2.5,"n":[1],"d":"${FILLER}"}\n`) => row.repeat(ROWS) + last;

async function outcome(source, bytes, { steps = {}, options = {}, ...output }, host = {}) {
  const found = { chunks: [], warnings: new Map(), bytesRead: 0 };
  const unnamed = (message) => message.replaceAll(source === '-' ? 'standard input' : source, 'INPUT');
  await writeJob(
    { source: [source], options, stages: [steps] },
    output,
    { write: async (data) => void found.chunks.push(Buffer.from(data)) },
    {
      stdin: () => Readable.from([bytes]),
      warn: (cause, message) =>
        void (found.warnings.has(cause) || found.warnings.set(cause, unnamed(message))),
      onRead: (count) => (found.bytesRead += count),
      retract: async () => void found.chunks.splice(0),
      ...host,
    },
  ).catch((error) => (found.error = unnamed(error.message)));
  const { chunks, warnings, error, bytesRead } = found;
  return {
    seen: { warnings: [...warnings.values()], error },
    out: Buffer.concat(chunks),
    passes: bytesRead / bytes.length,
  };
}

const RECORDS = { orient: 'records' };
const withSteps = (steps) => ({ ...RECORDS, steps });

test.each([
  ['nothing new', csv(''), RECORDS, 'holds'],
  ['a late null', csv(',,,y\n'), RECORDS, 'holds'],
  ['a late short row', csv('3\n'), RECORDS, 'holds'],
  ['a title', `Sales report\n\n${csv('')}`, RECORDS, 'holds'],
  ['a query', csv('7,1.5,,y\n'), withSteps({ where: ['a > 1'], replace: ['d:y=z'] }), 'holds'],
  ['a late fraction', csv('1.5,2,,y\n'), RECORDS, 'fails'],
  ['a late word', csv('Total,2,,y\n'), RECORDS, 'fails'],
  ['a late NA', csv('NA,2,,y\n'), RECORDS, 'fails'],
  ['a late first value', csv('1,2,3,y\n'), RECORDS, 'fails'],
  [
    'a longer integer',
    csv(`${'9'.repeat(45)},2.5,,y\n`, `${'8'.repeat(25)},2.5,,${FILLER}\n`),
    { orient: 'series' },
    'fails',
  ],
  ['a late long row', csv('1,2,3,4,5\n'), RECORDS, 'fails'],
  ['a late backslash', csv('1,2.5,,"a\\"b"\n'), RECORDS, 'fails'],
  ['a late Western byte', Buffer.from(csv('1,2.5,,caf\xe9\n'), 'latin1'), RECORDS, 'fails'],
  [
    'a late decimal comma',
    `a;b;d\n${`1.234;1;${FILLER}\n`.repeat(ROWS)}1.234;1,5;y\n`,
    withSteps({ select: ['a'] }),
    'fails',
  ],
  ['an error that only the guess has', csv('1,2.5,4,y\n'), withSteps({ select: ['c + 1 AS e'] }), 'fails'],
  [
    'a warning from the writer',
    `a,d\n${Array.from({ length: ROWS }, (_, row) => `${row},${FILLER}\n`).join('')}0,y\n`,
    { orient: 'map' },
    'fails',
  ],
  ['JSON with nothing new', lines('{"b":3}\n'), RECORDS, 'holds'],
  ['JSON typed inside', lines('{"n":[1.5]}\n'), { orient: 'series' }, 'looks twice'],
  ['a late key', lines('{"e":1}\n'), RECORDS, 'fails'],
  ['a late key that is selected', lines('{"e":1}\n'), withSteps({ select: ['e'] }), 'fails'],
  ['a late kind', lines('{"a":"one"}\n'), withSteps({ where: ['a = 1'] }), 'fails'],
  ['a late repeated key', lines('{"a":1,"a":2}\n'), RECORDS, 'fails'],
  ['a late fault', lines('{"a":}\n'), RECORDS, 'fails'],
  ['null rows before a record', `[${`null${' '.repeat(200)},`.repeat(ROWS)}{}]`, RECORDS, 'fails'],
])('%s', async (_, text, job, guess) => {
  const bytes = Buffer.from(text);
  const path = join(scratch({ input: bytes }), 'input');
  const reference = await outcome('-', bytes, job);
  const found = await outcome(path, bytes, job);
  expect(found.seen).toEqual(reference.seen);
  expect(found.out.equals(reference.out)).toBe(true);
  expect(found.passes).toBeGreaterThan(0.99);
  expect(found.passes < 1.5).toBe(guess === 'holds');
});

test('output that cannot be taken back is guessed at only where it comes after the input', async () => {
  const bytes = Buffer.from(csv(''));
  const path = join(scratch({ input: bytes }), 'input');
  const passes = async (job) => Math.round((await outcome(path, bytes, job, { retract: undefined })).passes);
  expect([await passes({}), await passes(RECORDS), await passes({ orient: 'split' })]).toEqual([1, 2, 2]);
});

test('a file that changes under a guess is an error', async () => {
  const bytes = Buffer.from(csv(''));
  const path = join(scratch({ input: bytes }), 'input');
  let read = 0;
  const onRead = (count) => {
    read += count;
    if (read > 3e6 && statSync(path).size === bytes.length) appendFileSync(path, '1,2.5,,y\n');
  };
  expect((await outcome(path, bytes, RECORDS, { onRead })).seen.error).toBe(
    'INPUT changed while it was being read',
  );
});

test('--output holds only the second attempt', () => {
  const cwd = scratch({ 'a.csv.gz': gzipSync(csv('x,2.5,,y\n'), { level: 0 }) });
  expect(
    todict(['a.csv.gz', '--select', 'a,d', '-o', 'values', '--output', 'out.json', '-q'], '', { cwd }).status,
  ).toBe(0);
  const rows = [...Array(ROWS).fill(['1', FILLER]), ['x', 'y']];
  expect(readFileSync(join(cwd, 'out.json'), 'utf8') === `${JSON.stringify(rows)}\n`).toBe(true);
});
