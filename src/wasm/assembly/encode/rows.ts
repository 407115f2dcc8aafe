import { Form, SlotField } from '../../cells-codes';
import {
  copy,
  copy64,
  firstBits,
  intAt,
  joinMasks,
  jsonSpecials,
  put,
  QUOTE,
  setIntAt,
  WORD_NULL,
} from '../bytes';
import { writeEscape } from '../escape';
import { reserve, safeEnd, useCapacity } from './capacity';
import { prefetchRows } from './prefetch';
import {
  endRowsAt,
  isSingleCell,
  MAX_SHORT_BYTES,
  pendingSlot,
  stoppedAt,
  useRows,
  writeShortColumn,
  writeShortRows,
} from './short-cells';
import { fieldOf, SLOT_BYTES } from './slots';

/** The longest escape of one byte is `\u0000`. */
const MAX_ESCAPE_BYTES: usize = 6;
/** About as many cells as the first-level cache holds. */
const PREFETCH_CELLS = 4096;
const MIN_PREFETCH_ROWS = 16;
const NULL_TEXT = memory.data<u32>([WORD_NULL]);

/** The first row that the last `writeRows` did not write. */
export function nextRow(): i32 {
  return stoppedAt;
}

/** Writes a JSON string. It copies 64 bytes at a time, and after each escape copies the rest again, shifted along. */
function writeString(start: usize, from: usize, end: usize): usize {
  let shift = put(start, QUOTE) - from;
  for (let at = from; at < end; at += 64) {
    copy64(at + shift, at);
    let specials = joinMasks(
      jsonSpecials(v128.load(at)),
      jsonSpecials(v128.load(at, 16)),
      jsonSpecials(v128.load(at, 32)),
      jsonSpecials(v128.load(at, 48)),
    );
    for (specials &= firstBits(end - at); specials; specials &= specials - 1) {
      const special = at + (ctz(specials) as usize);
      const out = writeEscape(special + shift, load<u8>(special));
      copy64(out, special + 1);
      shift = out - (special + 1);
    }
  }
  return put(end + shift, QUOTE);
}

/** The last row that has an optional member. The first such member in a row is written without its comma. */
let rowWithMember = -1;

function isWrittenVerbatim(form: Form, cell: usize): bool {
  return form === Form.Json || (form === Form.Key && load<u8>(cell) === QUOTE);
}

/** Writes any cell with its prefix, and reserves `spare` more bytes. Returns the end, or 0 if the buffer is full. */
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
  if (!reserve(start + length * MAX_ESCAPE_BYTES + spare)) return 0;
  const out = copy(start, fieldOf(slot, SlotField.Prefix) + dropped, prefixLength - dropped);
  return isWrittenVerbatim(form, cell) ? copy(out, cell, length) : writeString(out, cell, cell + length);
}

/**
 * Writes rows by a template: for each slot its prefix and its cell, and then the suffix. It stops after the row that
 * passes `targetBytes`. `end` is the end of the buffer, or 0 if memory may grow. `offsets`, unless 0, receives where
 * each row ends. Returns the end of the output, or 0 if it does not fit in the buffer.
 */
export function writeRows(
  slots: usize,
  slotCount: i32,
  from: i32,
  count: i32,
  start: usize,
  targetBytes: usize,
  end: usize,
  offsets: usize,
): usize {
  const slotsEnd = slots + (slotCount as usize) * SLOT_BYTES;
  const fixedBytes =
    fieldOf(slotsEnd, SlotField.Prefix) +
    fieldOf(slotsEnd, SlotField.PrefixLength) -
    fieldOf(slots, SlotField.Prefix);
  const shortRowBytes = fixedBytes + (slotCount as usize) * MAX_SHORT_BYTES;
  let out = start;
  useRows(slots, from, count, start, offsets);
  useCapacity(end);
  rowWithMember = -1;
  const isOneColumn = isSingleCell(slots, slotsEnd);
  let prefetchedTo = slotCount > 1 ? from : count;
  while (pendingSlot || (stoppedAt < count && out - start < targetBytes)) {
    if (stoppedAt === prefetchedTo) {
      prefetchedTo = min(count, prefetchedTo + max(PREFETCH_CELLS / slotCount, MIN_PREFETCH_ROWS));
      prefetchRows(slots, slotsEnd, stoppedAt, prefetchedTo);
      endRowsAt(prefetchedTo);
    }
    if (pendingSlot) out = writeCell(pendingSlot, stoppedAt, out, shortRowBytes);
    if (!out || !reserve(out + shortRowBytes)) return 0;
    const limit = start + min(targetBytes, safeEnd - shortRowBytes - start);
    if (pendingSlot) out = writeShortRows(pendingSlot + SLOT_BYTES, slotsEnd, out, isOneColumn ? 0 : limit);
    else
      out = isOneColumn ? writeShortColumn(slots, out, limit) : writeShortRows(slots, slotsEnd, out, limit);
  }
  return out;
}

/**
 * Puts each row's range of items in brackets. Every item starts with a comma, and the opening bracket replaces the
 * first. Returns the end.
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
  useCapacity(0);
  for (let row = 0; row < count; row++) {
    if (!valid || load<u8>(valid + row)) {
      const from = intAt(itemOffsets, intAt(starts, row));
      const length = (intAt(itemOffsets, intAt(ends, row)) - from) as usize;
      reserve(out + length);
      copy(out, items + from, length);
      store<u8>(out, opener);
      // In ASCII, each closing bracket is two after its opening one.
      out = put(out + max<usize>(length, 1), opener + 2);
    }
    setIntAt(offsets, row + 1, (out - start) as i32);
  }
  return out;
}
