import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { DataError } from '../src/errors/errors.js';
import { listFiles } from '../src/read/inputs.js';
import { openFiles } from '../src/read/readers.js';
import { memoryFile } from '../src/read/source/memory.js';
import { chunksOf, readBytes } from '../src/read/source/source.js';
import { SpoolCache } from '../src/read/source/spool-cache.js';
import { transformedFile } from '../src/read/source/stream.js';
import { fixture, scratch, todict } from './support/command.js';
import { converted, SEED } from './support/in-process.js';
import { zipOf } from './support/zip.js';

const latin1 = (text) => Buffer.from(text, 'latin1');
const listed = (input, more = {}) => converted(input, { orient: 'list', ...more });

/** Opens inputs as a run would, and gives what was found in them. */
async function opened(inputs, options = {}) {
  const [warnings, explained, releases] = [[], [], []];
  const context = {
    ...options,
    rowLimit: Number.POSITIVE_INFINITY,
    singlePass: false,
    warn: (_, message) => warnings.push(message),
    explain: (_, flags) => explained.push(flags.join(' ')),
    defer: (release) => releases.push(release),
  };
  try {
    const tables = await openFiles(listFiles(inputs, context), context);
    const paths = [...tables.keys()].map(({ path }) => path);
    return { paths, names: [...tables.values()].map(({ names }) => names), warnings, explained };
  } finally {
    for (const release of releases.reverse()) await release();
  }
}

describe('a transformed file', () => {
  const numbered = (size) => Buffer.from(Uint32Array.from({ length: size / 4 }, (_, at) => at).buffer);
  const whole = async (file, access) => {
    const source = file.open(access);
    const chunks = [];
    for await (const chunk of chunksOf(source)) chunks.push(chunk);
    source.close();
    return Buffer.concat(chunks);
  };
  const bytesAt = async (file, position) => {
    const source = file.open('random');
    return readBytes(source, position, 4).finally(source.close);
  };
  const newCache = () => {
    const cache = new SpoolCache();
    onTestFinished(() => cache.close());
    return cache;
  };
  const counted = (bytes, cache) => {
    const file = transformedFile({ ...memoryFile('f', bytes), cache }, 0, (chunks) => {
      file.runs++;
      return chunks;
    });
    return Object.assign(file, { runs: 0 });
  };

  test('is transformed once for all passes', async () => {
    const bytes = numbered(3_000_000);
    const file = counted(bytes, newCache());
    await bytesAt(file, 0);
    for (const access of ['forward', 'random', 'final'])
      expect((await whole(file, access)).equals(bytes)).toBe(true);
    expect(file.runs).toBe(1);
  });

  test('spools nothing in a final pass', async () => {
    const cache = newCache();
    expect((await whole(counted(numbered(3_000_000), cache), 'final')).length).toBe(3_000_000);
    expect(cache.size).toBe(0);
  });

  test('is finished if it is small, and started again if it is large, when many wait', async () => {
    const cache = newCache();
    const contents = Array.from({ length: 10 }, (_, at) => numbered(at % 2 ? 2_000_000 : 200_000));
    const files = contents.map((bytes) => counted(bytes, cache));
    for (const file of files) await bytesAt(file, 0);
    for (const access of ['forward', 'final'])
      for (const [at, file] of files.entries())
        expect((await whole(file, access)).equals(contents[at])).toBe(true);
    expect(files.slice(0, 4).map(({ runs }) => runs)).toEqual([1, 2, 1, 2]);
  });

  test('needs no temporary file to be read in order, and says so when it is read at random', async () => {
    const cache = newCache();
    cache.failure = new DataError('no temporary file');
    const bytes = numbered(400_000);
    const file = counted(bytes, cache);
    for (let pass = 0; pass < 2; pass++) expect((await whole(file, 'forward')).equals(bytes)).toBe(true);
    const jumping = async () => {
      for (let jump = 0; jump < 100; jump++) await bytesAt(file, jump % 2 ? 0 : 399_000);
    };
    await expect(jumping()).rejects.toBe(cache.failure);
  });

  test('gives the right bytes in any order of reads', async () => {
    const bytes = numbered(1_600_000);
    const reads = fc.array(fc.tuple(fc.nat(7), fc.integer({ min: 0, max: 399_999 })), { minLength: 20 });
    const property = fc.asyncProperty(reads, async (pairs) => {
      const cache = newCache();
      const files = Array.from({ length: 8 }, () => counted(bytes, cache));
      for (const [at, number] of pairs)
        expect((await bytesAt(files[at], 4 * number)).readUInt32LE()).toBe(number);
    });
    await fc.assert(property, { ...SEED, numRuns: 5 });
  });
});

describe('gzip', () => {
  const members = [gzipSync('a\n1\n'), gzipSync('2\n'), gzipSync('3\n')];

  test.each([1, 7, members[0].length, 65536])('members after padding, in pieces of %i', async (step) => {
    const input = Buffer.concat([members[0], Buffer.alloc(40), members[1], members[2], Buffer.alloc(3)]);
    expect(await listed(input, { step })).toMatchObject({ out: '{"a":[1,2,3]}', warnings: [] });
  });

  test.each([
    ['garbage', 'followed by bytes that are not gzip'],
    ['\0\0garbage', 'followed by bytes that are not gzip'],
    ['\0\x1f', 'truncated'],
    ['\x1f\x8b\x07\0\0\0\0\0\0\0', 'damaged'],
  ])('followed by %j', async (tail, message) => {
    await expect(listed(Buffer.concat([members[0], latin1(tail)]))).rejects.toThrow(message);
  });

  test('inside gzip, up to a limit', async () => {
    const wrapped = (times) => (times === 0 ? 'a\n1\n' : gzipSync(wrapped(times - 1)));
    expect((await listed(wrapped(4))).out).toBe('{"a":[1]}');
    await expect(listed(wrapped(5))).rejects.toThrow('compressed more than 4 times');
  });
});

describe('Zstandard', () => {
  // A frame of one raw block, as RFC 8878 lays it out.
  const frame = (text) =>
    latin1(`\x28\xb5\x2f\xfd\x20${String.fromCharCode(text.length, text.length * 8 + 1)}\0\0${text}`);

  test('frames, after a skippable one', async () => {
    const input = Buffer.concat([latin1('\x50\x2a\x4d\x18\x01\0\0\0x'), frame('a\n1\n'), frame('2\n')]);
    expect((await listed(input, { step: 3 })).out).toBe('{"a":[1,2]}');
  });

  test('cut short', async () => {
    await expect(listed(frame('a\n1\n').subarray(0, -1))).rejects.toThrow(/^standard input: .*cut short/);
  });
});

describe('a zip archive', () => {
  const files = {
    'k=2/b.csv': 'a\n3\n',
    'k=1/a.csv.gz': gzipSync('a\n1\n2\n'),
    'k=1/': '',
    'k=1/empty.csv': '',
  };
  const hidden = { '__MACOSX/k=1/._a.csv': '\0\x05', '.DS_Store': '\0\0', _SUCCESS: '' };

  test.each([{}, { method: 0 }, { zip64: true }, { streamed: true }])(
    'is a folder, with %j',
    async (options) => {
      const result = await listed(zipOf({ ...files, ...hidden }, options));
      expect(result).toMatchObject({ out: '{"a":[1,2,3],"k":[1,1,2]}', warnings: [] });
    },
  );

  test('holds Parquet and workbooks, and may be compressed itself', async () => {
    const members = {
      'p.parquet': readFileSync(fixture('people.parquet')),
      's.xlsx': readFileSync(fixture('stock.xlsx')),
    };
    const { names } = await opened([{ name: 'z', bytes: gzipSync(zipOf(members, { method: 0 })) }]);
    expect(names.map(([first]) => first)).toEqual(['id', 'sku']);
  });

  test('names are only labels', async () => {
    const { paths } = await opened([
      { name: 'z', bytes: zipOf({ '../up.csv': 'a\n1\n', '/é.csv': 'a\n2\n' }) },
    ]);
    expect(paths).toEqual(['z/../up.csv', 'z//é.csv']);
  });

  test.each([
    ['no files', zipOf({}), 'holds no data files'],
    ['cut short', zipOf(files).subarray(0, -30), 'cut short or damaged'],
    ['a wrong checksum', zipOf(files, { crc: 1 }), '"k=1/a.csv.gz" is damaged'],
    ['a wrong checksum, stored', zipOf(files, { crc: 1, method: 0 }), 'is damaged'],
    [
      'more than it claims',
      zipOf({ a: 'a\n'.repeat(2e6) }, { claimedSize: 9 }),
      'longer than the archive says',
    ],
    ['a bomb', zipOf({ a: 'a', b: 'a' }, { claimedSize: 2e8 }), 'over 256 MiB and over 200 times its size'],
    ['a password', zipOf(files, { flags: 1 }), 'has a password'],
    ['another method', zipOf(files, { method: 12 }), 'method 12'],
    ['another archive', zipOf({ 'in.zip': zipOf(files) }), 'inside another'],
    ['a Delta table', zipOf({ ...files, '_delta_log/0.json': '{}' }), 'Delta'],
    ['.xlsb', zipOf({ '_rels/.rels': '', 'xl/workbook.bin': '' }), '(.xlsb)'],
    ['.ods', zipOf({ mimetype: 'application/vnd.oasis.opendocument.spreadsheet' }), '(.ods)'],
    ['.docx', zipOf({ '_rels/.rels': '', 'word/document.xml': '', mimetype: 'x' }), 'Word'],
  ])('is refused for %s', async (_, archive, message) => {
    await expect(listed(archive)).rejects.toThrow(message);
  });

  test('of several large files is typed from all of them', () => {
    const rows = (last) => `a,b\n${`1,${'x'.repeat(100)}\n`.repeat(21_000)}${last},x\n`;
    const cwd = scratch({ 'z.zip': zipOf({ 'a.csv': rows(2), 'b.csv': rows(2.5) }, { method: 0 }) });
    const run = todict(['z.zip', '--count-by', 'a', '-o', 'list'], '', { cwd });
    expect(run).toMatchObject({ status: 0, err: '', out: '{"a":[1.0,2.0,2.5],"count":[42000,1,1]}' });
  });
});

describe('detection', () => {
  const formatOf = async (text, options, name = 'in') =>
    (await opened([{ name, bytes: latin1(text) }], options)).explained[0];
  const compound = (entry) =>
    latin1('\xd0\xcf\x11\xe0'.padEnd(512, '\0') + Buffer.from(entry, 'utf16le').toString('latin1'));

  test.each([
    ['[id],[name]\n1,a\n', {}, 'in', 'csv'],
    ['# note\n[id],[name]\n1,a\n', {}, 'in', 'csv'],
    ['// note\n{a},b\n1,2\n', { comment: '//' }, 'in', 'csv'],
    ['(a),b\n1,2\n', {}, 'in', 'csv'],
    ['#id,v\n[1],2\n', {}, 'in', 'csv'],
    ['#id,v\n{"a":1},2\n', {}, 'in', 'csv'],
    ["('a'),b\n1,2\n", {}, 'in', 'csv'],
    ['#at\n[2031-04-03] up\n', {}, 'in', 'csv'],
    ['a,b\n1,2\n', {}, 'fake.xlsx', 'csv'],
    ['a\tb\n', {}, 'in.TSV', 'tsv'],
    ['[{a: 1}]', {}, 'in.jsonc', 'json5'],
    ["[{'a': None}]", { from: 'python' }, 'in.csv', 'python'],
  ])('%j with %j in %s is %s', async (text, options, name, format) => {
    expect(await formatOf(text, options, name)).toBe(`--from ${format}`);
  });

  test.each([
    '// stock\n[{"a": 1}]',
    `/* ${'long, '.repeat(2000)}\n*/ {"a": [1]}`,
    "# rows\n[{'a': 1}]",
    '[None, 1]',
    '// stock\n[{"a": "]}, x"}] // end',
    '# rows\n[\n1]',
    "({'a': 1}, {'a': 2})",
    "(('a', 1), ('b', 2))",
  ])('relaxed JSON is not CSV, case %#', async (text) => {
    await expect(listed(text)).rejects.toThrow(/--from (json5|python)/);
  });

  test.each([
    ['in', latin1('\xfd7zXZ\0\0'), 'xz -dc'],
    ['in', latin1('BZh11AY&SY'), 'bzip2 -dc'],
    ['in', gzipSync(`${'a.csv'.padEnd(257, '\0')}ustar\0`), 'tar -xf'],
    ['in.csv.br', latin1('\x0b\x01\x80a'), 'brotli -dc'],
    ['in', compound('Workbook'), '(.xls)'],
    ['in', latin1('\xd0\xcf\x11\xe0'), '(.xls)'],
    ['in', compound('EncryptedPackage'), 'password'],
  ])('another kind of file is named, case %#', async (name, bytes, message) => {
    await expect(opened([{ name, bytes }])).rejects.toThrow(message);
  });
});

describe('warnings about the inputs', () => {
  const parquet = readFileSync(fixture('people.parquet'));
  const [csv, json] = [fixture('people.csv'), fixture('nested.json')];

  test.each([
    [[csv], { path: 'a' }, ['--path does not apply to CSV input, and is ignored']],
    [[csv, json], { sheet: 'a' }, ['--sheet does not apply to CSV or JSON input, and is ignored']],
    [[csv, json], { delimiter: ',' }, []],
    [
      [fixture('people.parquet')],
      { header: false },
      ['--no-header does not apply to Parquet input, and is ignored'],
    ],
    [
      [fixture('people.parquet')],
      { skipRows: 0 },
      ['--skip-rows does not apply to Parquet input, and is ignored'],
    ],
    [[fixture('people.parquet')], { header: true, infer: true, trim: false, null: [], decimal: ',' }, []],
    [[{ name: 'z', bytes: zipOf({ 'k=x/a': parquet }) }], { null: ['x'] }, []],
  ])('a flag that cannot apply, case %#', async (inputs, options, warnings) => {
    expect((await opened(inputs, options)).warnings).toEqual(warnings);
  });

  test.each([
    'manifest',
    'orders_manifest',
    'manifest.json',
    'README.md',
    'SHA256SUMS',
    'a.parquet.md5',
    'Thumbs.db',
  ])('%s is left out of a folder', async (name) => {
    const folder = scratch({ 'a.parquet': parquet, [name]: 'x' });
    const { paths, warnings } = await opened([folder]);
    expect(paths).toEqual([join(folder, 'a.parquet')]);
    expect(warnings).toEqual([expect.stringContaining(`left out "${name}"`)]);
  });

  test.each([
    [['a.csv', 'manifest.csv']],
    [['manifest']],
    [['license.csv', 'part-0']],
    [['license_a', 'license_b']],
  ])('%j are all read', async (names) => {
    const { paths, warnings } = await opened([
      scratch(Object.fromEntries(names.map((name) => [name, 'a\n1\n']))),
    ]);
    expect([paths.length, warnings]).toEqual([names.length, []]);
  });

  test('parts with no name in common, until the advice is followed', async () => {
    const folder = scratch({ 'a.csv': 'bolt,Oslo\nnut,Rome\n', 'b.csv': 'pin,Bern\ncap,Riga\n' });
    expect((await opened([folder])).warnings).toEqual([expect.stringContaining('--no-header or --names')]);
    expect((await opened([folder], { header: false })).warnings).toEqual([]);
    expect((await opened([folder], { names: ['a', 'b'] })).warnings).toEqual([]);
    expect((await opened([join(folder, 'a.csv'), join(folder, 'b.csv')])).warnings).toEqual([]);
  });
});

test('a stream is released when the run ends', async () => {
  const stream = new Readable({ read: () => stream.push('a,b\n'.repeat(1000)), encoding: 'utf8' });
  expect((await opened([{ name: 's', stream: () => stream }])).names).toEqual([['a', 'b']]);
  expect(stream.destroyed).toBe(true);
});
