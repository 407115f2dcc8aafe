// Splits rows into cells, in the order of the text.
import { Capacity, CellField, ColumnField, Container, Kind, RowShape, Stop } from '../../json-codes';
import {
  CLOSE_BRACE,
  CLOSE_BRACKET,
  COMMA,
  intAt,
  OPEN_BRACE,
  OPEN_BRACKET,
  sameBytes,
  setIntAt,
  WORD_NULL,
} from '../bytes';
import { columnAt, columnOfKey, reachColumn } from './keys';
import { tidy } from './tidy';
import {
  begin,
  clearNoticed,
  fail,
  kind,
  lines,
  noticed,
  skipBlanks,
  skipColon,
  skipKey,
  skipValue,
  spare,
  stop,
  stopAt,
} from './validate';

export const CELL_BYTES: usize = CellField.Count * 4;
const LABELS = 0;
/** A word such as `-Infinity` that fails this near the end of the text may only have been cut. */
const LONGEST_WORD: usize = 9;

export let cells: usize = 0;
export let cellsEnd: usize = 0;
let shape = RowShape.Unknown;
/** Counts every attempt at a row, so that a column knows whether it had a value in this row, or this batch. */
let attempt = 0;
let firstAttempt = 0;
let columnsInBatch = 0;
let rowBits = 0;
let consumedEnd: usize = 0;
let consumedLineCount = 0;

export function useShape(rowShape: RowShape): void {
  shape = rowShape;
}

export function rowShape(): RowShape {
  return shape;
}

export function consumedTo(): usize {
  return consumedEnd;
}

export function consumedLines(): i32 {
  return consumedLineCount;
}

export function stopReason(): Stop {
  return stop;
}

export function stopAddress(): usize {
  return stopAt;
}

export function cellCount(): i32 {
  return ((cellsEnd - cells) / CELL_BYTES) as i32;
}

function addCell(column: i32, start: usize, end: usize, bits: i32): void {
  const fields = columnAt(column);
  const lastRow = intAt(fields, ColumnField.LastRow);
  setIntAt(fields, ColumnField.LastRow, attempt);
  if (lastRow - firstAttempt <= 0) columnsInBatch++;
  const cell = cellsEnd;
  setIntAt(cell, CellField.Column, column);
  setIntAt(cell, CellField.RowAndKind, rowBits | bits | (lastRow === attempt ? Kind.Repeated : 0));
  setIntAt(cell, CellField.Start, start as i32);
  setIntAt(cell, CellField.End, end as i32);
  cellsEnd = cell + CELL_BYTES;
}

function scanCell(column: i32, start: usize): usize {
  clearNoticed();
  const end = skipValue(start, 0);
  if (end) addCell(column, start, end, kind | noticed);
  return end;
}

function scanRecord(start: usize): usize {
  let at = skipBlanks(start + 1);
  if (load<u8>(at) === CLOSE_BRACE) return at + 1;
  let previous = columnAt(LABELS);
  while (true) {
    // Records nearly always repeat the keys of the one before, so one comparison usually replaces the lookup.
    let column = intAt(previous, ColumnField.Next);
    const length = intAt(columnAt(column), ColumnField.KeyLength) as usize;
    let keyEnd = at + length;
    if (!column || !sameBytes(at, intAt(columnAt(column), ColumnField.Key), length)) {
      keyEnd = skipKey(at);
      if (!keyEnd) return 0;
      column = columnOfKey(spare, tidy(at, keyEnd, spare) - spare, at);
      if (!column) return 0;
      setIntAt(previous, ColumnField.Next, column);
    }
    previous = columnAt(column);
    at = skipColon(keyEnd);
    if (at) at = scanCell(column, at);
    if (!at) return 0;
    at = skipBlanks(at);
    if (load<u8>(at) !== COMMA)
      return load<u8>(at) === CLOSE_BRACE ? at + 1 : fail(Stop.ExpectedCommaOrBrace, at);
    at = skipBlanks(at + 1);
  }
}

function scanTuple(start: usize): usize {
  let at = skipBlanks(start + 1);
  if (load<u8>(at) === CLOSE_BRACKET) return at + 1;
  for (let column = 1; reachColumn(column, at); column++) {
    at = scanCell(column, at);
    if (!at) return 0;
    at = skipBlanks(at);
    if (load<u8>(at) !== COMMA)
      return load<u8>(at) === CLOSE_BRACKET ? at + 1 : fail(Stop.ExpectedCommaOrBracket, at);
    at = skipBlanks(at + 1);
  }
  return 0;
}

function scanRow(start: usize, container: Container): usize {
  let at = start;
  if (container === Container.Object) {
    clearNoticed();
    const keyEnd = skipKey(at);
    if (!keyEnd) return 0;
    addCell(LABELS, at, keyEnd, Kind.String | noticed);
    at = skipColon(keyEnd);
    if (!at) return 0;
  }
  const head = load<u8>(at);
  if (head === OPEN_BRACE && shape <= RowShape.Record) {
    shape = RowShape.Record;
    return scanRecord(at);
  }
  if (shape !== RowShape.Whole && load<u32>(at) === WORD_NULL) return at + 4;
  if (head === OPEN_BRACKET && (shape === RowShape.Unknown || shape === RowShape.Tuple)) {
    shape = RowShape.Tuple;
    return scanTuple(at);
  }
  if (shape === RowShape.Record) return fail(Stop.ExpectedRecord, at);
  if (shape === RowShape.Tuple) return fail(Stop.ExpectedTuple, at);
  const end = scanCell(1, at);
  if (end && reachColumn(1, at)) shape = RowShape.Whole;
  return end;
}

/**
 * Finds the cells of the complete rows between `start` and `end`, and returns the count of rows. `resumed` says
 * that a row came before `start`, so that a comma is due. `isLast` says that no more text will come.
 */
export function scan(
  start: usize,
  end: usize,
  container: Container,
  resumed: bool,
  isLast: bool,
  maxRows: i32,
  cellsAt: usize,
  spareAt: usize,
): i32 {
  const closer = container === Container.Array ? CLOSE_BRACKET : CLOSE_BRACE;
  store<u8>(end, 0);
  begin(spareAt);
  cells = cellsAt;
  cellsEnd = cellsAt;
  firstAttempt = attempt;
  columnsInBatch = 0;
  consumedEnd = start;
  consumedLineCount = 0;
  fail(Stop.Full, start);

  let rows = 0;
  for (; rows < maxRows && rows * columnsInBatch < Capacity.BatchCells; rows++) {
    let at = skipBlanks(consumedEnd);
    consumedEnd = at;
    consumedLineCount = lines;
    if (container === Container.Lines ? at === end && isLast : load<u8>(at) === closer) {
      consumedEnd = min(at + 1, end);
      fail(Stop.Closed, at);
      return rows;
    }
    if (container !== Container.Lines && (resumed || rows > 0)) {
      if (load<u8>(at) === COMMA) at = skipBlanks(at + 1);
      else
        at = fail(
          container === Container.Array ? Stop.ExpectedCommaOrBracket : Stop.ExpectedCommaOrBrace,
          at,
        );
    }
    const rowCells = cellsEnd;
    attempt++;
    rowBits = rows << 16;
    if (at) at = scanRow(at, container);
    if (at && shape === RowShape.Whole) at = checkScalarEnd(at, end, isLast, container);
    if (!at) {
      cellsEnd = rowCells;
      if (!isLast && mayBeCut(stopAt, end)) fail(Stop.NeedsText, end);
      return rows;
    }
    consumedEnd = at;
    consumedLineCount = lines;
  }
  return rows;
}

/** A number may go on in text still to come, and on a line of its own `007` must not pass as three numbers. */
function checkScalarEnd(at: usize, end: usize, isLast: bool, container: Container): usize {
  if (at === end) return isLast ? at : fail(Stop.NeedsText, end);
  return container === Container.Lines && load<u8>(at) > 0x20 ? fail(Stop.ExpectedValue, at) : at;
}

function mayBeCut(at: usize, end: usize): bool {
  if (end - at >= LONGEST_WORD) return false;
  for (let byte = at; byte < end; byte++) if (load<u8>(byte) <= 0x20) return false;
  return true;
}
