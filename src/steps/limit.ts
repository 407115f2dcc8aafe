import type { Batch, Frame } from '../frame/frame.js';
import { rowPlace } from '../frame/frame.js';
import { sliceBatch } from '../frame/take.js';
import { keepsColumns, type Operator, type Step } from './step.js';

interface LimitOptions {
  readonly offset?: number;
  readonly limit?: number;
}

export interface Limit extends Operator {
  readonly kind: 'limit';
  readonly offset: number;
  /** It is infinite where only an offset was given. */
  readonly count: number;
}

/** `--offset` and `--limit`. */
export function limitSteps({ offset, limit }: LimitOptions): Step<Limit>[] {
  return offset === undefined && limit === undefined
    ? []
    : [limitStep(limit ?? Number.POSITIVE_INFINITY, offset)];
}

export function limitStep(count: number, offset = 0): Step<Limit> {
  return {
    maxRows: offset + count,
    withLimit: (lower) => limitStep(Math.min(count, lower), offset),
    resolve: (input) => ({
      kind: 'limit',
      offset,
      count,
      output: input,
      run: (frame) => slice(frame, offset, offset + count),
      lineage: keepsColumns(),
    }),
  };
}

/** The rows from `start` up to `end`. No batch is asked for after them. */
function slice(frame: Frame, start: number, end: number): Frame {
  return {
    ...frame,
    origin: (row) => rowPlace(frame, start + row),
    async *batches(): AsyncIterable<Batch> {
      if (start === end) return;
      let firstRow = 0;
      for await (const batch of frame.batches()) {
        if (firstRow + batch.length > start)
          yield sliceBatch(batch, Math.max(start - firstRow, 0), end - firstRow);
        firstRow += batch.length;
        if (firstRow >= end) return;
      }
    },
  };
}
