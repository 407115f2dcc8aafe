import type { Column, ListColumn, Spanned } from '../frame/column.js';
import type { Batch, Frame } from '../frame/frame.js';
import { sliceBatch } from '../frame/take.js';
import { yieldToEventLoop } from './event-loop.js';

const MAX_ROWS = 16_384;
const MAX_TEXT_BYTES = 8 * 1024 * 1024;

/**
 * The frame's batches, sliced so that working on one takes little memory and time. Only the columns at `positions` are
 * measured. `firstRow` counts the rows before the slice.
 */
export async function* boundedBatches(
  frame: Frame,
  positions: readonly number[],
): AsyncGenerator<{ batch: Batch; firstRow: number }> {
  const textBytesIn = ({ columns }: Batch): number =>
    positions.reduce((sum, at) => sum + textBytes(columns[at]), 0);
  let firstRow = 0;
  for await (const whole of frame.batches()) {
    for (let from = 0, length = MAX_ROWS; from < whole.length; ) {
      const batch = sliceBatch(whole, from, from + length);
      if (batch.length > 1 && textBytesIn(batch) > MAX_TEXT_BYTES) {
        length = batch.length >> 1;
        continue;
      }
      await yieldToEventLoop();
      yield { batch, firstRow };
      from += batch.length;
      firstRow += batch.length;
    }
  }
}

/** Rows can share their bytes and their items, as those of a dictionary do, so the ranges have to be added up. */
function textBytes(column: Column): number {
  if (column.layout === 'fixed') return 0;
  if (column.layout === 'struct') return column.children.reduce((sum, child) => sum + textBytes(child), 0);
  const total = totalLength(column);
  if (column.layout !== 'list') return total;
  const { items } = column;
  return total * (1 + textBytes(items) / Math.max(items.length, 1));
}

function totalLength({ kernel, starts, ends, valid, length }: Spanned | ListColumn): number {
  if (kernel?.contains(starts) && kernel.contains(ends) && (!valid || kernel.contains(valid))) {
    kernel.call.useCells(0, starts.byteOffset, ends.byteOffset, valid?.byteOffset ?? 0);
    return kernel.call.cellBytes(length);
  }
  let total = 0;
  for (let row = 0; row < length; row++) if (ends[row] > starts[row]) total += ends[row] - starts[row];
  return total;
}
