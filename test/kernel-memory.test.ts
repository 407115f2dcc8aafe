// Batches and output are views of a kernel's memory, which is reused. Nothing may be overwritten too soon.
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeEach, describe, expect, test } from 'vitest';
import { jsonCells } from '../src/encode/json-cells.js';
import { columnOf } from '../src/frame/build.js';
import { spanTexts } from '../src/frame/column.js';
import { copyColumn } from '../src/frame/take.js';
import { STRING } from '../src/frame/types.js';
import { BufferedWriter } from '../src/io/buffered-writer.js';
import { writeJob } from '../src/plan/write-job.js';
import { BufferPool, KernelPool } from '../src/read/parquet/buffer-pool.js';
import { sortFrame } from '../src/steps/sort/sort-frame.js';
import { Arena } from '../src/wasm/arena.js';
import { Kernel } from '../src/wasm/kernel.js';
import { scratch } from './support/command.js';
import { converted } from './support/in-process.js';

const MIB = 1024 * 1024;
const csvOf = (rows) => `n,text\n${rows.map(({ n, text }) => `${n},${text}\n`).join('')}`;
const shapesOf = (rows) => {
  const [n, text] = ['n', 'text'].map((name) => rows.map((row) => row[name]));
  return { records: rows, list: { n, text }, dict: { n: { ...n }, text: { ...text } } };
};

describe.each(['records', 'list', 'dict'])('%s', (orient) => {
  test('borrowed bytes are not overwritten while a slow reader drains them', async () => {
    const rows = Array.from({ length: 150_000 }, (_, n) => ({ n, text: `t${n}`.repeat(8) }));
    const chunks = [];
    const writer = new BufferedWriter(async (bytes) => {
      await sleep(15);
      chunks.push(Buffer.from(bytes));
    });
    const source = [`${scratch({ 'a.csv': csvOf(rows) })}/a.csv`];
    await writeJob({ source, options: {}, stages: [{}] }, { orient }, writer, { warn: expect.unreachable });
    await writer.flush();
    expect(String(Buffer.concat(chunks)) === `${JSON.stringify(shapesOf(rows)[orient])}\n`).toBe(true);
  });

  test('rows too long for the output buffer keep their place among the others', async () => {
    // A control character takes six bytes in JSON.
    const long = ['x'.repeat(4 * MIB), 'y\u0001'.repeat(MIB / 2), 'z'.repeat(1.5 * MIB)];
    const rows = Array.from({ length: 3000 }, (_, n) => ({ n, text: long[(n - 900) / 1000] ?? `t${n}` }));
    const { out } = await converted(csvOf(rows), { orient, step: 8 * MIB });
    expect(out === JSON.stringify(shapesOf(rows)[orient])).toBe(true);
  });
});

test('a view outlasts the growth of its kernel', () => {
  const kernel = new Kernel('cells');
  const address = kernel.store(Buffer.from('kept'));
  const view = kernel.bytes(address, 4);
  const far = kernel.allocate(100 * MIB) + 100 * MIB - 3;
  kernel.bytes(far, 3).write('far');
  expect([String(view), String(kernel.bytes(far, 3))]).toEqual(['kept', 'far']);
  expect(kernel.contains(view)).toBe(true);
  expect(kernel.locate(view)).toBe(address);
});

test('a replacement leaves alone the dictionary that later pages use', async () => {
  const words = ['red', 'green', 'blue'];
  const rows = Array.from({ length: 90_000 }, (_, n) => ({ n, text: words[n % 3] }));
  const { bytes } = await converted(csvOf(rows), { to: 'parquet' });
  const swapped = { red: 'green', green: 'red', blue: 'blue' };
  const steps = { replace: ['red,green=green,red'], where: ['n > 10'] };
  const { out } = await converted(bytes, { orient: 'records', steps });
  const expected = rows.slice(11).map(({ n, text }) => ({ n, text: swapped[text] }));
  expect(out === JSON.stringify(expected)).toBe(true);
});

test('the columns of a very wide row group spread over kernels, which the next group uses again', () => {
  const memories = new KernelPool();
  const kernelsOfGroup = () => {
    memories.clear();
    return Array.from({ length: 4 }, () => {
      const { kernel } = memories.pick();
      new BufferPool(kernel).allocate(150 * MIB);
      return kernel;
    });
  };
  const first = kernelsOfGroup();
  expect(first.map((kernel) => first.indexOf(kernel))).toEqual([0, 0, 2, 2]);
  expect(kernelsOfGroup().map((kernel) => first.indexOf(kernel))).toEqual([0, 0, 2, 2]);
});

test('a view that is used after its scope was freed no longer holds its bytes', () => {
  const kernel = new Kernel('cells');
  const outer = kernel.bytes(kernel.store(Buffer.from('outer')), 5);
  const inner = kernel.scoped(() => kernel.bytes(kernel.store(Buffer.from('inner')), 5));
  expect([String(outer), inner.toString('hex')]).toEqual(['outer', 'fdfdfdfdfd']);
});

test('a batch that is kept without copying is spoiled, and its copy is not', async () => {
  const words = columnOf(STRING, ['b', 'a']);
  const frame = {
    fields: [{ name: 'word', type: STRING }],
    index: [],
    async *batches() {
      yield { length: 2, columns: [words] };
    },
  };
  const kept = [];
  for await (const { columns } of sortFrame(frame, [
    { position: 0, descending: false, nullsFirst: true },
  ]).batches())
    kept.push(columns[0], copyColumn(columns[0]));
  expect(kept.map((column) => spanTexts(column).join())).toEqual([',', 'a,b']);
});

describe('under a limit on address space', () => {
  beforeEach(() => {
    Arena.addressSpaceLimit = 512 * MIB;
    return () => {
      Arena.addressSpaceLimit = Number.POSITIVE_INFINITY;
    };
  });
  const MESSAGE = 'out of memory: the limit on address space (ulimit -v 524288) is too low';

  test('an allocation that does not fit names the limit', () => {
    const kernel = new Kernel('cells');
    kernel.allocate(20 * MIB);
    expect(() => kernel.allocate(20 * MIB)).toThrow(MESSAGE);
  });

  test('so does a kernel that fails to grow by itself', () => {
    // A control character takes six bytes in JSON.
    const column = { ...columnOf(STRING, ['\u0001'.repeat(8 * MIB)]), kernel: new Kernel('cells') };
    expect(() => jsonCells(column)).toThrow(MESSAGE);
  });
});

test('an allocation past 4 GiB is an error about memory', () => {
  expect(() => new Kernel('cells').allocate(4096 * MIB)).toThrow(
    'out of memory: this job needs more than the 4 GiB',
  );
});
