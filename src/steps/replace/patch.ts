import { filterKernel } from '../../compute/filter.js';
import { Scratch } from '../../compute/scratch.js';
import { jsonCells } from '../../encode/json-cells.js';
import { columnOf } from '../../frame/build.js';
import type { BytesColumn, Column, Spanned } from '../../frame/column.js';
import { copyColumn, takeRows } from '../../frame/take.js';
import { valuesOf } from '../../frame/values.js';

/** Puts some cells of `replacements` into columns of the same type: row `i` gets the one at `picks[i]`, unless that is -1. */
export function patcher(replacements: Column): (column: Column, picks: Int32Array) => Column {
  const values = valuesOf(replacements);
  const inLayout = new Map<string, Spanned>();
  const scratch = new Scratch();
  return (column, picks) => {
    if (picksNone(picks)) return column;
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
    scratch.clear();
    if (spans.length <= column.length) return filterKernel().patch(column, spans, picks, scratch);
    // Of a long table of replacements, only those that are picked go into the kernel.
    const used = copyColumn(
      takeRows(
        spans,
        picks.filter((pick) => pick >= 0),
      ),
    ) as Spanned;
    let count = 0;
    return filterKernel().patch(
      column,
      used,
      picks.map((pick) => (pick < 0 ? pick : count++)),
      scratch,
    );
  };
}

/** Several times quicker than `every`. */
function picksNone(picks: Int32Array): boolean {
  for (let row = 0; row < picks.length; row++) if (picks[row] >= 0) return false;
  return true;
}
