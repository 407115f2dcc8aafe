// Turns the cells that a scan found into columns.
import { CellField, ColumnField, Kind } from '../../json-codes';
import { intAt, setIntAt } from '../bytes';
import { CELL_BYTES, cells, cellsEnd } from './cells';
import { columnAt } from './keys';
import { tidy } from './tidy';

let noticedInBatch = 0;
let tidyEnd: usize = 0;

/** The `Kind` bits of all the batch's cells. */
export function batchKinds(): i32 {
  return noticedInBatch;
}

export function spareEnd(): usize {
  return tidyEnd;
}

/** Notes each column's kinds, lists the columns that have any cell in `present`, and returns their count. */
export function tally(present: usize): i32 {
  let count = 0;
  let all = 0;
  for (let cell = cells; cell < cellsEnd; cell += CELL_BYTES) {
    const fields = columnAt(intAt(cell, CellField.Column));
    const bits = intAt(cell, CellField.RowAndKind);
    all |= bits;
    if (!intAt(fields, ColumnField.Present)) {
      setIntAt(fields, ColumnField.Present, 1);
      setIntAt(fields, ColumnField.Kinds, 0);
      setIntAt(present, count++, intAt(cell, CellField.Column));
    }
    setIntAt(fields, ColumnField.Kinds, intAt(fields, ColumnField.Kinds) | (bits & Kind.Any));
    if (bits & Kind.LongWhole) {
      const length = intAt(cell, CellField.End) - intAt(cell, CellField.Start);
      setIntAt(fields, ColumnField.LongestWhole, max(intAt(fields, ColumnField.LongestWhole), length));
    }
  }
  for (let index = 0; index < count; index++) {
    setIntAt(columnAt(intAt(present, index)), ColumnField.Present, 0);
    setIntAt(columnAt(intAt(present, index)), ColumnField.Cells, 0);
  }
  noticedInBatch = all & 0xffff;
  return count;
}

/**
 * Writes each cell's range, counted from `base`, into the cleared arrays that the caller gave its column.
 * Untidy cells are rewritten from `spare` on.
 */
export function scatter(rows: i32, base: usize, spare: usize): void {
  const arrayBytes = (rows as usize) << 2;
  tidyEnd = spare;
  for (let cell = cells; cell < cellsEnd; cell += CELL_BYTES) {
    const starts = intAt(columnAt(intAt(cell, CellField.Column)), ColumnField.Cells) as usize;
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
