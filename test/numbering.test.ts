import { expect, test } from 'vitest';
import { converted } from './support/in-process.js';

// Enough rows for a number to gain a digit five times, and for a column to come back in several pieces.
const values = Array.from({ length: 100_500 }, (_, row) =>
  row % 997 === 5 ? `line\n${'x'.repeat(row % 150)}` : `v${row % 11}`,
);
const csv = `a\n${values.map((value) => `"${value}"\n`).join('')}`;

test.each([
  ['object', { a: { ...values } }],
  ['entries', [['a', [...values.entries()]]]],
])('dict numbers every row, into %s', async (into, expected) => {
  const { out } = await converted(csv, { into });
  expect(out === JSON.stringify(expected)).toBe(true);
});
