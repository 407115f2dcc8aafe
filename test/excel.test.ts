import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { DataError } from '../src/errors/errors.js';
import { fixture, scratch, todict } from './support/command.js';
import { converted, SEED } from './support/in-process.js';
import { rowsXml, workbookParts, zipOf } from './support/zip.js';

const workbook = (rows, parts) => zipOf(workbookParts(rows, parts));
const file = (name) => readFileSync(fixture(`excel/${name}.xlsx`));

async function read(bytes, options = {}, more = {}) {
  const { out, warnings } = await converted(bytes, { orient: 'list', options, ...more });
  return { out, warnings, columns: JSON.parse(out) };
}

/** The JSON of a column `a` whose cells are given as XML. */
async function column(cells, parts, options) {
  const rows = cells.map((cell, at) => `<row r="${at + 1}">${cell.replace('<c', `<c r="A${at + 1}"`)}</row>`);
  const { out } = await read(workbook(rows.join(''), parts), {
    names: ['a'],
    skipRows: 0,
    keepNoise: true,
    ...options,
  });
  return out.slice('{"a":'.length, -1);
}

const number = (text, style = 0) => `<c s="${style}"><v>${text}</v></c>`;
const typed = (type, text, style = 0) => `<c s="${style}" t="${type}"><v>${text}</v></c>`;

describe('workbooks of real writers', () => {
  const columns = {
    text: [' a & <b> ', '007', 'Zoë\n名'],
    whole: [1, -2, null],
    fraction: [0.1, 2, null],
    flag: [true, false, null],
    day: ['2031-04-03', '1999-12-31', null],
    moment: ['2031-04-03T10:30:00.25', '1969-07-20T00:00:00', null],
    clock: ['09:05:00', '23:59:59', null],
    elapsed: ['P1DT12H', 'PT1M30S', null],
  };

  test.each([
    'xlsxwriter',
    'xlsxwriter-1904',
    'xlsxwriter-inline',
    'openpyxl',
    'openpyxl-1904',
    'openpyxl-iso',
  ])('%s', async (name) => {
    const result = await read(file(name));
    expect([result.columns, result.warnings]).toEqual([columns, []]);
    expect(result.out).toContain('"whole":[1,-2,null],"fraction":[0.1,2.0,null]');
  });

  test('pandas, with its index', async () => {
    const { out } = await read(file('pandas'));
    expect(out).toBe('{"Unnamed: 0":["x","y"],"n":[1.5,null],"at":["2031-04-03T10:30:00",null]}');
  });
});

describe('sheets', () => {
  test('the first visible one is read, and the others that hold data are named', async () => {
    const { columns, warnings } = await read(file('report'));
    expect(columns).toEqual({ region: ['north', 'south', 'west'], amount: [1200, 7, null] });
    expect(warnings).toEqual([
      expect.stringContaining('read the sheet "Sales", and not "Staff"; --sheet'),
      expect.stringContaining('"Quarterly sales"; --skip-rows 3'),
      expect.stringMatching(/cell C7.*#DIV\/0!/),
    ]);
  });

  test('following the advice gives the same table in silence', async () => {
    const { columns, warnings } = await read(file('report'), {
      sheet: 'Sales',
      skipRows: 3,
      null: ['#DIV/0!'],
    });
    expect([columns.amount, warnings]).toEqual([[1200, 7, null], []]);
  });

  test.each([
    ['Staff', '{"name":["Ana"],"age":[29]}'],
    ['staff', '{"name":["Ana"],"age":[29]}'],
    ['1', '{"key":["k"]}'],
  ])('--sheet %s', async (sheet, out) => {
    expect(await read(file('report'), { sheet })).toMatchObject({ out, warnings: [] });
  });

  test.each([
    ['Staf', 'did you mean "Staff"?'],
    ['0', 'its sheets are "Lookup", "Sales"'],
    ['6', 'no sheet "6"'],
    ['Chart', 'has no cells'],
  ])('--sheet %s is refused', async (sheet, message) => {
    await expect(read(file('report'), { sheet })).rejects.toThrow(message);
  });
});

describe('cells', () => {
  test.each([
    ['USD 0.00', 45000, '[45000]'],
    ['Rs. #,##0', 45000, '[45000]'],
    ['hh:mm:ss.000', 0.5, '["12:00:00"]'],
    ['hh:mm:ss,00', 0.5, '["12:00:00"]'],
    ['h:mm:ss', 0.999999999988426, '["00:00:00"]'],
  ])('the format %s with %d', async (format, value, json) => {
    expect(await column([number(value, 1)], { formats: [format] })).toBe(json);
  });

  test('a blank index is not the first shared string', async () => {
    const cells = [typed('s', 0), typed('s', ' ')];
    expect(await column(cells, { strings: ['<t>x</t>'] })).toBe('["x"]');
  });

  test.each([
    [[number('1'), number('2.0'), number('-0'), number('1E+3')], '[1,2,0,1000]'],
    [[number('19.989999999999998'), number('1E+20')], '[19.99,1e+20]'],
    [[number('9007199254740993'), number('1.23456789012346E+17')], '[9007199254740993,123456789012346000]'],
    [[number('123456789012345678901234'), number('1')], '[123456789012345678901234,1]'],
    [
      [number('1'), typed('str', '2'), typed('b', 'true'), number('0.5'), typed('str', '')],
      '[1,"2",true,0.5]',
    ],
    [[typed('str', 'NA'), number('1')], '["NA",1]'],
    [[number('NaN'), number('abc'), number(' '), typed('e', '#N/A')], '[null,"abc",null]'],
    [
      [typed('str', 'a_x000D_b_x005F_x000D_'), typed('str', '&lt;&#233;<![CDATA[&]]>')],
      '["a\\rb_x000D_","<é&"]',
    ],
    [['<c><f>1&lt;2</f><v>3</v></c>', '<c><f>A1</f><v/></c>', '<c t="str"><f>A1</f></c>'], '[3,null,null]'],
  ])('%j', async (cells, json) => {
    expect(await column(cells)).toBe(json);
  });

  test('shared strings are joined from their runs, and trimmed unless their space is preserved', async () => {
    const strings = [
      '<r><t>a </t></r><r><t xml:space="preserve"> b</t></r><rPh><r><t>hint</t></r></rPh>',
      '<t>\n c\u00a0</t>',
    ];
    expect(await column([typed('s', 0), typed('s', 1)], { strings })).toBe('["a b","c\u00a0"]');
  });

  test('empty text is null among numbers, and text among text', async () => {
    const rows = rowsXml([
      ['k', 'n', 's', 'm', 'e'],
      [1, '', '', '', ''],
      [2, 5, 'x', 1, ''],
      [3, 6, 'y', 'z', ''],
    ]);
    const { columns } = await read(workbook(rows));
    expect(columns).toEqual({
      k: [1, 2, 3],
      n: [null, 5, 6],
      s: ['', 'x', 'y'],
      m: ['', 1, 'z'],
      e: ['', '', ''],
    });
  });

  test.each([
    ['00000', '731', '"00731"'],
    ['000', '-6.5', '"-007"'],
    ['00', '-0.2', '"00"'],
    ['00', '1E+21', '"1000000000000000000000"'],
    ['0', '7', '7'],
    ['0.0 "days"', '7', '7'],
    ['0 kg', '7', '7'],
    ['[Red]0;yyyy', '7', '7'],
    [14, '1', '"1900-01-01"'],
    [14, '59', '"1900-02-28"'],
    [14, '61', '"1900-03-01"'],
    [14, '25569.5', '"1970-01-01T12:00:00"'],
    [14, '0.5', '"12:00:00"'],
    [14, '2958466', '2958466'],
    [14, '1E+300', '1e+300'],
    [22, '25569', '"1970-01-01T00:00:00"'],
    [22, '25569.999999999', '"1970-01-02T00:00:00"'],
    [31, '25570', '"1970-01-02"'],
    ['[$-F800]dddd\\, mmmm dd;@', '25569', '"1970-01-01"'],
    ['mmm h:mm', '25569', '"1970-01-01T00:00:00"'],
    ['mm:ss.0', '0.0000173611111', '"00:00:01.5"'],
    ['h:mm', '-0.5', '"-PT12H"'],
    ['[mm]', '2', '"P2D"'],
  ])('the format %j makes %s into %s', async (format, text, json) => {
    expect(await column([number(text, 1)], { formats: [format] })).toBe(`[${json}]`);
  });

  test('the 1904 system starts at 0', async () => {
    expect(await column([number('0', 1), number('-1', 1)], { formats: [14], date1904: true })).toBe(
      '["1904-01-01","1903-12-31"]',
    );
  });

  test('ISO dates', async () => {
    const cells = ['2031-04-03', 'T10:30:00', 'PT1H', 'soon'].map((text) => typed('d', text));
    expect(await column([...cells, typed('d', '2031-04-03T00:00:00Z', 1)], { formats: [14] })).toBe(
      '["2031-04-03","10:30:00","PT1H","soon","2031-04-03"]',
    );
  });

  test('--trim, --null and --no-infer', async () => {
    const cells = [
      typed('s', 0),
      typed('s', 1),
      number('-999'),
      number('1.5'),
      typed('str', ' NA '),
      typed('e', '#REF!'),
    ];
    const parts = { strings: ['<t xml:space="preserve"> a </t>', '<t>b</t>'] };
    const options = { trim: true, null: ['NA', '-999'] };
    expect(await column(cells, parts, options)).toBe('["a","b",null,1.5,null,null]');
    expect(await column(cells, parts, { ...options, infer: false })).toBe('["a","b",null,"1.5",null,null]');
  });
});

describe('the table in a sheet', () => {
  const header = ['k', 'n'];
  const body = (count, from = 0) => Array.from({ length: count }, (_, at) => [`k${from + at}`, from + at]);
  const numbers = (count) => body(count).map(([, n]) => n);
  const sheet = (rows) => workbook(rowsXml(rows));

  test('empty rows and columns around it are no part of it', async () => {
    const rows = [
      ['A long report title', null, null, null, null, null, ''],
      [],
      [null, null, 'k', null, 'n'],
      ...body(3).map(([k, n]) => [null, null, k, 'x', n]),
    ];
    const bytes = workbook(rowsXml(rows, 500));
    const { columns, warnings } = await read(bytes);
    expect(Object.keys(columns)).toEqual(['k', 'Unnamed: 1', 'n']);
    expect(warnings).toEqual([expect.stringContaining('--skip-rows 501 ')]);
    expect(Object.keys((await read(bytes, { skipRows: 502, header: false })).columns)).toEqual([
      '0',
      '1',
      '2',
    ]);
    expect((await read(bytes, { skipRows: 502, names: [...'abcd'] })).columns).toMatchObject({
      c: [0, 1, 2],
      d: [null, null, null],
    });
    await expect(read(bytes, { skipRows: 502, names: ['a'] })).rejects.toThrow(
      '3 columns, but --names gives 1',
    );
  });

  test.each([3, 1000])('after %i rows, what is not data is found', async (count) => {
    const noisy = sheet([
      header,
      ...body(count),
      header,
      ['# note'],
      ...body(count, count),
      [],
      ['Total', 9],
    ]);
    const { columns, warnings } = await read(noisy, { comment: '#' });
    expect(columns.n).toEqual([...numbers(2 * count), 9]);
    expect(warnings.join()).toContain(`row ${count + 2}: left out a repeat of the header`);
    expect(warnings.join()).toMatch(/--skip-footer 1 /);
    expect((await read(noisy, { comment: '#', skipFooter: count + 2 })).columns.n).toEqual(numbers(count));
  });

  test.each([3, 1000])('after %i rows, another table is found', async (count) => {
    const two = sheet([
      header,
      ...body(count),
      [],
      [],
      ['id', 'city', 'size'],
      [1, 'Oslo', 7],
      [2, 'Rome', 28],
    ]);
    expect((await read(two)).warnings.join()).toContain('--table 2');
    expect(await read(two, { table: '1' })).toMatchObject({ columns: { n: numbers(count) }, warnings: [] });
    expect((await read(two, { table: '2' })).out).toBe('{"id":[1,2],"city":["Oslo","Rome"],"size":[7,28]}');
  });

  test('empty rows within it are kept on request', async () => {
    const bytes = workbook(rowsXml([header, ['a', 1]]) + rowsXml([['b', 2]], 53));
    expect(await read(bytes)).toMatchObject({
      columns: { n: [1, 2] },
      warnings: [expect.stringContaining('--keep-empty-rows')],
    });
    expect((await read(bytes, { keepEmptyRows: true })).columns.n).toEqual([1, ...Array(50).fill(null), 2]);
  });

  test('header rows are joined', async () => {
    const bytes = sheet([['k', 'size'], [null, 'cm'], ...body(2)]);
    expect((await read(bytes, { headerRows: 2 })).out).toBe('{"k":["k0","k1"],"size cm":[0,1]}');
  });

  test('an error names the row as Excel shows it', async () => {
    const bytes = workbook(rowsXml([header, ['a', 1], ['b', 'two']], 7));
    await expect(read(bytes, {}, { steps: { types: ['n=INT'] } })).rejects.toThrow('sheet "Data", row 9');
  });

  test('workbooks are typed together', async () => {
    const dated = (format) =>
      workbook(`${rowsXml([['a']])}<row>${number('25569', 1)}</row>`, { formats: [format] });
    const { out } = await read(zipOf({ 'a.xlsx': dated(14), 'b.xlsx': dated(22) }));
    expect(out).toBe('{"a":["1970-01-01T00:00:00","1970-01-01T00:00:00"]}');
  });

  test('an empty sheet is an error', async () => {
    await expect(read(workbook(''))).rejects.toThrow('sheet "Data" is empty');
  });
});

describe('the spelling of the XML does not matter', () => {
  const value = fc.oneof(
    fc.integer(),
    fc.double({ noNaN: true, min: 0.1, max: 1e9 }),
    fc.stringMatching(/^x[a-zé ]{0,9}$/),
  );
  const table = fc.array(fc.tuple(fc.nat(), value, value), { minLength: 1, maxLength: 20 });
  const spellings = {
    'as Excel writes it': (xml) => xml,
    'with a prefix': (xml) => xml.replace(/<(\/?)/g, '<$1x:'),
    'with no references': (xml) => xml.replace(/ r="\w+"/g, ''),
    'with single quotes': (xml) => xml.replaceAll('"', "'"),
    indented: (xml) => xml.replace(/<(c |row |\/row)/g, '\r\n  <$1'),
    'with comments': (xml) =>
      xml.replaceAll('</row>', '</row><!-- </row><row r="99"><c r="A99"><v>1</v></c></row> -->'),
    'with cells out of order': (xml) => xml.replace(/(<c r="A.*?<\/c>)(.*?)<\/row>/g, '$2$1</row>'),
    'in UTF-16': (xml) => Buffer.from(`\ufeff${xml}`, 'utf16le'),
  };

  test.each(Object.entries(spellings))('%s', async (_, respell) => {
    const property = fc.asyncProperty(table, async (rows) => {
      const parts = workbookParts(rowsXml([['a', 'b', 'c'], ...rows]));
      const { columns } = await read(zipOf({ ...parts, 'xl/sheet.xml': respell(parts['xl/sheet.xml']) }));
      const [a, b, c] = [0, 1, 2].map((at) => rows.map((row) => row[at]));
      expect(columns).toEqual({ a, b, c });
    });
    await fc.assert(property, { ...SEED, numRuns: 8 });
  });

  test('nor does where its pieces and blocks end', async () => {
    const rows = Array.from({ length: 30_000 }, (_, at) => [at, `é${at}`, at === 29_999 ? 0.5 : 1]);
    const { columns, out } = await read(workbook(rowsXml([['a', 'b', 'c'], ...rows])));
    expect(columns.b.join()).toBe(rows.map((row) => row[1]).join());
    expect(out).toContain('"c":[1.0,');
  });
});

describe('bad workbooks', () => {
  const parts = workbookParts(rowsXml([['a'], [1]]));
  const withPart = (path, content) => zipOf({ ...parts, [path]: content });
  const without = (path) =>
    zipOf(Object.fromEntries(Object.entries(parts).filter(([other]) => other !== path)));
  const inRow = (cells) => workbook(`<row r="1">${cells}</row>`);

  test.each([
    ['an entity', withPart('xl/sharedStrings.xml', '<!DOCTYPE sst [<!ENTITY a "b">]><sst>&a;</sst>'), 'DTD'],
    ['an element left open', inRow('<c><v>1</c>'), 'element "v" is not closed'],
    [
      'XML cut short',
      withPart('xl/sheet.xml', parts['xl/sheet.xml'].slice(0, -24)),
      'sheet "Data": the workbook is damaged',
    ],
    ['bad UTF-8', withPart('xl/sheet.xml', Buffer.from('<a>\xe9</a>', 'latin1')), 'not valid UTF-8'],
    ['deep XML', withPart('xl/looks.xml', '<a>'.repeat(300)), 'deeper than the limit'],
    ['a huge cell', inRow(typed('str', 'a'.repeat(9e6))), 'limit of 8 MiB'],
    [
      'a huge cell in runs',
      inRow(`<c><is>${`<t>${'a'.repeat(1e6)}</t>`.repeat(9)}</is></c>`),
      'limit of 8 MiB',
    ],
    [
      'shared strings that unpack to far more than the workbook holds',
      zipOf({ ...parts, 'xl/sharedStrings.xml': Buffer.alloc(17 * 1024 * 1024, '<si/>') }, { level: 6 }),
      'shared strings would unpack to over 16 MiB',
    ],
    ['a missing sheet', without('xl/sheet.xml'), '"xl/sheet.xml" is missing'],
    ['missing relationships', without('xl/_rels/workbook.xml.rels'), 'where the sheet "Data" is'],
    ['no sheets', withPart('xl/workbook.xml', '<workbook/>'), 'no sheet of cells'],
    ['a missing string', inRow(typed('s', 3)), 'cell A1 refers to a shared string'],
    ['a bad boolean', inRow(typed('b', 2)), '"2" as a boolean'],
    ['an unknown type', inRow(typed('q', 2)), 'unknown type "q"'],
    ['a cell twice', inRow('<c r="AB1"><v>1</v></c>'.repeat(2)), 'cell AB1 is given twice'],
    ['a column past the last', inRow('<c r="XFE1"><v>1</v></c>'), 'outside the columns'],
    ['rows out of order', workbook('<row r="2"/><row r="1"/>'), 'after row 2 has the number "1"'],
    ['a wrong checksum', zipOf(parts, { crc: 7 }), 'is damaged'],
  ])('%s', async (_, bytes, message) => {
    await expect(read(bytes)).rejects.toThrow(message);
  });

  test('--from that contradicts the file', async () => {
    await expect(read('a\n1\n', { from: 'xlsx' })).rejects.toThrow('is not an Excel workbook');
    await expect(read(zipOf(parts), { from: 'csv' })).rejects.toThrow('is an Excel workbook, not CSV');
  });

  test('a claim of a million rows, and a bomb, fit in a small heap', () => {
    const far = '<row r="1048576"><c r="XFD1048576" s="0"/></row>';
    const cwd = scratch({
      'far.xlsx': workbook(rowsXml([['a'], [1]]) + far),
      'bomb.xlsx': zipOf(parts, { claimedSize: 4e9 }),
    });
    const options = {
      cwd,
      env: { ...process.env, NODE_OPTIONS: '--max-old-space-size=32' },
      timeout: 30_000,
    };
    expect(todict(['far.xlsx', '-o', 'list'], '', options)).toMatchObject({
      status: 0,
      out: '{"a":[1]}',
      err: '',
    });
    expect(todict(['bomb.xlsx'], '', options)).toMatchObject({
      status: 1,
      out: '',
      err: expect.stringContaining('limit'),
    });
  });

  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(3), fc.constantFrom(...'<>/"=& 09-Ers\0\xff')), {
    minLength: 1,
    maxLength: 3,
  });
  const edited = (bytes, changes) =>
    changes.reduce((text, [at, length, insert]) => {
      const start = at % text.length;
      return text.slice(0, start) + insert + text.slice(start + length);
    }, bytes.toString('latin1'));
  const outcome = (bytes) =>
    read(bytes).catch((error) => {
      if (!(error instanceof DataError)) throw error;
      expect(error.message).toContain('standard input');
    });

  test('damage to the archive gives the same table or an error', async () => {
    const sound = zipOf(parts, { zip64: true });
    const property = fc.asyncProperty(
      fc.integer({ min: 4, max: sound.length - 1 }),
      fc.nat(255),
      async (at, byte) => {
        const result = await outcome(Buffer.from(sound).fill(byte, at, at + 1));
        if (result) expect(result.out).toBe('{"a":[1]}');
      },
    );
    await fc.assert(property, { ...SEED, numRuns: 150 });
  });

  test('damage to the XML gives a table or an error', async () => {
    const cells = [
      typed('s', 0),
      number('45000.5', 1),
      number('7', 2),
      typed('d', '2031-04-03'),
      typed('b', 1),
    ];
    const rich = workbookParts(`${rowsXml([[...'abcde']])}<row r="2">${cells.join('')}</row>`, {
      strings: ['<t>x</t>'],
      formats: ['[h]:mm "a";@', '000'],
    });
    const paths = fc.constantFrom(...Object.keys(rich), ...Array(5).fill('xl/sheet.xml'));
    const property = fc.asyncProperty(paths, edits, async (path, changes) => {
      await outcome(zipOf({ ...rich, [path]: Buffer.from(edited(rich[path], changes), 'latin1') }));
    });
    await fc.assert(property, { ...SEED, numRuns: 150 });
  });
});
