// What Spark cannot judge: mixed values, types that it lacks, messages, limits, and the SQL that is sent to it.
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { jsonTexts } from '../src/encode/json-cells.js';
import { computation, filtration } from '../src/expr/evaluate/bind.js';
import { mayHold } from '../src/expr/evaluate/prune.js';
import { functionSummaries } from '../src/expr/functions.js';
import { parseCondition, parseExpression } from '../src/expr/syntax/parse.js';
import { defaultName, toSql } from '../src/expr/syntax/print.js';
import { Tokens } from '../src/expr/syntax/tokens.js';
import { conjuncts, INPUT_FILE_NAME, resolved } from '../src/expr/syntax/tree.js';
import { columnOf } from '../src/frame/build.js';
import { dateOf, daysOf } from '../src/frame/calendar.js';
import { jsonColumn } from '../src/frame/column.js';
import { BIGINT, DOUBLE, INT, MIXED, NULL, STRING } from '../src/frame/types.js';

const parsed = (sql) => parseCondition(sql, '--where');
const withAggregates = (sql) => parseExpression(new Tokens(sql, '--agg'), { aggregates: true });
const bound = (sql, type) =>
  computation(resolved(parsed(sql), ['v'], '--select'), [{ name: 'v', type }], '--select');

/** The JSON of each result, for one column that is called `v`. */
function evaluated(sql, column) {
  const result = bound(sql, column.type).compute({ length: column.length, columns: [column] });
  return jsonTexts(result).map(String).join(' ');
}

const texts = (...values) => columnOf(STRING, values);
const mixed = (...cells) => jsonColumn(MIXED, cells);
const ASSORTED = mixed('1.50', '"1.5"', 'true', '[1,{"a":2.0}]', '{"a":1e2,"__proto__":3}', null);

describe('values', () => {
  test.each([
    ['v = 1.5', ASSORTED, 'true false false false false null'],
    ['v > 1', ASSORTED, 'true null null null null null'],
    ['v = true', ASSORTED, 'false false true false false null'],
    ["v IN (1.5, 'true')", ASSORTED, 'true false true false false null'],
    ['v.a', ASSORTED, 'null null null null 1e2 null'],
    ['v.__proto__', ASSORTED, 'null null null null 3 null'],
    ["v[if(v IS NULL, 'b', 'a')]", ASSORTED, 'null null null null 1e2 null'],
    ['v[1].a', ASSORTED, 'null null null 2.0 null null'],
    ["coalesce(v, 'x')", mixed('1.50', null), '1.50 "x"'],
    ['v + 1', mixed('1.5', '"2"'), '2.5 3.0'],
    ['size(v)', mixed('[]', '[[1,2],","]'), '0 2'],
    ["array_join(v, '-')", mixed('[1.50,"a",null]'), '"1.50-a"'],
    ['array_contains(v, 2)', mixed('[1,2]', '[3]'), 'true false'],
    ['v < 9007199254740993', mixed('9007199254740992', '9007199254740993', '1e999'), 'true false false'],
    ['v = 9007199254740993', jsonColumn(DOUBLE, ['9007199254740992', '9007199254740993']), 'false true'],
    ['parse_json(v)', texts(' {"b": 1.50, "a": [] }', 'null'), '{"b":1.50,"a":[]} null'],
    ["named_struct('__proto__', v)", jsonColumn(DOUBLE, ['1.50']), '{"__proto__":1.50}'],
    ['v * 2', jsonColumn(DOUBLE, ['0.30000000000000004', '1e2']), '0.6000000000000001 200.0'],
    ['v + v', jsonColumn({ kind: 'float', bits: 32 }, ['0.1', null]), '0.2 null'],
    [
      'v + 1',
      columnOf({ kind: 'decimal', precision: 41, scale: 0 }, [10n ** 40n, 1]),
      `1${'0'.repeat(39)}1 2`,
    ],
    [
      'CAST(v AS BOOLEAN)',
      columnOf({ kind: 'decimal', precision: 41, scale: 0 }, [10n ** 40n, 0]),
      'true false',
    ],
    [
      'v - 1',
      columnOf({ kind: 'integer', bits: 64, signed: false }, [0, 2n ** 64n - 1n]),
      '-1 18446744073709551614',
    ],
    [
      'upper(v)',
      columnOf({ kind: 'uuid' }, [new Uint8Array(16).fill(0xab)]),
      '"ABABABAB-ABAB-ABAB-ABAB-ABABABABABAB"',
    ],
    ['length(v)', jsonColumn(STRING, ['"ab"', '"a\\n\\"b"', null]), '2 4 null'],
    ['lower(v)', texts('ΟΔΟΣ', 'İ', 'ÉＡ𐐀'), '"οδος" "i̇" "éａ𐐨"'],
    ["v >= CAST('10:00' AS TIME)", columnOf({ kind: 'time', unit: 's' }, [35_999, 36_000]), 'false true'],
    ["v = 'PT1S'", columnOf({ kind: 'duration', unit: 'ms' }, [1000, 1]), 'true false'],
    [
      "date_format(v, 'y SSSSSSSSS')",
      columnOf({ kind: 'timestamp', unit: 'ns', instant: true }, [10n ** 18n + 1999n]),
      '"2001 000001000"',
    ],
    ['v.a[0] IS NULL AND size(v) IS NULL AND array_contains(v, 1) IS NULL', columnOf(NULL, [null]), 'true'],
    // biome-ignore lint/suspicious/noTemplateCurlyInString: This is Java's syntax for a named group.
    ["regexp_replace(v, '(?<n>a)', '${n}${n}')", texts('ab'), '"aab"'],
    ["regexp_replace(v, '(?m)^|$', '|')", texts('a\r\nb\n'), '"|a|\\r\\n|b|\\n|"'],
    ['v || \'\\u00e9\\101\\t\' "it""s"', texts(''), '"éA\\tit\\"s"'],
    ['(v > 1) IS NOT TRUE AND (v > 1) IS FALSE', columnOf(INT, [1, 2, null]), 'true false false'],
  ])('%s', (sql, column, expected) => {
    expect(evaluated(sql, column)).toBe(expected);
  });

  test('an operand that is used twice is evaluated once, at any depth', () => {
    const nested = (form) => Array.from({ length: 60 }).reduce((inner) => form.replace('#', inner), 'v = 1');
    const column = columnOf(INT, [1, 2, null]);
    expect(evaluated(nested('(#) BETWEEN true AND true'), column)).toBe('true false null');
    expect(evaluated(nested('(#) IN (true, v < 0 OR true)'), column)).toBe('true false null');
    expect(evaluated(nested('nullif(#, false)'), column)).toBe('true null null');
    expect(evaluated(nested('(#) <=> true'), column)).toBe('true false false');
  });

  test('the calendar agrees with Date, and with its own inverse', () => {
    const days = Array.from({ length: 20_000 }, (_, at) => (at < 10_000 ? at : (at - 15_000) * 9973));
    const wrong = days.filter((count) => {
      const [{ year, month, day }, date] = [dateOf(count), new Date(count * 86_400_000)];
      const agrees =
        year === date.getUTCFullYear() && month === date.getUTCMonth() + 1 && day === date.getUTCDate();
      return !agrees || daysOf(year, month, day) !== count;
    });
    expect(wrong).toEqual([]);
  });
});

describe('errors', () => {
  test.each([
    ['if(v > 1, 6 / (v - 3), 0)', columnOf(INT, [1, 2, 3]), /^row 3: --select .*: division by zero$/],
    ["DATE '2031-01-01' + v", columnOf(INT, [2 ** 31 - 1]), /row 1.*outside the range of DATE/],
    ['size(v)', mixed('[]', '5'), /row 2.*5 cannot be cast to ARRAY/],
    ['v[2]', mixed('[1]'), /row 1.*no item 2 in an array of 1/],
    ['parse_json(v)', texts('1', '{a}'), /row 2.*"{a}" is not valid JSON/],
    [
      "to_date(v, 'dd/MM/yyyy')",
      texts('31/02/2031'),
      /row 1.*"31\/02\/2031" is not a date of the form "dd\/MM\/yyyy"/,
    ],
    ["date_format(v, 'YYYY')", texts(), /^--select .*"Y" is not supported; the year is yyyy/],
    ["date_format(v, 'G')", texts(), /"G" is not supported; the letters are/],
    ["date_format(v, 'ZZZZ')", texts(), /"ZZZZ" is not supported/],
    ['lpad(v, 2000000000)', texts('a'), /row 1.*limit of 64 MiB/],
    ['struct(v, v)', texts(), /two fields are named "v"/],
    ["v RLIKE '[a[b]]'", texts('a'), /a class inside a class/],
    ["v RLIKE '[a&&b]'", texts('a'), /&& inside a class/],
    ["v RLIKE '[\\\\P{Alpha}]'", texts('a'), /inside a class is not supported/],
    ["v RLIKE 'a++'", texts('a'), /"a\+\+" is not a valid pattern/],
    ["v RLIKE '^(a|b)*$'", texts('a', 'ab'.repeat(6_000_000)), /^row 2: .*overflows the stack/],
    ['v = Sales', texts(), /no column "Sales".* If it is text, it needs quotes: 'Sales'$/],
    ['v = upper(Sales)', texts(), /no column "Sales"; the columns are "v"$/],
  ])('%s', (sql, column, message) => {
    expect(() => evaluated(sql, column)).toThrow(message);
  });

  test.each([
    ['sum(v) > 1', /sum is an aggregate, which belongs in --agg\n/],
    ['count(*) > 1', /--count-by counts rows/],
    ['uper(v)', /did you mean upper\?/],
    ['zzzzzz(v)', /there are upper, lower/],
    ['concat()', /takes 1 or more arguments/],
    ['split(v)', /takes 2 or 3 arguments: split\(text, pattern\[, limit\]\)/],
    ['a && b', /joined with AND and OR/],
    ['first name = 1', /`backticks`/],
    ['a )', /expected an operator or the end, found "\)"\n/],
    ['a NOT 1', /expected IN, BETWEEN/],
    ['a = AND', /expected a column or a value/],
    ['a.(', /expected a field name/],
    ['CASE WHEN a THEN b', /expected END, found the end/],
    ["a = 'b", /never closed/],
    ['300Y', /out of range/],
    ['1e999', /out of range/],
    [`${'('.repeat(300)}a`, /limit of 256/],
    [`a${' + a'.repeat(1001)}`, /limit of 1,000/],
  ])('syntax %#', (sql, message) => {
    expect(() => parsed(sql)).toThrow(message);
  });

  test('an alias stands for its expression', () => {
    const select = () => computation(parsed('-true'), [], '--select', 'total');
    expect(select).toThrow('--select total: a sign cannot take BOOLEAN');
  });

  test('a later condition still fails in a row where an earlier one is null', () => {
    const { compute } = filtration(
      parsed('v > 0 AND 1 / coalesce(v, 0) > 0'),
      [{ name: 'v', type: INT }],
      '--where',
    );
    expect(() => compute({ length: 2, columns: [columnOf(INT, [0, null])] })).toThrow(/^row 2/);
  });
});

test.each([
  ["v > 1.5 AND upper(v) LIKE '1%' OR v IN (1, 2)", true],
  ['v / 2 + coalesce(v % 3, 0) * 1e0', true],
  ['try_cast(v AS TINYINT)', true],
  ['v + 1', false],
  ['1 / v', false],
  ['CAST(v AS INT)', false],
  ['try_cast(-v AS INT)', false],
  ["v RLIKE 'a'", false],
])('whether %s is safe is %s', (sql, isSafe) => {
  expect(bound(sql, BIGINT).isSafe).toBe(isSafe);
});

describe('syntax', () => {
  test('aggregates are named as in Spark', () => {
    const names = ['COUNT(*)', 'count(DISTINCT a)', 'count(distinct)', 'sum(a) / max(b)'].map((sql) =>
      defaultName(withAggregates(sql)),
    );
    expect(names).toEqual(['count(1)', 'count(DISTINCT a)', 'count(distinct)', '(sum(a) / max(b))']);
  });

  test.each([
    ['sum(max(a))', /inside another/],
    ['sum(DISTINCT a)', /only count/],
    ['sum(a, b)', /takes 1 argument/],
  ])('%s is refused', (sql, message) => {
    expect(() => withAggregates(sql)).toThrow(message);
  });

  test('an expression ends before .*', () => {
    const tokens = new Tokens('a.b.*', '--select');
    expect([defaultName(parseExpression(tokens)), tokens.next.start]).toEqual(['b', 3]);
  });

  test('a dotted name and input_file_name() resolve to columns', () => {
    const { operands } = resolved(parsed('PM2.x = input_file_name()'), ['pm2.x'], '--where');
    expect(operands.map(({ name }) => name)).toEqual(['pm2.x', INPUT_FILE_NAME]);
  });

  test('a condition is split at each AND', () => {
    expect(conjuncts(parsed('a AND (b AND (c OR d))')).map(defaultName)).toEqual(['a', 'b', '(c OR d)']);
  });

  test.each([
    ["`a``b`.c LIKE 'x'", "(`a``b`.`c` LIKE CAST(X'78' AS STRING))"],
    ['a BETWEEN 1Y AND 1.5', '(`a` BETWEEN (1Y) AND (1.5BD))'],
    ['struct(a, 1 AS b)', "named_struct(CAST(X'61' AS STRING), `a`, CAST(X'62' AS STRING), (1))"],
    ['try_cast(lpad(a, 2) AS ARRAY<INT>)', 'TRY_CAST(lpad(`a`, (2)) AS ARRAY<INT>)'],
    ['size(a)', 'nullif(size(`a`), -1)'],
  ])('%s is sent to Spark as %s', (sql, expected) => {
    expect(toSql(parsed(sql))).toBe(expected);
  });

  test('the manual lists every function', () => {
    const manual = readFileSync(new URL('../docs/expressions.md', import.meta.url), 'utf8');
    expect(functionSummaries().filter(({ usage }) => !manual.includes(`\`${usage}\``))).toEqual([]);
  });
});

test.each([
  ['n = 9', false],
  ['n = 15', true],
  ['20 < n OR n < 10', false],
  ['n >= 20 AND other = 1', true],
  ['n BETWEEN 21 AND 30', false],
  ['n IN (1, 25)', false],
  ["n IN (1, '25')", true],
  ['n + 1 = 0', true],
  ['n > other', true],
  ["s > 'c'", false],
  ['s > 100', true],
  ['NOT n = 15', true],
  ['flag', true],
])('whether %s may hold for n from 10 to 20 and s from a to c is %s', (sql, expected) => {
  const bounds = { n: { type: BIGINT, min: 10, max: 20 }, s: { type: STRING, min: 'a', max: 'c' } };
  expect(mayHold(parsed(sql), (name) => bounds[name])).toBe(expected);
});
