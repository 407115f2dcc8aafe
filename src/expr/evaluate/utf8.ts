// Searching and counting in valid UTF-8. One text can occur in another only at the start of a character, so a search
// needs to compare nothing but bytes.
import type { Spans } from '../../frame/column.js';

/** Every byte of a character but its first has the bits 10xxxxxx. */
function isContinuation(byte: number): boolean {
  return (byte & 0b1100_0000) === 0b1000_0000;
}

export function characterCount(bytes: Uint8Array, start: number, end: number): number {
  let count = 0;
  for (let at = start; at < end; at++) if (!isContinuation(bytes[at])) count++;
  return count;
}

/** The position `count` characters after `start`, or `end` if there are not so many. */
export function afterCharacters(bytes: Uint8Array, start: number, end: number, count: number): number {
  if (count >= end - start) return end;
  let at = start;
  for (let left = count; left > 0 && at < end; left--) {
    do at++;
    while (at < end && isContinuation(bytes[at]));
  }
  return at;
}

/** Whether the bytes from `start` on begin with one cell of `sought`. The caller knows that there are enough of them. */
export function startsWithCell(bytes: Uint8Array, start: number, sought: Spans, row: number): boolean {
  const first = sought.starts[row];
  const length = sought.ends[row] - first;
  for (let at = 0; at < length; at++) if (bytes[start + at] !== sought.bytes[first + at]) return false;
  return true;
}

/** The first position between `start` and `end` at which one cell of `sought` occurs, or -1. */
export function indexOfCell(
  bytes: Uint8Array,
  start: number,
  end: number,
  sought: Spans,
  row: number,
): number {
  const lastStart = end - (sought.ends[row] - sought.starts[row]);
  for (let at = start; at <= lastStart; at++) if (startsWithCell(bytes, at, sought, row)) return at;
  return -1;
}
