// The fast path of `writeRows`. Nearly every cell is short and needs no escape, so it can be copied as whole vectors
// whatever its length, with no loop and no call. These functions stop at any other cell, and leave it to their caller.
// Conditions are nested because `&&` compiles to about twice the instructions.
import { Form, SlotField } from '../../cells-codes';
import { copy, copy64, intAt, jsonSpecials, put, QUOTE, setIntAt, WORD_NULL } from '../bytes';
import { fieldOf, SLOT_BYTES } from './slots';

export const MAX_SHORT_BYTES: usize = 32 + 64;

/** The row to go on with. */
export let stoppedAt = 0;
/** The slot in that row whose cell is left to the caller, or 0. */
export let pendingSlot: usize = 0;

// These are read once a row. As parameters they would take registers that the loop over cells needs.
let firstSlot: usize = 0;
let rowCount = 0;
let outStart: usize = 0;
let outLimit: usize = 0;
let rowOffsets: usize = 0;

/** `offsets`, unless 0, receives where each row ends, counted from `start`. */
export function useRows(slots: usize, from: i32, count: i32, start: usize, offsets: usize): void {
  firstSlot = slots;
  rowCount = count;
  outStart = start;
  rowOffsets = offsets;
  stopAt(from, 0, start);
}

export function endRowsAt(row: i32): void {
  rowCount = row;
}

function stopAt(row: i32, slot: usize, out: usize): usize {
  stoppedAt = row;
  pendingSlot = slot;
  return out;
}

/** Returns the end, or 0 if the cell is long, is optional or needs an escape. */
function writeShortCell(
  at: usize,
  row: i32,
  form: Form,
  valid: usize,
  bytes: usize,
  starts: usize,
  ends: usize,
): usize {
  if (valid) {
    if (!load<u8>(valid + row)) {
      store<u32>(at, WORD_NULL);
      return form > Form.Text ? 0 : at + 4;
    }
  }
  const length = (intAt(ends, row) - intAt(starts, row)) as usize;
  const cell = bytes + intAt(starts, row);
  const front = v128.load(cell);
  const back = v128.load(cell, 16);
  if (form === Form.Json) {
    v128.store(at, front);
    v128.store(at, back, 16);
    if (length > 32) {
      if (length > MAX_SHORT_BYTES) return 0;
      copy64(at + 32, cell + 32);
    }
    return at + length;
  }
  if (form & Form.Optional) return 0;
  // `ctz` of an empty mask is 32, so this also turns away text that is longer than the two vectors.
  if ((ctz(jsonSpecials(front) | (jsonSpecials(back) << 16)) as usize) < length) return 0;
  store<u8>(at, QUOTE);
  v128.store(at, front, 1);
  v128.store(at, back, 17);
  return put(at + 1 + length, QUOTE);
}

/** Goes on from the slot `from` in the row `stoppedAt`, until the rows end or the output passes `limit`. */
export function writeShortRows(from: usize, slotsEnd: usize, start: usize, limit: usize): usize {
  let out = start;
  let slot = from;
  let row = stoppedAt;
  outLimit = limit;
  while (true) {
    for (; slot !== slotsEnd; slot += SLOT_BYTES) {
      const prefix = fieldOf(slot, SlotField.Prefix);
      const prefixLength = fieldOf(slot, SlotField.PrefixLength);
      v128.store(out, v128.load(prefix));
      if (prefixLength > 16) {
        if (prefixLength > 16 + 64) return stopAt(row, slot, out);
        copy64(out + 16, prefix + 16);
      }
      const end = writeShortCell(
        out + prefixLength,
        row,
        fieldOf(slot, SlotField.Form) as Form,
        fieldOf(slot, SlotField.Valid),
        fieldOf(slot, SlotField.Bytes),
        fieldOf(slot, SlotField.Starts),
        fieldOf(slot, SlotField.Ends),
      );
      if (!end) return stopAt(row, slot, out);
      out = end;
    }
    // The suffix is the prefix of one more slot, which has no cell.
    out = copy(out, fieldOf(slot, SlotField.Prefix), fieldOf(slot, SlotField.PrefixLength));
    row++;
    if (rowOffsets) setIntAt(rowOffsets, row, (out - outStart) as i32);
    if (row === rowCount) return stopAt(row, 0, out);
    if (out >= outLimit) return stopAt(row, 0, out);
    slot = firstSlot;
  }
}

/** Whether the template is one cell after a short prefix, and nothing else. */
export function isSingleCell(slots: usize, slotsEnd: usize): bool {
  return (
    slots + SLOT_BYTES === slotsEnd &&
    fieldOf(slots, SlotField.PrefixLength) <= 16 &&
    !fieldOf(slotsEnd, SlotField.PrefixLength)
  );
}

/** The same as `writeShortRows` for a template of a single cell, whose fields all fit in registers. */
export function writeShortColumn(slot: usize, start: usize, limit: usize): usize {
  const prefix = v128.load(fieldOf(slot, SlotField.Prefix));
  const prefixLength = fieldOf(slot, SlotField.PrefixLength);
  const form = fieldOf(slot, SlotField.Form) as Form;
  const valid = fieldOf(slot, SlotField.Valid);
  const bytes = fieldOf(slot, SlotField.Bytes);
  const starts = fieldOf(slot, SlotField.Starts);
  const ends = fieldOf(slot, SlotField.Ends);
  const offsets = rowOffsets;
  const base = outStart;
  let out = start;
  let row = stoppedAt;
  // These rows cannot pass the limit, so the loop does not check it.
  const lastRow = min(rowCount, row + 1 + (((max(limit, start) - start) / (16 + MAX_SHORT_BYTES)) as i32));
  do {
    v128.store(out, prefix);
    const end = writeShortCell(out + prefixLength, row, form, valid, bytes, starts, ends);
    if (!end) return stopAt(row, slot, out);
    out = end;
    row++;
    if (offsets) setIntAt(offsets, row, (out - base) as i32);
  } while (row < lastRow);
  return stopAt(row, 0, out);
}
