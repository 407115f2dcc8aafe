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
import {
  endRowsAt,
  hardSlot,
  isColumn,
  LONGEST_EASY,
  stoppedAt,
  useRows,
  writeEasyColumn,
  writeEasyRows,
} from './easy';
import { fieldOf, SLOT_BYTES } from './slots';
import { warmRows } from './warm';

/** `\u0000` is six bytes for one. */
const WORST_GROWTH: usize = 6;
/** About what the nearest cache holds. */
const WARM_CELLS = 4096;
const MIN_WARM_ROWS = 16;
const SLACK: usize = 256;
const NULL_TEXT = memory.data<u32>([WORD_NULL]);

let safeEnd: usize = 0;
/** The end of the room for the output, or 0 if that is the last thing in memory. */
let roomEnd: usize = 0;

/** The first row that the last `stitch` did not write. */
export function nextRow(): i32 {
  return stoppedAt;
}

/** Output that is the last thing in memory can grow where it is. False if any other has no room up to `end`. */
function makeRoom(end: usize): bool {
  if (end <= safeEnd) return true;
  if (roomEnd) return false;
  const missing = (((end + SLACK) >> 16) as i32) + 1 - memory.size();
  if (missing > 0 && memory.grow(missing + 16) < 0) unreachable();
  safeEnd = ((memory.size() as usize) << 16) - SLACK;
  return true;
}

function useRoom(end: usize): void {
  roomEnd = end;
  safeEnd = end ? end - SLACK : 0;
}

/** Copies 64 bytes at a time, and after each escape copies the rest again, further on. */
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

/** The last row in which an optional member was written. A row's first drops the comma that its prefix starts with. */
let rowWithMember = -1;

function standsAsItIs(form: Form, cell: usize): bool {
  return form === Form.Json || (form === Form.Key && load<u8>(cell) === QUOTE);
}

/** Writes any cell, and leaves room for `spare` more bytes. Returns 0 if there is none. */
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
  if (!makeRoom(start + length * WORST_GROWTH + spare)) return 0;
  const out = copy(start, fieldOf(slot, SlotField.Prefix) + dropped, prefixLength - dropped);
  return standsAsItIs(form, cell) ? copy(out, cell, length) : writeString(out, cell, cell + length);
}

/**
 * Writes rows by a template: for each slot its prefix and its cell, then the suffix. It stops after the row that
 * passes `enough` bytes, and returns the end, or 0 if the rows would pass `end`. Unless they are 0, `end` is where
 * the room for them ends, and `offsets` receives where each row does.
 */
export function writeRows(
  slots: usize,
  slotCount: i32,
  from: i32,
  count: i32,
  start: usize,
  enough: usize,
  end: usize,
  offsets: usize,
): usize {
  const slotsEnd = slots + (slotCount as usize) * SLOT_BYTES;
  const fixedBytes =
    fieldOf(slotsEnd, SlotField.Prefix) +
    fieldOf(slotsEnd, SlotField.PrefixLength) -
    fieldOf(slots, SlotField.Prefix);
  const easyRowBytes = fixedBytes + (slotCount as usize) * LONGEST_EASY;
  let out = start;
  useRows(slots, from, count, start, offsets);
  useRoom(end);
  rowWithMember = -1;
  const isOneColumn = isColumn(slots, slotsEnd);
  let warmTo = slotCount > 1 ? from : count;
  while (hardSlot || (stoppedAt < count && out - start < enough)) {
    if (stoppedAt === warmTo) {
      warmTo = min(count, warmTo + max(WARM_CELLS / slotCount, MIN_WARM_ROWS));
      warmRows(slots, slotsEnd, stoppedAt, warmTo);
      endRowsAt(warmTo);
    }
    if (hardSlot) out = writeCell(hardSlot, stoppedAt, out, easyRowBytes);
    if (!out || !makeRoom(out + easyRowBytes)) return 0;
    const limit = start + min(enough, safeEnd - easyRowBytes - start);
    if (hardSlot) out = writeEasyRows(hardSlot + SLOT_BYTES, slotsEnd, out, isOneColumn ? 0 : limit);
    else out = isOneColumn ? writeEasyColumn(slots, out, limit) : writeEasyRows(slots, slotsEnd, out, limit);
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
  useRoom(0);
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
