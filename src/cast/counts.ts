import { columnOf } from '../frame/build.js';
import type { Column } from '../frame/column.js';
import type { ExactInt } from '../frame/exact.js';
import type { DataType } from '../frame/types.js';
import { atRow } from './cast-error.js';

/**
 * Builds a column of a type that is stored as counts: integers, decimals, dates and times. `common` converts the
 * usual values without allocating, and returns NaN for the others, which `general` then converts or refuses.
 */
export function countColumn(
  source: Column,
  type: DataType,
  common: (row: number) => number,
  general: (row: number) => ExactInt | null,
): Column {
  const { length } = source;
  const values = new Float64Array(length);
  const large = new Map<number, bigint>();
  let valid = source.valid;
  let row = 0;
  try {
    for (; row < length; row++) {
      if (valid !== null && valid[row] === 0) continue;
      const usual = common(row);
      values[row] = usual;
      if (!Number.isNaN(usual)) continue;
      const count = general(row);
      values[row] = typeof count === 'number' ? count : 0;
      if (typeof count === 'bigint') large.set(row, count);
      if (count !== null) continue;
      if (valid === source.valid) valid = valid ? Uint8Array.from(valid) : new Uint8Array(length).fill(1);
      (valid as Uint8Array)[row] = 0;
    }
  } catch (error) {
    throw atRow(error, row);
  }
  if (large.size === 0) return { layout: 'fixed', type, length, valid, values };
  return columnOf(
    type,
    Array.from(values, (count, at) => (valid?.[at] === 0 ? null : (large.get(at) ?? count))),
  );
}
