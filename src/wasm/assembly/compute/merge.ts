// Merges sorted runs of rows, with a binary heap that has an entry for each run.
import { HeapField, RowHeader } from '../../compute-codes';
import { copy, intAt, setIntAt } from '../bytes';
import { compareKeys } from './cells';

function entryAt(heap: usize, index: i32): usize {
  return heap + index * 4 * HeapField.Count;
}

/** Of two equal keys, the one from the earlier run comes first, which keeps the sort stable. */
function precedes(a: usize, b: usize): bool {
  const rowA = intAt(a, HeapField.Row) as usize;
  const rowB = intAt(b, HeapField.Row) as usize;
  const order = compareKeys(
    rowA + RowHeader.Key,
    rowB + RowHeader.Key,
    load<u32>(rowA + RowHeader.KeyLength),
  );
  return order ? order < 0 : intAt(a, HeapField.Run) < intAt(b, HeapField.Run);
}

export function siftDown(heap: usize, size: i32, from: i32): void {
  for (let parent = from, child = 2 * from + 1; child < size; parent = child, child = 2 * child + 1) {
    if (child + 1 < size) child += i32(precedes(entryAt(heap, child + 1), entryAt(heap, child)));
    if (precedes(entryAt(heap, parent), entryAt(heap, child))) return;
    const moved = v128.load(entryAt(heap, parent));
    v128.store(entryAt(heap, parent), v128.load(entryAt(heap, child)));
    v128.store(entryAt(heap, child), moved);
  }
}

/**
 * Copies rows in order until they reach `enough`, or until the heap's first run has used up its block. Returns their
 * end. That first entry may be out of place, both before and after the call.
 */
export function mergeRows(heap: usize, size: i32, start: usize, enough: usize): usize {
  let out = start;
  do {
    siftDown(heap, size, 0);
    const row = intAt(heap, HeapField.Row) as usize;
    out = copy(out, row, load<u32>(row));
    setIntAt(heap, HeapField.Row, (row + load<u32>(row)) as i32);
  } while (out < enough && intAt(heap, HeapField.Row) !== intAt(heap, HeapField.BlockEnd));
  return out;
}
