// The list of the cells that a scan has found, in the order of the text.
import { CellField, ColumnField, Kind } from '../../json-codes';
import { intAt, setIntAt } from '../bytes';
import { columnAt } from './keys';
import { clearNoticed, kind, noticed, skipValue } from './validate';

export const CELL_BYTES: usize = CellField.Count * 4;
export const LABELS = 0;

export let cells: usize = 0;
export let cellsEnd: usize = 0;
export let columnsInBatch = 0;
/** Counts every attempt at a row, so that a column knows whether it had a value in this row, or this batch. */
export let attempt = 0;
let firstAttempt = 0;
let rowBits = 0;

export function beginBatch(cellsAt: usize): void {
  cells = cellsAt;
  cellsEnd = cellsAt;
  firstAttempt = attempt;
  columnsInBatch = 0;
}

export function beginRow(row: i32): void {
  attempt++;
  rowBits = row << 16;
}

export function endCellsAt(address: usize): void {
  cellsEnd = address;
}

export function cellCount(): i32 {
  return ((cellsEnd - cells) / CELL_BYTES) as i32;
}

/** Whether the column has a cell in an earlier row of this batch, and none in this row. */
export function isRoutine(lastRow: i32): bool {
  return ((lastRow - firstAttempt - 1) as u32) < ((attempt - firstAttempt - 1) as u32);
}

/** Returns the address of the next cell. */
export function writeCell(cell: usize, column: i32, start: usize, end: usize, bits: i32): usize {
  setIntAt(cell, CellField.Column, column);
  setIntAt(cell, CellField.RowAndKind, rowBits | bits);
  setIntAt(cell, CellField.Start, start as i32);
  setIntAt(cell, CellField.End, end as i32);
  return cell + CELL_BYTES;
}

export function addCell(column: i32, start: usize, end: usize, bits: i32): void {
  const fields = columnAt(column);
  const lastRow = intAt(fields, ColumnField.LastRow);
  setIntAt(fields, ColumnField.LastRow, attempt);
  if (lastRow - firstAttempt <= 0) columnsInBatch++;
  cellsEnd = writeCell(cellsEnd, column, start, end, bits | (lastRow === attempt ? Kind.Repeated : 0));
}

export function scanCell(column: i32, start: usize): usize {
  clearNoticed();
  const end = skipValue(start, 0);
  if (end) addCell(column, start, end, kind | noticed);
  return end;
}
