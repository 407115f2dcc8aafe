import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { read } from '../src/index.js';
import { COMMAND, scratch, todict } from './support/command.js';

const LARGE = `a,b\n${`1,${'x'.repeat(100)}\n`.repeat(200_000)}`;
const isPosix = process.platform !== 'win32';

function expectUntouched(folder) {
  expect(readdirSync(folder)).toEqual(['out.json']);
  expect(readFileSync(join(folder, 'out.json'), 'utf8')).toBe('old');
}

test('a temporary folder that cannot be written', () => {
  const cwd = scratch({ 'out.json': 'old' });
  const missing = join(cwd, 'missing');
  const run = todict(['--output', 'out.json'], LARGE, {
    cwd,
    env: { ...process.env, TMPDIR: missing, TEMP: missing },
  });
  expect(run).toMatchObject({ status: 1, err: expect.stringMatching(/temporary file.*TMPDIR/) });
  expectUntouched(cwd);
});

test('a few megabytes need no temporary folder', () => {
  const missing = join(scratch(), 'missing');
  const cells = Array.from({ length: 50_000 }, (_, n) => `${'x'.repeat(100)}${n}`);
  const run = todict(['-o', 'list'], `a\n${cells.join('\n')}\n`, {
    env: { ...process.env, TMPDIR: missing, TEMP: missing },
  });
  expect(run).toMatchObject({ status: 0, err: '' });
  expect(run.out === JSON.stringify({ a: cells })).toBe(true);
});

test('a file that changes between the passes', async () => {
  const path = join(scratch({ 'a.csv': 'a,b\n1\n2,3\n' }), 'a.csv');
  // The warning about the short row comes when the first pass is over.
  await expect(read(path, { onWarning: () => appendFileSync(path, 'x,y\n') }).toDict()).rejects.toThrow(
    'changed while',
  );
});

describe.skipIf(!isPosix)('on POSIX', () => {
  const limited = (limit, args, options) =>
    spawnSync(
      'sh',
      ['-c', `trap '' XFSZ; ulimit ${limit}; exec "$@"`, 'sh', process.execPath, COMMAND, ...args],
      { encoding: 'utf8', ...options },
    );

  test('a disk that fills up', () => {
    const cwd = scratch({ 'out.json': 'old' });
    const input = join(scratch({ 'a.csv': LARGE }), 'a.csv');
    expect(limited('-f 100', [input, '-o', 'records', '--output', 'out.json'], { cwd })).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('cannot write out.json'),
    });
    expectUntouched(cwd);
  });

  test.each(['SIGINT', 'SIGTERM', 'SIGHUP'])('%s leaves nothing behind', async (signal) => {
    const cwd = scratch({ 'out.json': 'old' });
    const child = spawn(process.execPath, [COMMAND, '--output', 'out.json'], {
      cwd,
      env: { ...process.env, TMPDIR: cwd },
    });
    await new Promise((resolve) => child.stdin.write(LARGE, resolve));
    await vi.waitFor(() => expect(readdirSync(cwd)).toHaveLength(2));
    child.kill(signal);
    expect(await once(child, 'exit')).toEqual([null, signal]);
    expectUntouched(cwd);
  });

  test('more part files than file handles', () => {
    const parts = Array.from({ length: 600 }, (_, n) => [
      `k=${n % 3}/part-${n}.${n % 2 ? 'csv' : 'json'}`,
      n % 2 ? 'a\n1\n' : '{"a":1}\n',
    ]);
    const run = limited('-n 64', [scratch(Object.fromEntries(parts)), '--count-by', 'k', '-o', 'map']);
    expect(run).toMatchObject({ status: 0, stdout: '{"0":200,"1":200,"2":200}\n' });
  });
});

describe('limits, under a small heap', () => {
  const env = { ...process.env, NODE_OPTIONS: '--max-old-space-size=200' };
  const long = (lead, length, tail) =>
    Buffer.concat([Buffer.from(lead), Buffer.alloc(length, 'x'), Buffer.from(tail)]);
  const keys = (count) => Array.from({ length: count }, (_, n) => `{"k${n}":1}`).join('\n');

  test.each([
    ['a CSV cell', () => long('a,b\n1,', 65 << 20, '\n'), '64 MiB'],
    ['a CSV header', () => long('', 65 << 20, '\n'), '64 MiB'],
    ['a JSON string', () => long('{"a":"', 65 << 20, '"}'), '64 MiB'],
    ['the cells of a late row', () => `a,b\n${'1,2\n'.repeat(50_000)}${','.repeat(200_000)}x\n`, '100,000'],
    ['the keys of all records', () => keys(100_001), '100,000'],
    ['the nesting of one object', () => '{"a":'.repeat(100_000), '256'],
  ])('%s', (_, input, limit) => {
    expect(todict([], input(), { env })).toMatchObject({
      status: 1,
      out: '',
      err: expect.stringContaining(limit),
    });
  });

  test('a cell just under the limit is read', () => {
    expect(todict(['--select', 'length(b) as n', '-o', 'values'], long('a,b\n1,', 63 << 20, '\n')).out).toBe(
      `[[${63 << 20}]]`,
    );
  });
});

// It rests on V8's rules of thumb, which are known up to this version.
const hasKnownHeap = Number.parseInt(process.versions.node, 10) <= 24;

test.runIf(hasKnownHeap)('a collection that is nearly due happens before the exit', () => {
  // Scavenges that free nearly everything bring V8's limit down to just above the heap's size.
  const churn = 'data:text/javascript,for (let n = 0; n < 300; n++) globalThis.last = Array(1e4).fill(n);';
  const flags = ['--trace-gc', '--max-semi-space-size=1', '--import', churn];
  const run = spawnSync(process.execPath, [...flags, COMMAND, '--version'], { encoding: 'utf8' });
  expect(run.status).toBe(0);
  expect(run.stdout).toContain('Mark-Compact');
});
