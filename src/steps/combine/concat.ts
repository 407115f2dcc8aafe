import { jsonCells } from '../../encode/json-cells.js';
import { columnOf } from '../../frame/build.js';
import {
  type BytesColumn,
  type Column,
  type FixedColumn,
  isNull,
  type ListColumn,
  type NumberArray,
  type Ranges,
  rangesOf,
  type Spanned,
  type StructColumn,
} from '../../frame/column.js';
import { arrayLike, checkedSize, copyColumn } from '../../frame/take.js';
import { valuesOf } from '../../frame/values.js';

/**
 * The rows of several columns of one type, as one column. Returns undefined if no layout holds them all exactly, which
 * happens when some keep their numbers as JSON text and another has NaN or infinity.
 */
export function concatColumns(columns: readonly Column[]): Column | undefined {
  return concatCompact(columns.map(copyColumn));
}

/** The columns must have no gaps, as `copyColumn` leaves them. */
function concatCompact(columns: readonly Column[]): Column | undefined {
  const [first] = columns;
  if (columns.some(({ layout }) => layout !== first.layout)) {
    if (columns.some(hasNonFinite)) return undefined;
    return concatColumns(columns.map((column) => jsonCells(column)));
  }
  const hasValidity = columns.some(({ valid }) => valid);
  const rows = {
    length: columns.reduce((sum, { length }) => sum + length, 0),
    valid: hasValidity
      ? concatArrays(columns.map(({ valid, length }) => valid ?? new Uint8Array(length).fill(1)))
      : null,
  };
  switch (first.layout) {
    case 'fixed':
      return { ...first, ...rows, values: concatValues(columns as FixedColumn[]) };
    case 'struct': {
      const children = first.children.map((_, at) =>
        concatCompact((columns as StructColumn[]).map((column) => column.children[at])),
      );
      return children.every((child) => child !== undefined) ? { ...first, ...rows, children } : undefined;
    }
    case 'list': {
      const lists = columns as ListColumn[];
      const items = concatCompact(lists.map((list) => list.items));
      return items && { ...first, ...rows, ...concatRanges(lists, rows.length), items };
    }
    default: {
      const spans = columns as Spanned[];
      const ranges = concatRanges(spans, rows.length);
      const marked = first.layout === 'bytes' ? { decimalMark: commonMark(columns as BytesColumn[]) } : {};
      return {
        ...first,
        ...rows,
        ...ranges,
        ...marked,
        bytes: concatArrays(spans.map(({ bytes }) => bytes)),
      };
    }
  }
}

function hasNonFinite(column: Column): boolean {
  if (column.layout === 'struct') return column.children.some(hasNonFinite);
  if (column.layout === 'list') return hasNonFinite(column.items);
  if (column.layout !== 'fixed' || column.type.kind !== 'float') return false;
  return (column.values as Float64Array).some(
    (value, row) => !Number.isFinite(value) && !isNull(column, row),
  );
}

function commonMark(columns: readonly BytesColumn[]): BytesColumn['decimalMark'] {
  const marks = new Set(columns.flatMap(({ decimalMark }) => decimalMark ?? []));
  return marks.size > 1 ? 'unsure' : [...marks][0];
}

function concatValues(columns: readonly FixedColumn[]): FixedColumn['values'] {
  const arrays = columns.map(({ values }) => values);
  if (arrays.every((values) => !Array.isArray(values) && values.constructor === arrays[0].constructor))
    return concatArrays(arrays as NumberArray[]);
  return (columnOf(columns[0].type, columns.flatMap(valuesOf)) as FixedColumn).values;
}

function concatArrays<Values extends NumberArray>(arrays: readonly Values[]): Values {
  const all = arrayLike(
    arrays[0],
    arrays.reduce((sum, { length }) => sum + length, 0),
  );
  let at = 0;
  for (const values of arrays) {
    all.set(values as never, at);
    at += values.length;
  }
  return all;
}

function concatRanges(columns: readonly Ranges[], length: number): Ranges {
  const offsets = new Int32Array(length + 1);
  let row = 0;
  for (const { ends } of columns) {
    const shift = offsets[row];
    checkedSize(shift + (ends.at(-1) ?? 0));
    for (let at = 0; at < ends.length; at++) offsets[++row] = shift + ends[at];
  }
  return rangesOf(offsets);
}
