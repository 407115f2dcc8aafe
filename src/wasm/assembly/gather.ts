import { copy, intAt } from './bytes';

/** Picks the values of `width` bytes at some indices. */
export function gather(values: usize, width: usize, indices: usize, count: i32, out: usize): void {
  if (width === 4) gatherAs<u32>(values, indices, count, out);
  else if (width === 8) gatherAs<u64>(values, indices, count, out);
  else if (width === 1) gatherAs<u8>(values, indices, count, out);
  else {
    for (let at = 0; at < count; at++)
      copy(out + (at as usize) * width, values + (intAt(indices, at) as usize) * width, width);
  }
}

function gatherAs<Value>(values: usize, indices: usize, count: i32, out: usize): void {
  for (let at = 0; at < count; at++)
    store<Value>(out + at * sizeof<Value>(), load<Value>(values + intAt(indices, at) * sizeof<Value>()));
}
