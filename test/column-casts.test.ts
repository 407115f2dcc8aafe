import { expect, test } from 'vitest';
import { columnCaster } from '../src/cast/column.js';
import { parseTypeText } from '../src/expr/syntax/ddl.js';
import { columnOf } from '../src/frame/build.js';
import { takeRows } from '../src/frame/take.js';
import { valuesOf } from '../src/frame/values.js';

const typeOf = (type) => (typeof type === 'string' ? parseTypeText(type, 'test') : type);
const time = (unit) => ({ kind: 'time', unit });
const timestamp = (unit) => ({ kind: 'timestamp', unit, instant: true });
const { NaN: NAN, POSITIVE_INFINITY: INFINITY } = Number;

function cast(column, to) {
  const notes = [];
  const note = (text) => notes.push(text);
  const context = { onDroppedField: note, onRounded: note };
  const values = valuesOf(columnCaster(typeOf(to), 'v', context, (_, message) => note(message))(column));
  return { values, notes };
}

test.each([
  ['float', [Math.fround(0.1), NAN, -INFINITY, null], 'double', [0.1, NAN, -INFINITY, null]],
  ['double', [0.5, NAN, INFINITY], 'float', [0.5, NAN, INFINITY]],
  ['double', [1.25, NAN, 1e20, null], 'decimal(30,2)', [125, null, 10n ** 22n, null]],
  ['float', [Math.fround(0.1)], 'decimal(3,1)', [1]],
  ['double', [1.5, NAN, -INFINITY, null], 'string', ['1.5', 'NaN', '-Infinity', null]],
  ['int', [7, null], 'decimal(22,2)', [700, null]],
  ['bigint', [2n ** 62n, null], 'decimal(22,2)', [2n ** 62n * 100n, null]],
  ['decimal(5,2)', [700], 'tinyint', [7]],
  ['decimal(5,2)', [150], 'double', [1.5]],
  ['int', [3, null], 'double', [3, null]],
  ['int', [1, 0, null], 'boolean', [true, false, null]],
  ['int', [19700102], 'date', [1]],
  ['boolean', [true], 'string', ['true']],
  ['date', [1, null], 'string', ['1970-01-02', null]],
  ['date', [1], 'timestamp_ntz', [86_400_000_000]],
  [timestamp('s'), [-86_400], 'date', [-1]],
  [timestamp('s'), [2 ** 40], timestamp('ns'), [2n ** 40n * 10n ** 9n]],
  ['timestamp_ltz', [null], 'timestamp_ntz', [null]],
  [time('s'), [86_400], time('ns'), [86_400e9]],
  ['binary', [Buffer.from('é'), null], 'string', ['é', null]],
  ['binary', [Buffer.from('12')], 'int', [12]],
  ['array<float>', [[NAN], null, []], 'array<double>', [[NAN], null, []]],
  ['array<int>', [[1, 2]], 'string', ['[1,2]']],
  ['array<int>', [null], 'int', [null]],
  ['struct<p:double>', [[NAN], null], 'struct<q:int,P:double not null>', [[null, NAN], null]],
  ['map<int,float>', [[[1, INFINITY]]], 'map<string,double>', [[['1', INFINITY]]]],
  [
    'struct<a:int,b:double>',
    [[1, NAN], null],
    'map<string,double>',
    [
      [
        ['a', 1],
        ['b', NAN],
      ],
      null,
    ],
  ],
  [
    'map<string,double>',
    [[['a', NAN]], [], null],
    'struct<a:double,b:int>',
    [[NAN, null], [null, null], null],
  ],
])('%j %s to %j', (from, given, to, values) => {
  expect(cast(columnOf(typeOf(from), given), to)).toEqual({ values, notes: [] });
});

test.each([
  ['int', [1, 128], 'tinyint', '128 does not fit TINYINT'],
  ['decimal(5,2)', [100, 150], 'int', '1.50 does not fit INT'],
  ['double', [1, 0.1 + 0.2], 'decimal(5,2)', '0.30000000000000004 does not fit'],
  ['double', [1, INFINITY], 'int', '"Infinity" does not fit INT'],
  ['double', [1, 1e300], 'float', 'does not fit FLOAT'],
  ['boolean', [null, true], 'int', 'true does not fit INT'],
  [timestamp('s'), [0, 1], 'date', '"1970-01-01T00:00:01Z" does not fit DATE'],
  ['timestamp_ltz', [null, 0], 'timestamp_ntz', 'has a time zone'],
  ['array<int>', [null, [1]], 'int', '[1] does not fit INT'],
  [
    'array<int>',
    [
      [1, 2, 3],
      [4, 999],
    ],
    'array<tinyint>',
    '999 does not fit',
  ],
  ['struct<a:int>', [null, [null]], 'struct<a:int not null>', '"a" is null'],
])('%j %s to %j fails in the second row', (from, given, to, message) => {
  expect(() => cast(columnOf(typeOf(from), given), to)).toThrow(
    expect.objectContaining({ row: 1, message: expect.stringContaining(message) }),
  );
});

test.each([
  ['binary', [Buffer.from('ok'), Buffer.from([0xff]), null], 'string', ['ok', '/w==', null], /base64/],
  ['double', [0.123456789012], 'float', [Math.fround(0.123456789012)], /0.123456789012/],
  ['struct<a:int,b:int>', [[1, 2]], 'struct<a:int>', [[1]], /^b$/],
])('%j to %j reports what it changes', (from, given, to, values, note) => {
  expect(cast(columnOf(typeOf(from), given), to)).toEqual({ values, notes: [expect.stringMatching(note)] });
});

test('items that no row uses cause no error', () => {
  const kept = takeRows(columnOf(typeOf('array<int>'), [[999], [1]]), Int32Array.of(1));
  expect(cast(kept, 'array<tinyint>').values).toEqual([[1]]);
});

test('an integer that a double would round keeps its digits', () => {
  const caster = columnCaster(typeOf('double'), 'v', { onDroppedField() {} }, () => {});
  const column = caster(columnOf(typeOf('bigint'), [2n ** 53n + 1n]));
  expect(Buffer.from(column.bytes).toString()).toBe('9007199254740993.0');
});

test('beside a NaN, such an integer in a struct is rounded with a warning', () => {
  const from = typeOf('struct<a:bigint,b:double>');
  const to = 'struct<a:double,b:double>';
  expect(cast(columnOf(from, [[2n ** 53n + 1n, 1]]), to).notes).toEqual([]);
  expect(cast(columnOf(from, [[2n ** 53n + 1n, NAN]]), to)).toEqual({
    values: [[2 ** 53, NAN]],
    notes: [expect.stringContaining('loses digits of 9007199254740993')],
  });
});
