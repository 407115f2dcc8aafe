import { jsonCells } from '../../cells/json-cells.js';
import { columnOf } from '../../frame/build.js';
import { type BytesColumn, type Column, isNull, type JsonColumn } from '../../frame/column.js';
import { withRoom } from '../../frame/key-table.js';
import { copyColumn, takeRows } from '../../frame/take.js';
import { valuesOf } from '../../frame/values.js';

type Spanned = BytesColumn | JsonColumn;

/** With more than this, most of a column's bytes are some other rows'. */
const SPARSE_BYTES_PER_ROW = 256;

/** Puts some cells of `replacements` into columns of the same type: row `i` gets the one at `picks[i]`, unless that is -1. */
export function patcher(replacements: Column): (column: Column, picks: Int32Array) => Column {
  const values = valuesOf(replacements);
  const inLayout = new Map<string, Spanned>();
  let buffer = new Uint8Array(0);
  const room = (size: number): Uint8Array => {
    buffer = withRoom(buffer, size);
    return buffer.subarray(0, size);
  };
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
    return patchedSpans(column, spans, picks, room);
  };
}

/** The column's bytes with the picked replacements after them. One copy of a block beats moving each cell. */
function patchedSpans(
  given: Spanned,
  replacements: Spanned,
  picks: Int32Array,
  room: (size: number) => Uint8Array,
): Column {
  const column =
    given.bytes.length > SPARSE_BYTES_PER_ROW * given.length ? (copyColumn(given) as Spanned) : given;
  const isFew = replacements.bytes.length <= column.bytes.length;
  const added = isFew
    ? replacements
    : (copyColumn(
        takeRows(
          replacements,
          picks.filter((pick) => pick >= 0),
        ),
      ) as Spanned);
  const base = column.bytes.length;
  const bytes = room(base + added.bytes.length);
  bytes.set(column.bytes);
  bytes.set(added.bytes, base);
  const [starts, ends] = [column.starts.slice(), column.ends.slice()];
  const valid = column.valid ? new Uint8Array(column.valid) : new Uint8Array(column.length).fill(1);
  for (let row = 0, count = 0; row < picks.length; row++) {
    if (picks[row] < 0) continue;
    const at = isFew ? picks[row] : count++;
    starts[row] = base + added.starts[at];
    ends[row] = base + added.ends[at];
    valid[row] = isNull(added, at) ? 0 : 1;
  }
  return { ...column, valid, bytes, starts, ends };
}
