// The list of the cells that a scan has found, in the order of the text.
import { CellField, ColumnField, Kind, ROW_SHIFT } from '../../json-codes';
import { intAt, setIntAt } from '../bytes';
import { columnAt } from './keys';
import { clearNoticed, kind, noticed, skipValue } from './validate';

export const CELL_BYTES: usize = CellField.Count * 4;
export const LABELS = 0;

export let cells: usize = 0;
export let cellsEnd: usize = 0;
/** The columns that have a cell in the batch, or in the unfinished row after it. */
let present: usize = 0;
export let columnsInBatch = 0;
let kindsInBatch = 0;
/** The end of the text if more will follow, or else 0. A whole number that ends there may still get a fraction. */
let openEnd: usize = 0;
/** Counts every row that was started. A column's `LastRow` then shows whether it has a value in this row or batch. */
export let attempt = 0;
let firstAttempt = 0;
let rowBits = 0;

export function beginBatch(cellsAt: usize, presentAt: usize, textGoesOnAt: usize): void {
  cells = cellsAt;
  cellsEnd = cellsAt;
  present = presentAt;
  openEnd = textGoesOnAt;
  // Skipping a number ensures that no column seems to have a cell in the row before the batch's first.
  firstAttempt = ++attempt;
  columnsInBatch = 0;
  kindsInBatch = 0;
}

export function beginRow(row: i32): void {
  attempt++;
  rowBits = row << ROW_SHIFT;
}

export function presentCount(): i32 {
  return columnsInBatch;
}

/** The `Kind` bits of the batch's cells, apart from those that `skipPlainValue` found. */
export function batchKinds(): i32 {
  return kindsInBatch;
}

export function endCellsAt(address: usize): void {
  cellsEnd = address;
}

export function cellCount(): i32 {
  return ((cellsEnd - cells) / CELL_BYTES) as i32;
}

/** Returns the address of the next cell. */
export function writeCell(cell: usize, column: i32, start: usize, end: usize, bits: i32): usize {
  setIntAt(cell, CellField.Column, column);
  setIntAt(cell, CellField.RowAndKind, rowBits | bits);
  setIntAt(cell, CellField.Start, start as i32);
  setIntAt(cell, CellField.End, end as i32);
  return cell + CELL_BYTES;
}

/** Notes that a column has a value of some kind in this row. */
export function noteValue(fields: usize, kinds: i32): void {
  setIntAt(fields, ColumnField.LastRow, attempt);
  setIntAt(fields, ColumnField.Kinds, intAt(fields, ColumnField.Kinds) | kinds);
}

export function addCell(column: i32, start: usize, end: usize, found: i32): void {
  if (end === openEnd && found & (Kind.Whole | Kind.LongWhole)) return;
  const fields = columnAt(column);
  const lastRow = intAt(fields, ColumnField.LastRow);
  const bits = found | (lastRow === attempt ? Kind.Repeated : 0);
  if (lastRow - firstAttempt <= 0) {
    setIntAt(present, columnsInBatch++, column);
    setIntAt(fields, ColumnField.Kinds, 0);
    setIntAt(fields, ColumnField.Cells, 0);
  }
  noteValue(fields, bits & Kind.Any);
  if (bits & Kind.LongWhole)
    setIntAt(
      fields,
      ColumnField.LongestWhole,
      max(intAt(fields, ColumnField.LongestWhole), (end - start) as i32),
    );
  kindsInBatch |= bits;
  cellsEnd = writeCell(cellsEnd, column, start, end, bits);
}

export function scanCell(column: i32, start: usize): usize {
  clearNoticed();
  const end = skipValue(start, 0);
  if (end) addCell(column, start, end, kind | noticed);
  return end;
}
