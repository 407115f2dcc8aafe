// Parquet that is made by hand: old forms, unsupported ones, and damage of particular kinds.
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { read } from '../src/index.js';
import { fixture } from './support/command.js';
import { converted } from './support/in-process.js';
import { dataPage, int32, lengthPrefixed, parquetFile } from './support/parquet-builder.js';

const [INT32, BYTE_ARRAY] = [1, 6];
const [REQUIRED, OPTIONAL, REPEATED] = [0, 1, 2];
const [GZIP, LZO, LZ4] = [2, 3, 5];
const BIT_PACKED = 4;

const hex = (text) => Buffer.from(text.replaceAll(' ', ''), 'hex');
const list = async (file, steps = {}) => (await converted(file, { orient: 'list', steps })).out;

/** A required INT32 column of one row. */
function sevens(name, { body = int32(7), codec = 0, path = undefined, schema = {}, ...page } = {}) {
  return {
    schema: [{ 1: INT32, 3: REQUIRED, 4: name, ...schema }],
    codec,
    path,
    pages: dataPage(body, 1, { size: 4, ...page }),
  };
}

test.each([
  ['Hadoop', '00000004 00000005 40 07000000'],
  ['a bare block', '40 07000000'],
  ['a frame', '04224d18 604082 05000000 40 07000000 00000000'],
  [
    'a frame with an uncompressed block, a size and checksums',
    '04224d18 7840 0400000000000000 00 04000080 07000000 aabbccdd 00000000',
  ],
])('the older LZ4 codec as %s', async (_, body) => {
  expect(await list(parquetFile([sevens('a', { codec: LZ4, body: hex(body) })], 1))).toBe('{"a":[7]}');
});

test('levels in the deprecated BIT_PACKED encoding', async () => {
  const pages = dataPage(Buffer.concat([Buffer.from([0b1010_0000]), int32(1), int32(2)]), 3, {
    levelEncoding: BIT_PACKED,
  });
  expect(await list(parquetFile([{ schema: [{ 1: INT32, 3: OPTIONAL, 4: 'a' }], pages }], 3))).toBe(
    '{"a":[1,null,2]}',
  );
});

test('a repeated leaf with no annotation is a list', async () => {
  const levels = (...values) => lengthPrefixed(Buffer.from(values.flatMap((level) => [2, level])));
  const pages = dataPage(Buffer.concat([levels(0, 1, 0), levels(1, 1, 0), int32(1), int32(2)]), 3);
  const column = { schema: [{ 1: INT32, 3: REPEATED, 4: 'a' }], pages, count: 3 };
  expect(await list(parquetFile([column], 2))).toBe('{"a":[[1,2],[]]}');
});

test.each([
  ['is compressed with LZO', sevens('odd', { codec: LZO })],
  ['is compressed with the codec 30', sevens('odd', { codec: 30 })],
  ['has the Parquet encoding number 30', sevens('odd', { encoding: 30 })],
])('a column that %s is named, and can be left out', async (reason, odd) => {
  const file = parquetFile([odd, sevens('a')], 1);
  await expect(list(file)).rejects.toThrow(
    `standard input: column "odd" ${reason}, which todict does not read; --select or --drop`,
  );
  expect(await list(file, { select: ['a'] })).toBe('{"a":[7]}');
  expect(await list(file, { drop: ['odd'] })).toBe('{"a":[7]}');
});

test('a summary file, whose rows are in other files, is not called damaged', async () => {
  await expect(list(parquetFile([sevens('a', { path: 'part-0.parquet' })], 1))).rejects.toThrow(
    /^standard input: this Parquet file only lists other files/,
  );
});

test.each([
  ['gzip data that is cut', { codec: GZIP, body: gzipSync(int32(7)).subarray(0, 14) }],
  ['gzip data that is too long', { codec: GZIP, body: gzipSync(Buffer.alloc(99)) }],
  ['a size that no LZ4 data expands to', { codec: LZ4, size: 2 ** 31 - 1 }],
  ['an LZ4 match before the start', { codec: LZ4, body: hex('00 0100') }],
  ['indices with no dictionary', { encoding: 8 }],
  ['deltas with no miniblocks', { encoding: 5, body: hex('8001 00 01 0e') }],
])('%s is damage in its column', async (_, page) => {
  await expect(list(parquetFile([sevens('a', page)], 1))).rejects.toThrow(
    'damaged or cut short (column "a": ',
  );
});

test('a changed value fails the checksum of its page', async () => {
  const bytes = readFileSync(fixture('writers/pyarrow-checksums.parquet'));
  bytes[bytes.indexOf('é') + 1]++;
  await expect(list(bytes)).rejects.toThrow('column "lengths": a page does not match its checksum');
});

test.each([
  ['ARROW:schema', 'bm90IGEgc2NoZW1h'],
  ['org.apache.spark.sql.parquet.row.metadata', '{"fields":[{"name":"other","type":"interval year"},null]}'],
  ['pandas', '{"index_columns":[{"start":"x"},"gone"],"columns":[null],"column_indexes":[{},{}]}'],
  ['pandas', '{'],
])('%s of %s is ignored', async (key, value) => {
  const column = sevens('a', { schema: { 6: 15 } });
  expect((await converted(parquetFile([column], 1, { [key]: value }), { orient: 'split' })).out).toBe(
    '{"index":[0],"columns":["a"],"data":[[7]]}',
  );
});

test('what onWarning throws arrives as it was thrown', async () => {
  const thrown = new Error('stop');
  const onWarning = () => {
    throw thrown;
  };
  await expect(read(fixture('writers/pandas-periods.parquet'), { onWarning }).toDict()).rejects.toBe(thrown);
});

/** A variant column of one row, whose metadata has the one key "k". */
function variantFile(value) {
  const leaf = (name, bytes) => ({
    schema: [{ 1: BYTE_ARRAY, 3: REQUIRED, 4: name }],
    pages: dataPage(lengthPrefixed(bytes), 1),
  });
  const metadata = leaf('metadata', hex('01 01 00 01 6b'));
  const group = { ...metadata, schema: [{ 3: REQUIRED, 4: 'v', 5: 2, 10: { 16: {} } }, ...metadata.schema] };
  return parquetFile([group, { ...leaf('value', value), isNested: true }], 1);
}

test.each([
  ['44 0100000000000000', '"00:00:00.000001"'],
  ['48 0100000000000000', '"1970-01-01T00:00:00.000000001Z"'],
  ['4c 0100000000000000', '"1970-01-01T00:00:00.000000001"'],
  ['50 00112233445566778899aabbccddeeff', '"00112233-4455-6677-8899-aabbccddeeff"'],
  ['42 01000000 00 00 01 04', '{"k":true}'],
])('the variant %s', async (value, json) => {
  expect(await list(variantFile(hex(value)))).toBe(`{"v":[${json}]}`);
});

test.each([
  ['18 01', 'damaged.*longer than its bytes'],
  ['05 ff', 'damaged.*not UTF-8'],
  ['02 01 05 00 01 04', 'damaged.*longer than its bytes'],
  ['02 01 01 00 01 04', 'damaged.*a key that it does not have'],
  ['03 02 00 00 01 04', 'damaged.*overlap'],
  ['fc', '^standard input: column "v" holds a variant of the type 63'],
])('the variant %s is refused', async (value, message) => {
  await expect(list(variantFile(hex(value)))).rejects.toThrow(new RegExp(message));
});
