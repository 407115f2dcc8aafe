import { type Column, type NumberArray, type Owned, type Ranges, rangesOf } from './column.js';
import type { Batch } from './frame.js';

/** Picks the items of an array at some rows. */
export type Gather = <Values extends NumberArray>(values: Values, rows: Int32Array) => Values;

/** The given rows of a column, in that order. Bytes and list items are shared, not moved. */
export function takeRows(column: Column, rows: Int32Array, pick: Gather = gather): Column {
  const common = { length: rows.length, valid: column.valid && pick(column.valid, rows) };
  if (column.layout === 'struct')
    return { ...column, ...common, children: column.children.map((child) => takeRows(child, rows, pick)) };
  if (column.layout !== 'fixed')
    return { ...column, ...common, starts: pick(column.starts, rows), ends: pick(column.ends, rows) };
  const { values } = column;
  return {
    ...column,
    ...common,
    values: Array.isArray(values) ? Array.from(rows, (row) => values[row]) : pick(values, rows),
  };
}

export function takeBatch(batch: Batch, rows: Int32Array, pick: Gather = gather): Batch {
  return { length: rows.length, columns: batch.columns.map((column) => takeRows(column, rows, pick)) };
}

export function sliceBatch(batch: Batch, from: number, to: number): Batch {
  if (from === 0 && to >= batch.length) return batch;
  const end = Math.min(to, batch.length);
  return { length: end - from, columns: batch.columns.map((column) => sliceColumn(column, from, end)) };
}

/** Some neighbouring rows, with just the list items that they use, so that a small slice is cheap to write. */
export function sliceColumn(column: Column, from: number, to: number): Column {
  const common = { length: to - from, valid: column.valid?.subarray(from, to) ?? null };
  if (column.layout === 'struct')
    return { ...column, ...common, children: column.children.map((child) => sliceColumn(child, from, to)) };
  if (column.layout === 'fixed') {
    const { values } = column;
    return {
      ...column,
      ...common,
      values: Array.isArray(values) ? values.slice(from, to) : values.subarray(from, to),
    };
  }
  const own = { starts: column.starts.subarray(from, to), ends: column.ends.subarray(from, to) };
  if (column.layout !== 'list') return { ...column, ...common, ...own };
  const [first, last, ranges] = rebased(own);
  return { ...column, ...common, ...ranges, items: sliceColumn(column.items, first, last) };
}

/** The stretch that some ranges cover, and the ranges counted from its start. */
function rebased({ starts, ends }: Ranges): [first: number, last: number, ranges: Ranges] {
  let first = 2 ** 31 - 1;
  let last = 0;
  for (let row = 0; row < starts.length; row++) {
    if (ends[row] === starts[row]) continue;
    if (starts[row] < first) first = starts[row];
    if (ends[row] > last) last = ends[row];
  }
  const both = new Int32Array(2 * starts.length);
  for (let row = 0; row < starts.length; row++) {
    if (ends[row] === starts[row]) continue;
    both[row] = starts[row] - first;
    both[starts.length + row] = ends[row] - first;
  }
  return [
    Math.min(first, last),
    last,
    { starts: both.subarray(0, starts.length), ends: both.subarray(starts.length) },
  ];
}

/** The first row of `column`, `length` times over. */
export function repeatRow(column: Column, length: number): Column {
  return takeRows(column, new Int32Array(length));
}

export function rowRange(from: number, to: number): Int32Array {
  const rows = new Int32Array(to - from);
  for (let at = 0; at < rows.length; at++) rows[at] = from + at;
  return rows;
}

/** A copy that owns its memory and has no gaps: its ranges are Arrow's offsets, empty at each null. */
export function copyColumn(column: Column): Owned<Column> {
  return compacted({ ...column, kernel: undefined }) as Owned<Column>;
}

function compacted(column: Column): Column {
  if (column.layout === 'fixed') {
    return takeRows(column, rowRange(0, column.length));
  }
  const valid = column.valid && Uint8Array.from(column.valid);
  if (column.layout === 'struct') return { ...column, valid, children: column.children.map(copyColumn) };
  const offsets = packedOffsets(column, valid);
  const size = offsets[column.length];
  if (column.layout === 'list') {
    const rows = new Int32Array(size);
    for (let row = 0, at = 0; row < column.length; row++) {
      for (let item = column.starts[row]; at < offsets[row + 1]; at++) rows[at] = item++;
    }
    return { ...column, valid, ...rangesOf(offsets), items: copyColumn(takeRows(column.items, rows)) };
  }
  const bytes = new Uint8Array(size);
  for (let row = 0, at = 0; row < column.length; row++) {
    for (let from = column.starts[row]; at < offsets[row + 1]; at++) bytes[at] = column.bytes[from++];
  }
  return { ...column, valid, ...rangesOf(offsets), bytes };
}

export function copyBatch({ length, columns }: Batch): Owned<Batch> {
  const copy: Batch = { length, columns: columns.map(copyColumn) };
  return copy as Owned<Batch>;
}

function packedOffsets({ starts, ends }: Ranges, valid: Uint8Array | null): Int32Array {
  const offsets = new Int32Array(starts.length + 1);
  for (let row = 0; row < starts.length; row++) {
    offsets[row + 1] = offsets[row] + (valid?.[row] === 0 ? 0 : ends[row] - starts[row]);
  }
  return offsets;
}

export function gather<Values extends NumberArray>(values: Values, rows: Int32Array): Values {
  // A loop is several times slower for having met many kinds of array, so the two commonest have their own.
  if (values instanceof Uint8Array) return gatherBytes(values, rows) as Values;
  if (values instanceof Int32Array) return gatherInts(values, rows) as Values;
  const picked = new (values.constructor as new (length: number) => Values)(rows.length);
  for (let at = 0; at < rows.length; at++) picked[at] = values[rows[at]];
  return picked;
}

function gatherBytes(values: Uint8Array, rows: Int32Array): Uint8Array {
  const picked = new Uint8Array(rows.length);
  for (let at = 0; at < rows.length; at++) picked[at] = values[rows[at]];
  return picked;
}

function gatherInts(values: Int32Array, rows: Int32Array): Int32Array {
  const picked = new Int32Array(rows.length);
  for (let at = 0; at < rows.length; at++) picked[at] = values[rows[at]];
  return picked;
}
