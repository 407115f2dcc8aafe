import { readFileSync } from 'node:fs';
import * as arrow from 'apache-arrow';
import { describe, expect, test } from 'vitest';
import { valuesOf } from '../src/frame/values.js';
import { loadZstd } from '../src/io/zstd.js';
import { readStream } from '../src/read/arrow/ipc.js';
import { fixture } from './support/command.js';
import { converted } from './support/in-process.js';

const read = (name) => readFileSync(fixture(`writers/${name}`));
const list = async (input, steps = {}) =>
  (await converted(input, { orient: 'list', steps, options: { from: 'arrow' } })).out;
const streamOf = (...tables) =>
  Buffer.from(
    arrow.tableToIPC(new arrow.Table(tables.flatMap((columns) => arrow.tableFromArrays(columns).batches))),
  );
const END_MARKER_BYTES = 8;

describe('a stream', () => {
  const first = { a: Int32Array.of(1, 2), b: Int32Array.of(3, 4) };
  const stream = streamOf(first, { a: Int32Array.of(5), b: Int32Array.of(6) });
  const firstEnd = streamOf(first).length - END_MARKER_BYTES;
  const secondEnd = stream.length - END_MARKER_BYTES;

  test('is cut short wherever it stops inside a message, even in a column that is not wanted', async () => {
    const cuts = [
      firstEnd + 2,
      firstEnd + 4,
      firstEnd + 8,
      firstEnd + 20,
      secondEnd - 12,
      secondEnd - 1,
      secondEnd + 4,
    ];
    for (const end of cuts)
      await expect(list(stream.subarray(0, end), { select: ['a'] })).rejects.toThrow('ends inside a message');
  });

  test('may end without its marker', async () => {
    expect(await list(stream.subarray(0, secondEnd))).toBe('{"a":[1,2,5],"b":[3,4,6]}');
  });

  test('may be followed by another with the same columns, but not with others', async () => {
    expect(await list(Buffer.concat([stream, stream]), { select: ['a'] })).toBe('{"a":[1,2,5,1,2,5]}');
    await expect(list(Buffer.concat([stream, streamOf({ a: Float32Array.of(1) })]))).rejects.toThrow(
      /^standard input: a second Arrow stream/,
    );
  });
});

test('a union is named, and can be left out', async () => {
  const file = read('pyarrow-unions.arrow');
  await expect(list(file)).rejects.toThrow(
    /^standard input: column "dense" has the Arrow type Union, .*--select or --drop/,
  );
  expect(await list(file, { drop: ['dense,sparse'] })).toBe('{"n":[5,6]}');
});

test('a stream in memory, as Spark sends it', async () => {
  // A file holds a whole stream after its first eight bytes.
  const stream = read('pyarrow-zstd.arrow').subarray(8);
  const [batch] = readStream(stream, await loadZstd()).batches;
  expect(valuesOf(batch.columns[0])).toEqual([...Array(300).keys()]);
  expect(() => [...readStream(stream).batches]).toThrow('ZSTD');
  const { fields, converted } = readStream(read('pyarrow-rare-types.arrow').subarray(8));
  expect([...converted].map((at) => fields[at].name)).toEqual(['interval']);
});
