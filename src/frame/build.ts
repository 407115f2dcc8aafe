import { type Column, type FixedColumn, jsonColumn, rangesOf, spansOf, validityOf } from './column.js';
import type { ExactInt } from './exact.js';
import { repeatRow } from './take.js';
import { BIGINT, type DataType, entryType } from './types.js';
import type { Value } from './values.js';

/** The inverse of `valuesOf`. */
export function columnOf(type: DataType, values: readonly Value[]): Column {
  const rows = { type, length: values.length, valid: validityOf(values) };
  switch (type.kind) {
    case 'mixed':
      return jsonColumn(type, values as (string | null)[]);
    case 'string':
    case 'binary':
    case 'uuid':
      return { layout: 'bytes', ...rows, ...spansOf(values as (string | Uint8Array | null)[]) };
    case 'list':
    case 'map': {
      const lists = values as (Value[] | null)[];
      const offsets = new Int32Array(lists.length + 1);
      for (const [row, list] of lists.entries()) offsets[row + 1] = offsets[row] + (list?.length ?? 0);
      const items = lists.flatMap((list) => list ?? []);
      const itemType = type.kind === 'list' ? type.item : entryType(type);
      return { layout: 'list', ...rows, ...rangesOf(offsets), items: columnOf(itemType, items) };
    }
    case 'struct': {
      const childValues = (at: number): Value[] =>
        (values as (Value[] | null)[]).map((row) => row?.[at] ?? null);
      const children = type.fields.map((field, at) => columnOf(field.type, childValues(at)));
      return { layout: 'struct', ...rows, children };
    }
    default:
      return { layout: 'fixed', ...rows, values: numberArray(type, values as (ExactInt | boolean | null)[]) };
  }
}

export function nullColumn(type: DataType, length: number): Column {
  if (type.kind !== 'null') return repeatRow(columnOf(type, [null]), length);
  // A tiny file can declare any number of null rows. Zeroed memory costs nothing until it is written to.
  const zeros = new Uint8Array(length);
  return { layout: 'fixed', type, length, valid: zeros, values: zeros };
}

/** `first`, `first + step` and so on, as BIGINT. */
export function countingColumn(first: number, length: number, step = 1): FixedColumn {
  const values = new Float64Array(length);
  for (let row = 0; row < length; row++) values[row] = first + row * step;
  return { layout: 'fixed', type: BIGINT, length, valid: null, values };
}

function numberArray(type: DataType, values: readonly (ExactInt | boolean | null)[]): FixedColumn['values'] {
  if (values.some((value) => typeof value === 'bigint')) {
    const counts = values.map((value) => BigInt(value ?? 0));
    return counts.every((count) => BigInt.asIntN(64, count) === count) ? BigInt64Array.from(counts) : counts;
  }
  const numbers = type.kind === 'boolean' ? new Uint8Array(values.length) : new Float64Array(values.length);
  for (let row = 0; row < values.length; row++) numbers[row] = Number(values[row]);
  return numbers;
}
