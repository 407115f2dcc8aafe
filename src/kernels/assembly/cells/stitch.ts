import { Form, SlotField } from '../../cells-codes';
import { copy, intAt, jsonSpecials, put, QUOTE, setIntAt, WORD_NULL } from '../bytes';
import { writeEscape } from '../escape';

const SLOT_BYTES: usize = SlotField.Count * 4;
/** `\u0000` is six bytes for one. */
const WORST_GROWTH: usize = 6;
const SLACK: usize = 128;
const NULL_TEXT = memory.data<u32>([WORD_NULL, 0, 0, 0]);

let stoppedAt = 0;

/** The first row that the last `stitch` did not write. */
export function nextRow(): i32 {
  return stoppedAt;
}

/** Output is the last thing in memory, so it can grow where it is. Returns the new last safe address. */
function makeRoom(end: usize): usize {
  const missing = (((end + SLACK) >> 16) as i32) + 1 - memory.size();
  if (missing > 0 && memory.grow(missing + 16) < 0) unreachable();
  return ((memory.size() as usize) << 16) - SLACK;
}

/** Copies sixteen bytes at a time, and steps back to the first one that needs an escape. */
function writeString(start: usize, from: usize, end: usize): usize {
  let out = put(start, QUOTE);
  let at = from;
  while (true) {
    const vector = v128.load(at);
    v128.store(out, vector);
    const plain = ctz(jsonSpecials(vector) | 0x10000) as usize;
    if (plain >= end - at) return put(out + (end - at), QUOTE);
    at += plain;
    out += plain;
    if (plain < 16) out = writeEscape(out, load<u8>(at++));
  }
}

/**
 * Writes rows by a template: for each slot its prefix and its cell, then the suffix. It stops after the row
 * that passes `enough` bytes, and returns the end. `offsets`, unless 0, receives where each row ends.
 *
 * An optional slot's prefix starts with a comma, which the first one written in a row drops.
 */
export function stitch(
  slots: usize,
  slotCount: i32,
  suffix: usize,
  suffixLength: usize,
  from: i32,
  count: i32,
  start: usize,
  enough: usize,
  offsets: usize,
): usize {
  const slotsEnd = slots + (slotCount as usize) * SLOT_BYTES;
  let room = makeRoom(start);
  let out = start;
  let row = from;
  for (; row < count && out - start < enough; row++) {
    let comma: usize = 1;
    for (let slot = slots; slot < slotsEnd; slot += SLOT_BYTES) {
      let prefix = intAt(slot, SlotField.Prefix) as usize;
      let prefixLength = intAt(slot, SlotField.PrefixLength) as usize;
      let form = intAt(slot, SlotField.Form);
      const valid = intAt(slot, SlotField.Valid) as usize;
      const first = intAt(intAt(slot, SlotField.Starts), row);
      let cell = (intAt(slot, SlotField.Bytes) + first) as usize;
      let length = (intAt(intAt(slot, SlotField.Ends), row) - first) as usize;
      if (valid && !load<u8>(valid + row)) {
        if (intAt(slot, SlotField.Optional)) continue;
        cell = NULL_TEXT;
        length = 4;
        form &= Form.Key;
      }
      if (intAt(slot, SlotField.Optional) && prefixLength) {
        prefix += comma;
        prefixLength -= comma;
        comma = 0;
      }
      const worstEnd = out + prefixLength + length * WORST_GROWTH;
      if (worstEnd > room) room = makeRoom(worstEnd);
      out = copy(out, prefix, prefixLength);
      const asItIs = form === Form.Json || (form === Form.Key && load<u8>(cell) === QUOTE);
      out = asItIs ? copy(out, cell, length) : writeString(out, cell, cell + length);
    }
    if (out + suffixLength > room) room = makeRoom(out + suffixLength);
    out = copy(out, suffix, suffixLength);
    if (offsets) setIntAt(offsets, row + 1, (out - start) as i32);
  }
  stoppedAt = row;
  return out;
}

/**
 * Brackets each row's range of items, whose text is at `items` with a comma in front of each.
 * Returns the end.
 */
export function joinItems(
  items: usize,
  itemOffsets: usize,
  starts: usize,
  ends: usize,
  valid: usize,
  count: i32,
  opener: u8,
  start: usize,
  offsets: usize,
): usize {
  let out = start;
  for (let row = 0; row < count; row++) {
    if (!valid || load<u8>(valid + row)) {
      const from = intAt(itemOffsets, intAt(starts, row));
      const length = (intAt(itemOffsets, intAt(ends, row)) - from) as usize;
      makeRoom(out + length);
      copy(out, items + from, length);
      store<u8>(out, opener);
      // In ASCII, each closing bracket is two after its opening one.
      out = put(out + max<usize>(length, 1), opener + 2);
    }
    setIntAt(offsets, row + 1, (out - start) as i32);
  }
  return out;
}
