// Turns the cells that a scan found into columns.
import { CellField, ColumnField, Kind } from '../../json-codes';
import { intAt, setIntAt } from '../bytes';
import { CELL_BYTES, cells, cellsEnd } from './cells';
import { columnAt } from './keys';
import { tidy } from './tidy';

let tidyEnd: usize = 0;

export function spareEnd(): usize {
  return tidyEnd;
}

/**
 * Writes each cell's range, counted from `base`, into the cleared arrays that the caller gave its column.
 * Untidy cells are rewritten from `spare` on.
 */
export function scatter(rows: i32, base: usize, spare: usize): void {
  const arrayBytes = (rows as usize) << 2;
  tidyEnd = spare;
  const fieldsOfFirst = columnAt(0);
  for (let cell = cells, last = cellsEnd; cell < last; cell += CELL_BYTES) {
    const starts = intAt(
      fieldsOfFirst,
      intAt(cell, CellField.Column) * ColumnField.Count + ColumnField.Cells,
    ) as usize;
    if (!starts) continue;
    const bits = intAt(cell, CellField.RowAndKind);
    let start = intAt(cell, CellField.Start) as usize;
    let end = intAt(cell, CellField.End) as usize;
    if (bits & Kind.Untidy) {
      const rewritten = tidyEnd;
      tidyEnd = tidy(start, end, rewritten);
      start = rewritten;
      end = tidyEnd;
    }
    const row = bits >>> 16;
    setIntAt(starts, row, (start - base) as i32);
    setIntAt(starts + arrayBytes, row, (end - base) as i32);
    store<u8>(starts + 2 * arrayBytes + row, (bits & Kind.Any) !== 0);
  }
}
