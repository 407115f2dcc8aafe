// Turns the cells that a scan found into columns.
import { CellField, ColumnField, Kind, ROW_SHIFT } from '../../json-codes';
import { intAt, setIntAt } from '../bytes';
import { CELL_BYTES, cells, cellsEnd } from './cells';
import { columnAt } from './keys';
import { normalize } from './normalize';

let normalizedEnd: usize = 0;

export function scratchEnd(): usize {
  return normalizedEnd;
}

/**
 * Writes each cell's range, counted from `base`, into the cleared arrays that the caller gave its column.
 * A cell that must be normalized is written to `scratch`, and its range then points there.
 */
export function scatter(rows: i32, base: usize, scratch: usize): void {
  const arrayBytes = (rows as usize) << 2;
  normalizedEnd = scratch;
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
    if (bits & Kind.Unnormalized) {
      const rewritten = normalizedEnd;
      normalizedEnd = normalize(start, end, rewritten);
      start = rewritten;
      end = normalizedEnd;
    }
    const row = bits >>> ROW_SHIFT;
    setIntAt(starts, row, (start - base) as i32);
    setIntAt(starts + arrayBytes, row, (end - base) as i32);
    store<u8>(starts + 2 * arrayBytes + row, (bits & Kind.Any) !== 0);
  }
}
