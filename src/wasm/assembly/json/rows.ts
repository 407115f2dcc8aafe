// Splits rows into cells, in the order of the text.
import { Capacity, Container, Kind, RowShape, Stop } from '../../json-codes';
import { CLOSE_BRACE, CLOSE_BRACKET, COMMA, OPEN_BRACE, OPEN_BRACKET, SPACE, WORD_NULL } from '../bytes';
import {
  addCell,
  beginBatch,
  beginRow,
  cellsEnd,
  columnsInBatch,
  endCellsAt,
  LABELS,
  scanCell,
} from './cells';
import { reachColumn } from './keys';
import { scanRecord } from './records';
import {
  begin,
  clearNoticed,
  fail,
  lines,
  noticed,
  skipBlanks,
  skipColon,
  skipKey,
  stop,
  stopAt,
} from './validate';

/** The length of `-Infinity`. An error this close to the end of the text may just be an unfinished word. */
const LONGEST_WORD: usize = 9;

let shape = RowShape.Unknown;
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
  if (shape !== RowShape.Single && load<u32>(at) === WORD_NULL) return at + 4;
  if (head === OPEN_BRACKET && (shape === RowShape.Unknown || shape === RowShape.Tuple)) {
    shape = RowShape.Tuple;
    return scanTuple(at);
  }
  if (shape === RowShape.Record) return fail(Stop.ExpectedRecord, at);
  if (shape === RowShape.Tuple) return fail(Stop.ExpectedTuple, at);
  const end = scanCell(1, at);
  if (end && reachColumn(1, at)) shape = RowShape.Single;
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
  presentAt: usize,
  scratchAt: usize,
): i32 {
  const closer = container === Container.Array ? CLOSE_BRACKET : CLOSE_BRACE;
  store<u8>(end, 0);
  begin(scratchAt);
  beginBatch(cellsAt, presentAt, isLast ? 0 : end);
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
    beginRow(rows);
    if (at) at = scanRow(at, container);
    if (at && shape === RowShape.Single) at = checkScalarEnd(at, end, isLast, container);
    if (!at) {
      endCellsAt(rowCells);
      if (!isLast && mayBeCut(stopAt, end)) fail(Stop.NeedsText, end);
      return rows;
    }
    consumedEnd = at;
    consumedLineCount = lines;
  }
  return rows;
}

/** A number may continue in the next block, and a line that holds `007` must not be read as three numbers. */
function checkScalarEnd(at: usize, end: usize, isLast: bool, container: Container): usize {
  if (at === end) return isLast ? at : fail(Stop.NeedsText, end);
  return container === Container.Lines && load<u8>(at) > SPACE ? fail(Stop.ExpectedValue, at) : at;
}

function mayBeCut(at: usize, end: usize): bool {
  if (end - at >= LONGEST_WORD) return false;
  for (let byte = at; byte < end; byte++) if (load<u8>(byte) <= SPACE) return false;
  return true;
}
