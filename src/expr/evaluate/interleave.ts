// Puts together the results that were computed for different rows.
import { columnOf, nullColumn } from '../../frame/build.js';
import { type BytesColumn, type Column, isNull } from '../../frame/column.js';
import { takeRows } from '../../frame/take.js';
import type { DataType } from '../../frame/types.js';
import { type Value, valuesOf } from '../../frame/values.js';
import { TextBuilder } from './text-builder.js';
import { bytesOf, fixedColumn, isFixedWidth, numbersOf, withNulls } from './vectors.js';

/** Row `i` of `column` belongs at `positions[i]`. */
export interface Placement {
  readonly column: Column;
  readonly positions: Int32Array;
}

/** A column of `length` rows that has the rows of `column` at `positions`, and null elsewhere. */
export function scattered(column: Column, positions: Int32Array, length: number): Column {
  if (positions.length === length) return column;
  if (positions.length === 0) return nullColumn(column.type, length);
  const sources = new Int32Array(length);
  const valid = new Uint8Array(length);
  for (let at = 0; at < positions.length; at++) {
    sources[positions[at]] = at;
    valid[positions[at]] = 1;
  }
  return withNulls(takeRows(column, sources), valid);
}

/** One column from several of its type. Where two give the same row, the later wins; a row that none gives is null. */
export function interleaved(type: DataType, length: number, placements: readonly Placement[]): Column {
  const valid = new Uint8Array(length);
  for (const { column, positions } of placements) {
    for (let at = 0; at < positions.length; at++) valid[positions[at]] = Number(!isNull(column, at));
  }
  if (type.kind === 'string' || type.kind === 'binary' || type.kind === 'mixed') {
    const layout = type.kind === 'mixed' ? 'json' : 'bytes';
    return { ...interleavedBytes(length, placements), layout, type, valid };
  }
  const numbers = isFixedWidth(type) && interleavedNumbers(type, length, placements);
  if (numbers) return fixedColumn(type, type.kind === 'boolean' ? new Uint8Array(numbers) : numbers, valid);

  const values = new Array<Value>(length).fill(null);
  for (const { column, positions } of placements) {
    for (const [at, value] of valuesOf(column).entries()) values[positions[at]] = value;
  }
  return columnOf(type, values);
}

/** Undefined if some count is too large for a double. */
function interleavedNumbers(
  type: DataType,
  length: number,
  placements: readonly Placement[],
): Float64Array | undefined {
  const isCount = type.kind !== 'float';
  const result = new Float64Array(length);
  for (const { column, positions } of placements) {
    const numbers = numbersOf(column);
    for (let at = 0; at < positions.length; at++) {
      if (isNull(column, at)) continue;
      if (isCount && Number.isNaN(numbers[at])) return undefined;
      result[positions[at]] = numbers[at];
    }
  }
  return result;
}

function interleavedBytes(length: number, placements: readonly Placement[]): BytesColumn {
  const sources = placements.map(({ column }) => bytesOf(column));
  const sourceOf = new Int32Array(length).fill(-1);
  const rowInSource = new Int32Array(length);
  for (const [source, { positions }] of placements.entries()) {
    for (let at = 0; at < positions.length; at++) {
      sourceOf[positions[at]] = source;
      rowInSource[positions[at]] = at;
    }
  }
  const builder = new TextBuilder(length);
  for (let row = 0; row < length; row++) {
    if (sourceOf[row] >= 0) builder.append(sources[sourceOf[row]], rowInSource[row]);
    builder.endRow();
  }
  return builder.finish();
}
