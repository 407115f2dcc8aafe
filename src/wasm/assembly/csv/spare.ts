// A cell that has to be rewritten is copied to spare memory, so that the grid's text stays as it was read.
import { copy64, filled, find, firstBits, intAt, setIntAt } from '../bytes';
import { escapeMark, text } from './grid';
import { HAS_ESCAPES, rowsWith } from './ranges';

/** The next free byte of spare memory. It lies after the text, so that one view covers both. */
export let spare: usize = 0;

export function useSpare(address: usize): void {
  spare = address;
}

export function spareEnd(): usize {
  return spare;
}

/** Points the row at what was just written from `spare` up to `end`. */
export function moveToSpare(row: i32, starts: usize, ends: usize, end: usize): void {
  setIntAt(starts, row, (spare - text) as i32);
  setIntAt(ends, row, (end - text) as i32);
  spare = end;
}

export function unescapeAll(count: i32, starts: usize, ends: usize, valid: usize): void {
  for (let first = 0; first < count; first += 16) {
    for (let left = rowsWith(HAS_ESCAPES, valid, first, count); left; left &= left - 1) {
      const row = first + ctz(left);
      moveToSpare(
        row,
        starts,
        ends,
        withoutEscapes(text + intAt(starts, row), text + intAt(ends, row), spare),
      );
      store<u8>(valid + row, 1);
    }
  }
}

/** Copies 64 bytes at a time, and after each escape copies the rest again, one byte further back. */
function withoutEscapes(start: usize, end: usize, to: usize): usize {
  const marks = filled(escapeMark as u8);
  let shift = to - start;
  // It is 1 if the previous 64 bytes ended in an escape, whose character is then the first of these.
  let overhang: u64 = 0;
  for (let at = start; at < end; at += 64) {
    copy64(at + shift, at);
    let left = find(at, marks) & firstBits(end - at) & ~overhang;
    for (overhang = 0; left; ) {
      const position = ctz(left);
      const escaped = at + (position as usize) + 1;
      copy64(escaped + --shift, escaped);
      left &= ~((3 as u64) << position);
      overhang = u64(position === 63);
    }
  }
  return end + shift;
}
