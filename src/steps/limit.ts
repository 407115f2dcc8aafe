import type { Batch, Frame } from '../frame/frame.js';
import { sliceBatch } from '../frame/take.js';

/** The first `count` rows. No batch is asked for after them. */
export function limit(frame: Frame, count: number): Frame {
  return {
    ...frame,
    async *batches(): AsyncIterable<Batch> {
      let left = count;
      if (left === 0) return;
      for await (const batch of frame.batches()) {
        yield sliceBatch(batch, 0, left);
        left -= batch.length;
        if (left <= 0) return;
      }
    },
  };
}
