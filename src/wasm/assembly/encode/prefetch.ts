// A row takes a few bytes from each of dozens of arrays. A processor reads ahead in fewer streams than that, so it would
// wait for one cache line after another. WebAssembly has no prefetch instruction, but loads in a tight loop also overlap.
import { SlotField } from '../../cells-codes';
import { intAt } from '../bytes';
import { fieldOf, SLOT_BYTES } from './slots';

const LINE_BYTES: usize = 64;
/** Keeps the compiler from dropping the loads. */
const UNUSED_SUM = memory.data(4, 4);

function touchLines(start: usize, length: usize): u32 {
  let sum: u32 = load<u8>(start + length);
  for (let at = start; at < start + length; at += LINE_BYTES) sum += load<u8>(at);
  return sum;
}

/** Loads the cells of the rows from `from` up to `to` into the cache. */
export function prefetchRows(slots: usize, slotsEnd: usize, from: i32, to: i32): void {
  const count = (to - from) as usize;
  // The start of a null cell may be any number, so addresses are clamped.
  const memoryEnd = ((memory.size() as usize) << 16) - 1;
  let sum: u32 = 0;
  let lastBytes: usize = 0;
  for (let slot = slots; slot !== slotsEnd; slot += SLOT_BYTES) {
    const bytes = fieldOf(slot, SlotField.Bytes);
    const starts = fieldOf(slot, SlotField.Starts);
    sum += touchLines(starts + (from << 2), count << 2);
    sum += touchLines(fieldOf(slot, SlotField.Ends) + (from << 2), count << 2);
    if (fieldOf(slot, SlotField.Valid)) sum += touchLines(fieldOf(slot, SlotField.Valid) + from, count);
    // The columns that were read from one text file share their bytes.
    if (bytes === lastBytes) continue;
    lastBytes = bytes;
    const first = bytes + intAt(starts, from);
    const span = bytes + intAt(starts, to - 1) - first;
    const isInOrder = span - count < count * 2 * LINE_BYTES;
    if (isInOrder && first < memoryEnd - span) sum += touchLines(first, span);
    else for (let row = from; row < to; row++) sum += load<u8>(min(bytes + intAt(starts, row), memoryEnd));
  }
  store<u32>(UNUSED_SUM, sum);
}
