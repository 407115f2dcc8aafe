import { filtration } from '../expr/evaluate/bind.js';
import type { Expression } from '../expr/syntax/tree.js';
import { type Frame, mapBatches } from '../frame/frame.js';
import { takeBatch } from '../frame/take.js';

export function where(frame: Frame, condition: Expression): Frame {
  const filter = filtration(condition, frame.fields, '--where');
  return mapBatches(frame, {}, (batch, firstRow) => {
    const rows = filter.compute(batch, firstRow);
    return rows.length === batch.length ? batch : takeBatch(batch, rows);
  });
}
