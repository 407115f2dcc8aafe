import { DataError } from '../errors/errors.js';
import { copyBytes } from '../wasm/copy.js';
import type { Kernel } from '../wasm/kernel.js';
import {
  type Column,
  type NumberArray,
  type Owned,
  type Ranges,
  rangesOf,
  type Spanned,
  type Spans,
} from './column.js';
import type { Batch } from './frame.js';

const MAX_OFFSET = 2 ** 31 - 1;
/** Up to this many bytes, a loop is quicker than making a view to copy. */
const SHORT_BYTES = 48;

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

/** A range of rows. It keeps only the list items that they use, so that a small slice is cheap to write. */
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

/** The lowest start and the highest end of some ranges, and the ranges counted from that start. */
function rebased({ starts, ends }: Ranges): [first: number, last: number, ranges: Ranges] {
  let first = MAX_OFFSET;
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
  const valid = column.valid && copyArray(column.valid);
  return { ...compacted(column), valid, kernel: undefined } as Owned<Column>;
}

export function copyBatch({ length, columns }: Batch): Owned<Batch> {
  const copy: Batch = { length, columns: columns.map(copyColumn) };
  return copy as Owned<Batch>;
}

/** Returns the size if a column's 32-bit ranges can reach that far. */
export function checkedSize(size: number): number {
  if (size > MAX_OFFSET) throw new DataError('the values of a few rows take more than the limit of 2 GiB');
  return size;
}

function compacted(column: Column): Column {
  if (column.layout === 'fixed') {
    const { values } = column;
    return { ...column, values: Array.isArray(values) ? values.slice() : copyArray(values) };
  }
  if (column.layout === 'struct') return { ...column, children: column.children.map(copyColumn) };
  if (column.layout !== 'list' && column.kernel?.contains(column.bytes))
    return { ...column, ...compactedInKernel(column, column.kernel) };
  const offsets = offsetsOf(column, column.valid);
  if (column.layout !== 'list')
    return { ...column, ...rangesOf(offsets), bytes: compactedBytes(column, offsets) };
  const rows = new Int32Array(offsets[column.length]);
  for (let row = 0, at = 0; row < column.length; row++) {
    for (let item = column.starts[row]; at < offsets[row + 1]; at++) rows[at] = item++;
  }
  return { ...column, ...rangesOf(offsets), items: copyColumn(takeRows(column.items, rows)) };
}

function compactedInKernel({ bytes, starts, ends, valid, length }: Spanned, kernel: Kernel): Spans {
  return kernel.scoped(() => {
    kernel.call.useCells(
      bytes.byteOffset,
      kernel.locate(starts),
      kernel.locate(ends),
      valid ? kernel.locate(valid) : 0,
    );
    const size = checkedSize(kernel.call.cellBytes(length));
    const [offsets, out] = [kernel.allocate(4 * length + 4), kernel.allocate(size)];
    kernel.call.compactCells(length, offsets, out);
    return {
      bytes: copyArray(kernel.bytes(out, size)),
      ...rangesOf(copyArray(kernel.ints(offsets, length + 1))),
    };
  });
}

/** Cells that are next to each other already are copied together. */
function compactedBytes({ bytes, starts, length }: Spanned, offsets: Int32Array): Uint8Array {
  const out = new Uint8Array(offsets[length]);
  for (let row = 0; row < length; ) {
    const shift = starts[row] - offsets[row];
    const from = offsets[row++];
    while (row < length && starts[row] - offsets[row] === shift) row++;
    const to = offsets[row];
    if (to - from > SHORT_BYTES) copyBytes(bytes.subarray(from + shift, to + shift), out, from);
    else for (let at = from; at < to; at++) out[at] = bytes[at + shift];
  }
  return out;
}

function offsetsOf({ starts, ends }: Ranges, valid: Uint8Array | null): Int32Array {
  const offsets = new Int32Array(starts.length + 1);
  let total = 0;
  for (let row = 0; row < starts.length; row++) {
    if (valid?.[row] !== 0) total += ends[row] - starts[row];
    offsets[row + 1] = total;
  }
  checkedSize(total);
  return offsets;
}

/** An array of the same kind. A Buffer gives a plain Uint8Array. */
export function arrayLike<Values extends NumberArray>(values: Values, length: number): Values {
  const Kind = values instanceof Uint8Array ? Uint8Array : values.constructor;
  return new (Kind as new (length: number) => Values)(length);
}

function copyArray<Values extends NumberArray>(values: Values): Values {
  const copy = arrayLike(values, values.length);
  copyBytes(values, new Uint8Array(copy.buffer));
  return copy;
}

export function gather<Values extends NumberArray>(values: Values, rows: Int32Array): Values {
  // V8 runs a loop several times slower once it has seen many kinds of array, so the two commonest have their own.
  if (values instanceof Uint8Array) return gatherBytes(values, rows) as Values;
  if (values instanceof Int32Array) return gatherInts(values, rows) as Values;
  const picked = arrayLike(values, rows.length);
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
