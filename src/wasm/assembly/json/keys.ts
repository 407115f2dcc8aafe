// The columns of a table, numbered from 1 in first-seen order, and the hash table that finds a key's column.
import { Capacity, ColumnField, Stop } from '../../json-codes';
import { copy, intAt, sameBytes, setIntAt } from '../bytes';
import { fail, hashOf } from './validate';

const COLUMN_BYTES: usize = ColumnField.Count * 4;

let columns: usize = 0;
let slots: usize = 0;
let keys: usize = 0;
let keysEnd: usize = 0;
let count = 0;

export function useColumns(columnsAt: usize, slotsAt: usize, keysAt: usize): void {
  columns = columnsAt;
  slots = slotsAt;
  keys = keysAt;
  keysEnd = keysAt;
}

export function columnCount(): i32 {
  return count;
}

export function columnAt(column: i32): usize {
  return columns + (column as usize) * COLUMN_BYTES;
}

export function forgetColumns(): void {
  // Keys are removed newest first, because a newer key's probe may pass through an older key's slot.
  for (; count > 0; count--) {
    const key = intAt(columnAt(count), ColumnField.Key) as usize;
    if (key) store<i32>(slotOf(key, intAt(columnAt(count), ColumnField.KeyLength)), 0);
    memory.fill(columnAt(count), 0, COLUMN_BYTES);
  }
  memory.fill(columns, 0, COLUMN_BYTES);
  keysEnd = keys;
}

function slotOf(key: usize, length: usize): usize {
  let index = hashOf(key, key + length);
  while (true) {
    const slot = slots + ((index++ & (Capacity.KeySlots - 1)) << 2);
    const column = load<i32>(slot);
    if (!column || hasKey(column, key, length)) return slot;
  }
}

function hasKey(column: i32, key: usize, length: usize): bool {
  const fields = columnAt(column);
  return (
    intAt(fields, ColumnField.KeyLength) === (length as i32) &&
    sameBytes(intAt(fields, ColumnField.Key), key, length)
  );
}

/** Makes sure that there are this many columns. If that is too many, it fails at `at` and returns false. */
export function reachColumn(column: i32, at: usize): bool {
  if (column >= Capacity.Columns) return fail(Stop.TooManyColumns, at) !== 0;
  count = max(count, column);
  return true;
}

/** Finds or adds the column of a normalized key, with its quotes. On failure at `at`, it returns 0. */
export function columnOfKey(key: usize, length: usize, at: usize): i32 {
  const slot = slotOf(key, length);
  if (load<i32>(slot)) return load<i32>(slot);
  if (keysEnd + length + 16 > keys + Capacity.KeyBytes) return fail(Stop.KeysTooLong, at) as i32;
  if (!reachColumn(count + 1, at)) return 0;
  setIntAt(columnAt(count), ColumnField.Key, keysEnd as i32);
  setIntAt(columnAt(count), ColumnField.KeyLength, length as i32);
  keysEnd = copy(keysEnd, key, length);
  store<i32>(slot, count);
  return count;
}
