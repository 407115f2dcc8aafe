import { Form, SlotField } from '../../cells-codes';
import { copy, intAt, jsonSpecials, put, QUOTE, setIntAt, WORD_NULL } from '../bytes';
import { writeEscape } from '../escape';

const SLOT_BYTES: usize = SlotField.Count * 4;
/** `\u0000` is six bytes for one. */
const WORST_GROWTH: usize = 6;
const SHORT: usize = 32;
const SLACK: usize = 128;
const NULL_TEXT = memory.data<u32>([WORD_NULL]);

let stoppedAt = 0;
let safeEnd: usize = 0;

/** The first row that the last `stitch` did not write. */
export function nextRow(): i32 {
  return stoppedAt;
}

/** Output is the last thing in memory, so it can grow where it is. */
function makeRoom(end: usize): void {
  if (end <= safeEnd) return;
  const missing = (((end + SLACK) >> 16) as i32) + 1 - memory.size();
  if (missing > 0 && memory.grow(missing + 16) < 0) unreachable();
  safeEnd = ((memory.size() as usize) << 16) - SLACK;
}

function fieldOf(slot: usize, field: SlotField): usize {
  return intAt(slot, field) as usize;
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

/** The last row in which an optional member was written. A row's first drops the comma that its prefix starts with. */
let rowWithMember = -1;
/** The slot of the cell that `writeShortCells` could not write, or 0. `stoppedAt` is its row. */
let hardSlot: usize = 0;

/**
 * Writes cells from one slot of row `stoppedAt` on, until the rows end or pass `limit`, or a cell is long, is
 * optional or needs an escape. Nearly all are none of those, and take two vectors each whatever their length,
 * with no loop to mispredict and no call.
 */
function writeShortCells(
  slots: usize,
  slotsEnd: usize,
  from: usize,
  count: i32,
  start: usize,
  limit: usize,
  base: usize,
  offsets: usize,
): usize {
  // The suffix is the prefix of one more slot, which has no cell.
  const suffix = fieldOf(slotsEnd, SlotField.Prefix);
  const suffixLength = fieldOf(slotsEnd, SlotField.PrefixLength);
  let out = start;
  let slot = from;
  let row = stoppedAt;
  while (true) {
    if (slot === slotsEnd) {
      out = copy(out, suffix, suffixLength);
      row++;
      if (offsets) setIntAt(offsets, row, (out - base) as i32);
      slot = row < count && out < limit ? slots : 0;
      if (slot) continue;
      break;
    }
    const valid = fieldOf(slot, SlotField.Valid);
    const first = intAt(fieldOf(slot, SlotField.Starts), row) as usize;
    let cell = fieldOf(slot, SlotField.Bytes) + first;
    let length = (intAt(fieldOf(slot, SlotField.Ends), row) as usize) - first;
    let form = fieldOf(slot, SlotField.Form) as Form;
    if (valid && !load<u8>(valid + row)) {
      cell = NULL_TEXT;
      length = 4;
      form &= ~Form.Text;
    }
    const prefixLength = fieldOf(slot, SlotField.PrefixLength);
    if ((length | prefixLength) >= SHORT || form & Form.Optional) break;

    const prefix = fieldOf(slot, SlotField.Prefix);
    v128.store(out, v128.load(prefix));
    if (prefixLength > 16) v128.store(out, v128.load(prefix, 16), 16);
    const at = out + prefixLength;
    const front = v128.load(cell);
    const back = v128.load(cell, 16);
    if (standsAsItIs(form, cell)) {
      v128.store(at, front);
      v128.store(at, back, 16);
      out = at + length;
    } else {
      if ((ctz(jsonSpecials(front) | (jsonSpecials(back) << 16)) as usize) < length) break;
      store<u8>(at, QUOTE);
      v128.store(at, front, 1);
      v128.store(at, back, 17);
      out = put(at + 1 + length, QUOTE);
    }
    slot += SLOT_BYTES;
  }
  stoppedAt = row;
  hardSlot = slot;
  return out;
}

function standsAsItIs(form: Form, cell: usize): bool {
  return form === Form.Json || (form === Form.Key && load<u8>(cell) === QUOTE);
}

/** Writes any cell, and leaves room for `spare` more bytes. */
function writeCell(slot: usize, row: i32, start: usize, spare: usize): usize {
  const valid = fieldOf(slot, SlotField.Valid);
  const isNull = valid !== 0 && !load<u8>(valid + row);
  const isOptional = (fieldOf(slot, SlotField.Form) & Form.Optional) !== 0;
  if (isNull && isOptional) return start;
  const form = (fieldOf(slot, SlotField.Form) as Form) & (isNull ? Form.Key : Form.Key | Form.Text);
  const first = intAt(fieldOf(slot, SlotField.Starts), row) as usize;
  const cell = isNull ? NULL_TEXT : fieldOf(slot, SlotField.Bytes) + first;
  const length = isNull ? 4 : (intAt(fieldOf(slot, SlotField.Ends), row) as usize) - first;
  const prefixLength = fieldOf(slot, SlotField.PrefixLength);
  const dropped = usize(isOptional && prefixLength > 0 && rowWithMember !== row);
  if (dropped) rowWithMember = row;
  makeRoom(start + length * WORST_GROWTH + spare);
  const out = copy(start, fieldOf(slot, SlotField.Prefix) + dropped, prefixLength - dropped);
  return standsAsItIs(form, cell) ? copy(out, cell, length) : writeString(out, cell, cell + length);
}

/**
 * Writes rows by a template: for each slot its prefix and its cell, then the suffix. It stops after the row that
 * passes `enough` bytes, and returns the end. `offsets`, unless 0, receives where each row ends.
 */
export function stitch(
  slots: usize,
  slotCount: i32,
  from: i32,
  count: i32,
  start: usize,
  enough: usize,
  offsets: usize,
): usize {
  const slotsEnd = slots + (slotCount as usize) * SLOT_BYTES;
  const fixedBytes =
    fieldOf(slotsEnd, SlotField.Prefix) +
    fieldOf(slotsEnd, SlotField.PrefixLength) -
    fieldOf(slots, SlotField.Prefix);
  const shortRowBytes = fixedBytes + (slotCount as usize) * (SHORT + 2);
  let out = start;
  stoppedAt = from;
  rowWithMember = -1;
  hardSlot = 0;
  while (hardSlot || (stoppedAt < count && out - start < enough)) {
    if (hardSlot) out = writeCell(hardSlot, stoppedAt, out, shortRowBytes);
    makeRoom(out + shortRowBytes);
    const limit = start + min(enough, safeEnd - shortRowBytes - start);
    out = writeShortCells(
      slots,
      slotsEnd,
      hardSlot ? hardSlot + SLOT_BYTES : slots,
      count,
      out,
      limit,
      start,
      offsets,
    );
  }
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
