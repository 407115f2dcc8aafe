import { filterKernel } from '../compute/filter.js';
import { Scratch } from '../compute/scratch.js';
import { filtration } from '../expr/evaluate/bind.js';
import type { Expression } from '../expr/syntax/tree.js';
import { type Frame, mapBatches, rowPlace } from '../frame/frame.js';

export function where(frame: Frame, condition: Expression): Frame {
  const filter = filtration(condition, frame.fields, '--where');
  const scratch = new Scratch();
  let latest: { rows: Int32Array; firstRow: number; firstKept: number } = {
    rows: new Int32Array(0),
    firstRow: 0,
    firstKept: 0,
  };
  const origin = (row: number): string =>
    rowPlace(frame, latest.firstRow + latest.rows[row - latest.firstKept]);
  return mapBatches(frame, { origin }, (batch, firstRow) => {
    const rows = filter.compute(batch, (row) => rowPlace(frame, firstRow + row));
    latest = { rows, firstRow, firstKept: firstRow === 0 ? 0 : latest.firstKept + latest.rows.length };
    scratch.clear();
    return rows.length === batch.length ? batch : filterKernel().take(batch, rows, scratch);
  });
}
