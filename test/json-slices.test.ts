import fc from 'fast-check';
import { expect, test } from 'vitest';
import { columnOf } from '../src/frame/build.js';
import { jsonColumn } from '../src/frame/column.js';
import { BIGINT, DOUBLE, MIXED, STRING } from '../src/frame/types.js';
import { asList, childrenOf, valuesOf } from '../src/frame/values.js';
import { SEED } from './support/in-process.js';

// "Aa" and "BB" have the same hash.
const NAMES = ['a', 'Aa', 'BB', '__proto__', 'q"\\', 'é,}', ''];
const text = (value) => (value === null || value === undefined ? null : JSON.stringify(value));
const tricky = fc.string({ unit: fc.constantFrom(...'"\\,:[]{}né') });
const anyValue = fc.oneof(fc.jsonValue({ maxDepth: 3 }), tricky, fc.array(tricky));

test('the fields of JSON objects are those that JSON.parse finds', () => {
  const members = fc.uniqueArray(fc.tuple(fc.constantFrom(...NAMES, 'other'), anyValue), {
    selector: ([key]) => key,
  });
  const type = { kind: 'struct', fields: NAMES.map((name) => ({ name, type: MIXED })) };
  const holds = (rows) => {
    const cells = rows.map((row) => row && JSON.stringify(Object.fromEntries(row)));
    const expected = NAMES.map((name) => rows.map((row) => text(new Map(row).get(name))));
    expect(childrenOf(jsonColumn(type, cells)).map(valuesOf)).toEqual(expected);
  };
  fc.assert(fc.property(fc.array(fc.option(members)), holds), SEED);
});

test('the items of JSON arrays are those that JSON.parse finds', () => {
  const holds = (rows) => {
    const expected = rows.map((row) => (Array.isArray(row) ? row.map(text) : null));
    expect(valuesOf(asList(jsonColumn(MIXED, rows.map(text))))).toEqual(expected);
  };
  fc.assert(fc.property(fc.array(fc.oneof(anyValue, fc.array(anyValue))), holds), SEED);
});

test('items keep their spelling', () => {
  const { items } = asList(jsonColumn({ kind: 'list', item: DOUBLE }, ['[1.50,1e400]']));
  expect(valuesOf({ ...items, type: MIXED })).toEqual(['1.50', '1e400']);
});

test('a map is a list of its entries', () => {
  const map = jsonColumn({ kind: 'map', key: BIGINT, value: STRING }, ['{"1":"a"}', null]);
  expect(childrenOf(asList(map).items).map(valuesOf)).toEqual([[1], ['a']]);
});

test('a field is null where its struct is', () => {
  const struct = columnOf({ kind: 'struct', fields: [{ name: 'a', type: BIGINT }] }, [[1], [2]]);
  expect(childrenOf({ ...struct, valid: Uint8Array.of(0, 1) }).map(valuesOf)).toEqual([[null, 2]]);
});
