// The expected values are Spark's, as test/conformance/record_spark.py saved them.
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { jsonCells, jsonTexts } from '../src/encode/json-cells.js';
import { DataError, UsageError } from '../src/errors/errors.js';
import { computation, filtration } from '../src/expr/evaluate/bind.js';
import { parseType } from '../src/expr/syntax/ddl.js';
import { parseCondition } from '../src/expr/syntax/parse.js';
import { defaultName } from '../src/expr/syntax/print.js';
import { Tokens } from '../src/expr/syntax/tokens.js';
import { resolved } from '../src/expr/syntax/tree.js';
import { columnOf } from '../src/frame/build.js';
import { typeName } from '../src/frame/type-names.js';
import { fromJson } from '../src/frame/values.js';
import { parseJson } from '../src/json/parse.js';

const [table, ...recorded] = readFileSync(
  new URL('../fixtures/expressions/spark.jsonl', import.meta.url),
  'utf8',
)
  .trimEnd()
  .split('\n')
  .map((line) => JSON.parse(line));

// Spark's optimiser sees that no INT equals this constant, and so never meets the error in the other operand.
const answers = recorded.filter(({ sql }) => !sql.includes('9007199254740993 == list[1]'));

const typeOf = (ddl) => parseType(new Tokens(ddl, ''));
const fields = table.map(({ name, type }) => ({ name, type: typeOf(type) }));
const names = fields.map(({ name }) => name);
const binary = fields.map(({ type }, at) => {
  const cell = (json) => (json !== null && type.kind === 'float' ? Number(json) : fromJson(type, json));
  return columnOf(type, parseJson(table[at].values).map(cell));
});
// A reader of text leaves each cell as JSON, which has no dates and no NaN.
const text = binary.map((column, at) =>
  ['odd', 'f', 'day', 'ts'].includes(names[at]) ? column : jsonCells(column),
);
const parsed = (sql) => resolved(parseCondition(sql, '--select'), names, '--select');

function outcome(sql, columns) {
  let bound = null;
  try {
    bound = computation(parsed(sql), fields, '--select');
    const column = bound.compute({ length: columns[0].length, columns });
    return { type: typeName(bound.type), values: `[${jsonTexts(column).map(String).join(',')}]` };
  } catch (error) {
    if (!(error instanceof DataError || error instanceof UsageError)) throw error;
    return { fails: true, isSafe: bound?.isSafe ?? false };
  }
}

describe.each([
  ['binary', binary],
  ['text', text],
])('over %s columns', (_, columns) => {
  test('every expression has the values and the type that Spark gives it, and none that fails is called safe', () => {
    const wrong = answers.flatMap(({ sql, type, values, fails }) => {
      const expected = fails ? { fails, isSafe: false } : { type: typeName(typeOf(type)), values };
      const found = outcome(sql, columns);
      return JSON.stringify(found) === JSON.stringify(expected) ? [] : [{ sql, expected, found }];
    });
    expect(wrong).toEqual([]);
  });

  test('a condition keeps the rows in which Spark finds it true', () => {
    const conditions = answers.filter(({ type }) => type === 'boolean');
    expect(conditions.length).toBeGreaterThan(50);
    for (const { sql, values } of conditions) {
      const kept = filtration(parsed(sql), fields, '--where').compute({ length: columns[0].length, columns });
      expect([sql, ...kept]).toEqual([
        sql,
        ...JSON.parse(values).flatMap((value, row) => (value ? [row] : [])),
      ]);
    }
  });
});

test('an expression without an alias has the name that Spark gives it', () => {
  // These parts of Spark's names depend on types or spelling, and a field is always named by itself.
  const differs = /date_(add|sub)|X'00'|1E-8|i AS i|\)\.\w$/;
  const wrong = answers
    .filter(({ sql, name }) => name !== undefined && !differs.test(name) && defaultName(parsed(sql)) !== name)
    .map(({ sql, name }) => [name, defaultName(parsed(sql))]);
  expect(wrong).toEqual([]);
});
