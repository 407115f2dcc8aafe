import { jsonCells } from '../../cells/json-cells.js';
import { columnOf } from '../../frame/build.js';
import { type BytesColumn, type Column, isNull, type JsonColumn, rangesOf } from '../../frame/column.js';
import { valuesOf } from '../../frame/values.js';

/** Puts some cells of `replacements` into columns of the same type: row `i` gets the one at `picks[i]`, unless that is -1. */
export function patcher(replacements: Column): (column: Column, picks: Int32Array) => Column {
  const values = valuesOf(replacements);
  const inLayout = new Map<string, BytesColumn | JsonColumn>();
  return (column, picks) => {
    if (!picks.some((pick) => pick >= 0)) return column;
    if (column.layout !== 'bytes' && column.layout !== 'json') {
      return columnOf(
        column.type,
        valuesOf(column).map((value, row) => (picks[row] < 0 ? value : values[picks[row]])),
      );
    }
    const spans =
      inLayout.get(column.layout) ??
      (column.layout === 'json' ? jsonCells(replacements) : (columnOf(column.type, values) as BytesColumn));
    inLayout.set(column.layout, spans);
    return patchedSpans(column, spans, picks);
  };
}

function patchedSpans(
  column: BytesColumn | JsonColumn,
  replacements: BytesColumn | JsonColumn,
  picks: Int32Array,
): Column {
  const { length } = column;
  const offsets = new Int32Array(length + 1);
  const valid = new Uint8Array(length);
  for (let row = 0; row < length; row++) {
    const source = picks[row] < 0 ? column : replacements;
    const at = picks[row] < 0 ? row : picks[row];
    valid[row] = isNull(source, at) ? 0 : 1;
    offsets[row + 1] = offsets[row] + valid[row] * (source.ends[at] - source.starts[at]);
  }
  const bytes = Buffer.allocUnsafe(offsets[length]);
  for (let row = 0, out = 0; row < length; row++) {
    const source = picks[row] < 0 ? column.bytes : replacements.bytes;
    let from = picks[row] < 0 ? column.starts[row] : replacements.starts[picks[row]];
    while (out < offsets[row + 1]) bytes[out++] = source[from++];
  }
  return { ...column, valid, bytes, ...rangesOf(offsets) };
}
