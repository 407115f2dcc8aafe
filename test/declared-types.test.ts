import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { converted, SEED } from './support/in-process.js';

const csv = (cells) =>
  `k,v\n${cells.map((cell) => `x,${cell === '' ? '' : `"${cell.replaceAll('"', '""')}"`}\n`).join('')}`;

/** The column `v` as a JSON array, and the warnings. */
async function typed(cells, type, { options = {}, steps = {} } = {}) {
  const input = Array.isArray(cells) ? csv(cells) : cells;
  const { out, warnings } = await converted(input, {
    orient: 'list',
    options,
    steps: { types: [`v=${type}`], select: ['v'], ...steps },
  });
  return { values: out.slice('{"v":'.length, -1), warnings };
}

describe('amounts', () => {
  test.each([
    [
      ['+5', '$1,234.50', '($12.50)', '5.00-', '-$3', '$-4', '$(6)', '−7'],
      '[5.00,1234.50,-12.50,-5.00,-3.00,-4.00,-6.00,-7.00]',
    ],
    [['1.234,50 €', '1 234,5\u00a0€', '5,00- €', '€7', 'N/A'], '[1234.50,1234.50,-5.00,7.00,null]'],
    [['1.234 €', '1.234', '0,50 €'], '[1234.00,1234.00,0.50]'],
    [['$1,234', '$5'], '[1234.00,5.00]'],
    [['(1,234)', '2.5'], '[-1234.00,2.50]'],
    [['₹1,23,456.00'], '[123456.00]'],
    [["CHF 1'234.50", '2 CHF'], '[1234.50,2.00]'],
    [['Rs.500', 'Rs. 2.50'], '[500.00,2.50]'],
    [['R$ 9,90'], '[9.90]'],
    [['$5 CAD', '+1e2', '007', '.5'], '[5.00,100.00,7.00,0.50]'],
  ])('%j', async (cells, values) => {
    expect(await typed(cells, 'decimal(9,2)')).toEqual({ values, warnings: [] });
  });

  test('are read under every number type, from JSON too, and in one pass', async () => {
    expect((await typed(['$1,234.50', '$2'], 'double')).values).toBe('[1234.50,2.0]');
    expect((await typed('[{"v":"(5)"},{"v":6},{"v":"7"}]', 'int')).values).toBe('[-5,6,7]');
    const steps = { types: [], schema: 'k STRING, v DOUBLE' };
    expect((await typed(['1.234 €', '1,5 €'], '', { steps })).values).toBe('[1234.0,1.5]');
  });

  test.each([
    [['$1', '€2'], /row 2.*in €, but an earlier row is in \$/],
    [['1.234 €'], /two ways; --decimal/],
    [['(1,234)'], /two ways/],
    [['$1.50', '$1,50'], /row 2.*does not have "\." as its decimal mark/],
    ...['(-5)', '(5', '5 kg', '5 ABC', '$5 €', '1,2,3', '5%', '$'].map((cell) => [
      [cell],
      /does not fit DOUBLE/,
    ]),
  ])('%j is refused', async (cells, message) => {
    await expect(typed(cells, 'double')).rejects.toThrow(message);
  });

  test.each(['1.234,50', '1 234,50'])('%s shows its decimal comma without a currency', async (cell) => {
    const input = JSON.stringify(['2,5', cell, '1.000'].map((v) => ({ v })));
    expect((await typed(input, 'decimal(6,2)')).values).toBe('[2.50,1234.50,1000.00]');
  });

  test('--decimal settles the mark', async () => {
    expect((await typed(['1.234 €'], 'int', { options: { decimal: ',' } })).values).toBe('[1234]');
  });

  test('a second currency is found in a later batch', async () => {
    await expect(typed([...Array(150_000).fill('$1'), '£1'], 'int')).rejects.toThrow(/row 150001/);
  });
});

describe('dates and times', () => {
  test('an ambiguous date is settled by a much later row, and no row is lost or repeated', async () => {
    const iso = Array(70_000).fill('2031-01-02');
    const { values } = await typed([...iso, '03/04/2031', ...iso, '04/25/2031'], 'date');
    expect(values).toBe(JSON.stringify([...iso, '2031-03-04', ...iso, '2031-04-25']));
  });

  test('ISO text is read as Date reads it', async () => {
    const dates = fc.date({ min: new Date('0001-01-01'), max: new Date('9999-12-31'), noInvalidDate: true });
    const texts = fc.sample(dates, { ...SEED, numRuns: 500 }).map((date) => date.toISOString());
    const times = JSON.parse((await typed(texts, 'timestamp')).values);
    expect(times.map((time) => new Date(time).toISOString())).toEqual(texts);
    const days = texts.map((text) => text.slice(0, 10));
    expect(JSON.parse((await typed(days, 'date')).values)).toEqual(days);
  });

  test.each([
    [['2031-04-03 01:02:03', '2031-04-03'], 'timestamp', '["2031-04-03T01:02:03","2031-04-03T00:00:00"]'],
    [['2031-04-03T01:02:03.123456789+01:00'], 'timestamp', '["2031-04-03T00:02:03.123456789Z"]'],
    [
      ['Thu, 3 Apr 2031', 'April 3rd, 2031', '20310403', '2031/4/3'],
      'date',
      JSON.stringify(Array(4).fill('2031-04-03')),
    ],
    [['13/1/69', '13/1/68'], 'date', '["1969-01-13","2068-01-13"]'],
    [['1:02 PM', '12:00:01 am'], 'time', '["13:02:00","00:00:01"]'],
    [['P1DT2H3M4.5S', '-PT1M'], 'interval day to second', '["P1DT2H3M4.5S","-PT1M"]'],
    [['["03/04/2031"]', '["13/04/2031"]'], 'array<date>', '[["2031-04-03"],["2031-04-13"]]'],
  ])('%j as %s', async (cells, type, values) => {
    expect(await typed(cells, type)).toEqual({ values, warnings: [] });
  });

  test.each([
    ...['2031-02-29', '2031-13-01', '20x1-01-01', '24-01-05', '2031-01-01 10:00'].map((cell) => [
      [cell],
      'date',
      /does not fit DATE/,
    ]),
    ...['2031-01-01T24:00:00', '2031-01-01T01:00:00.5x', '2031-01-01x01:00:00', '2031-01-01 01:00+19'].map(
      (cell) => [[cell], 'timestamp', /does not fit/],
    ),
    [['2031-01-01T01:00:00Z'], 'timestamp_ntz', /has a time zone/],
    [['03/04/2031'], 'date', /--date-order/],
    [['13/04/2031', '04/13/2031'], 'date', /row 2.*no date with the day first/],
    [['01:00Z'], 'time', /does not fit TIME/],
    [['P'], 'interval day', /does not fit INTERVAL/],
  ])('%j as %s is refused', async (cells, type, message) => {
    await expect(typed(cells, type)).rejects.toThrow(message);
  });

  test('--date-order decides only where the column does not', async () => {
    const steps = { dateOrder: 'mdy' };
    expect((await typed(['03/04/2031'], 'date', { steps })).values).toBe('["2031-03-04"]');
    expect((await typed(['03/04/2031', '25/04/2031'], 'date', { steps })).values).toBe(
      '["2031-04-03","2031-04-25"]',
    );
  });

  test('times with and without a zone warn', async () => {
    const { warnings } = await typed(['2031-01-01T01:00:00Z', '2031-01-01T01:00:00'], 'timestamp');
    expect(warnings).toEqual([expect.stringMatching(/with and without a zone/)]);
  });
});

describe('JSON values', () => {
  test.each([
    ['1,-2.5,null', 'double', '[1.0,-2.5,null]'],
    ['1e2,3', 'double', '[1e2,3.0]'],
    ['1.0,1e2,-0', 'tinyint', '[1,100,0]'],
    ['12345678901234567890.5,null', 'decimal(30,1)', '[12345678901234567890.5,null]'],
    ['1.50,2', 'string', '["1.50","2"]'],
    ['"yes",0', 'boolean', '[true,false]'],
    ['"aGk="', 'binary', '["aGk="]'],
    ['{"01":"2"}', 'map<int,double>', '[{"1":2.0}]'],
    ['{"A":1}', 'struct<a:string,b:int>', '[{"a":"1","b":null}]'],
  ])('%s as %s', async (values, type, expected) => {
    expect(await typed(`{"v":[${values}]}`, type, { options: { fromOrient: 'list' } })).toEqual({
      values: expected,
      warnings: [],
    });
  });

  test.each([
    ['128', 'tinyint', /128 does not fit TINYINT/],
    ['1e999', 'double', /does not fit DOUBLE/],
    ['1e39', 'float', /does not fit FLOAT/],
    ['true', 'int', /true does not fit INT/],
    ['"a"', 'binary', /does not fit BINARY/],
    ['1', 'void', /does not fit/],
    ['{"1":1,"01":2}', 'map<int,int>', /does not fit MAP/],
    ...['array<int>', 'map<int,int>', 'struct<a:int>'].map((type) => ['"text"', type, /does not fit/]),
    ['{"a":null}', 'struct<a:int not null>', /"a" is null, but is declared NOT NULL/],
    ['1,null', 'int not null', /row 2.*NOT NULL/],
  ])('%s as %s is refused', async (values, type, message) => {
    await expect(typed(`{"v":[${values}]}`, type)).rejects.toThrow(message);
  });
});

describe('json and auto', () => {
  test('auto types each cell as CSV would type a column of it', async () => {
    const numbers = ['8080', '-0.50', '.5', '1e5', '1,234.5', 'TRUE', 'false', ''];
    expect((await typed(numbers, 'auto')).values).toBe('[8080,-0.50,0.5,1e5,1234.5,true,false,null]');
    const texts = ['007', '+5', '1,234', '1.2.3', '1 234', '1e999', 'NA', 'db', '.', '[1]'];
    expect((await typed(texts, 'auto')).values).toBe(JSON.stringify(texts));
  });

  test('json reads JSON and Python literals', async () => {
    const cells = ['{"a": [1.50, null]}', "['x', None, (True,)]", '', ' ', 'nan', '"s"'];
    expect((await typed(cells, 'json')).values).toBe(
      '[{"a":[1.50,null]},["x",null,[true]],null,null,null,"s"]',
    );
    expect((await typed('{"v":["[1]",2,null]}', 'json')).values).toBe('[[1],2,null]');
    expect((await typed('{"v":[1]}', 'json')).values).toBe('[1]');
  });

  test.each(['word', '[1] [2]', '{"a":'])('json refuses %s', async (cell) => {
    await expect(typed(['1', cell], 'json')).rejects.toThrow(/row 2, column "v".*neither JSON nor a Python/);
  });

  test('json warns of what it cannot keep', async () => {
    const { warnings } = await typed(["{'a': 1, 'a': inf}"], 'json');
    expect([...new Set(warnings)]).toEqual([
      expect.stringMatching(/infinity/),
      expect.stringMatching(/repeated/),
    ]);
  });

  test.each([
    [["['a', 'b']", '[]'], { explode: ['v'] }, '["a","b",null]'],
    [['{"a": 1}', '{"b": 2}'], { select: ['v.a + 1 AS v'] }, '[2,null]'],
    [['{"a": {"b": 1}}'], { select: ['v AS w'], flatten: true }, '.b":[1]'],
  ])('later steps see the type of %j', async (cells, steps, values) => {
    expect((await typed(cells, 'json', { steps })).values.slice(-values.length)).toBe(values);
  });
});

test.each([
  [{ schema: 'a INT, a INT' }, /declared twice/],
  [{ schema: 'a DECIMAL(2,3)' }, /precision is from 1/],
  [{ schema: 'a DECIMAL(x)' }, /a whole number/],
  [{ schema: 'a INTEGR' }, /did you mean INTEGER/],
  [{ schema: 'a INTERVAL YEAR' }, /DAY, HOUR/],
  [{ schema: 'a INT COMMENT 5' }, /a comment in quotes/],
  [{ schema: '{"type":' }, /--schema: expected a value/],
  [{ schema: '{"type":"array","elementType":"long"}' }, /not what Spark/],
  [{ schema: '{"fields":[{"name":"a"}]}' }, /not what Spark/],
  [{ schema: '{"fields":[1]}' }, /not what Spark/],
  [{ types: ['a'] }, /expected NAME=TYPE/],
  [{ types: ['a=int b'] }, /"," or the end/],
])('%j is refused', async (steps, message) => {
  await expect(converted('a\n1\n', { steps })).rejects.toThrow(message);
});

test("Spark's JSON schema, and names that need no backticks", async () => {
  const map = {
    type: 'map',
    keyType: 'string',
    valueType: { type: 'udt', sqlType: 'long' },
    valueContainsNull: false,
  };
  const schema = JSON.stringify({ type: 'struct', fields: [{ name: 'm', type: map }] });
  await expect(converted('[{"m":{"k":null}}]', { steps: { schema } })).rejects.toThrow(/a value is null/);
  const { out } = await converted("it's,a=b\n1,2\n", {
    orient: 'values',
    steps: { types: ["it's=string, `a=b` =double"] },
  });
  expect(out).toBe('[["1",2.0]]');
});
