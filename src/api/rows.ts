import type { Warn } from '../errors/warnings.js';
import { dataFields, type Frame } from '../frame/frame.js';
import { warnOfDroppedIndex } from '../write/json.js';
import { cellsOf } from './cells.js';

type Row = Record<string, unknown>;

/** The frame's records as plain objects, a batch at a time. */
export async function* rowBatches(frame: Frame, warn: Warn): AsyncGenerator<Row[]> {
  warnOfDroppedIndex(frame, 'records', warn);
  const names = dataFields(frame).map(({ name }) => name);
  // Each row is a copy of this object, so all have one shape, and `__proto__` is already a key of their own.
  // An object from JSON.parse keeps its properties inline, which makes it the quickest kind to copy.
  const template: Row = JSON.parse(`{${names.map((name) => `${JSON.stringify(name)}:null`).join()}}`);
  for await (const { length, columns } of frame.batches()) {
    const cells = names.map((name, at) => cellsOf(columns[frame.index.length + at], name, warn));
    yield rowsOf(template, names, cells, length);
  }
}

function rowsOf(
  template: Row,
  names: readonly string[],
  cells: readonly (readonly unknown[])[],
  length: number,
): Row[] {
  const rows = new Array<Row>(length);
  for (let at = 0; at < length; at++) {
    const row = { ...template };
    for (let column = 0; column < names.length; column++) row[names[column]] = cells[column][at];
    rows[at] = row;
  }
  return rows;
}

export async function allRows(frame: Frame, warn: Warn): Promise<Row[]> {
  const all: Row[] = [];
  for await (const rows of rowBatches(frame, warn)) for (const row of rows) all.push(row);
  return all;
}
