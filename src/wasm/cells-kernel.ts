import type { Storage } from './cells-codes.js';

/** The functions in `assembly/cells`, which every kernel has. */
export interface CellsKernel {
  useValues(address: number, storage: Storage): void;
  useColumn(count: number, offsets: number, out: number): void;
  writeBooleans(): number;
  writeNumbers(scale: number): number;
  writeFloats(precision: number, leastExponent: number, valid: number): number;
  infinityCount(): number;
  powersOfTen(): number;
  writeDates(): number;
  writeTimes(perSecond: number, withDate: boolean, instant: boolean, nanoseconds: number): number;
  writeRows(
    slots: number,
    slotCount: number,
    from: number,
    count: number,
    out: number,
    enough: number,
    roomEnd: number,
    offsets: number,
  ): number;
  nextRow(): number;
  useTest(limit: number, orders: number, valid: number, rows: number): void;
  filterValues(count: number, out: number): number;
  filterDigits(bytes: number, starts: number, ends: number, count: number, size: number, out: number): number;
  findText(
    bytes: number,
    starts: number,
    ends: number,
    valid: number,
    count: number,
    text: number,
    length: number,
    position: number,
    found: number,
  ): void;
  repoint(
    picks: number,
    count: number,
    starts: number,
    ends: number,
    valid: number,
    shift: number,
    otherStarts: number,
    otherEnds: number,
    otherValid: number,
  ): number;
  fill(address: number, byte: number, length: number): void;
  gather(values: number, width: number, indices: number, count: number, out: number): void;
  numberRows(
    from: number,
    length: number,
    feeds: number,
    first: number,
    before: number,
    after: number,
    out: number,
  ): number;
  numberReached(): number;
  leastStart(starts: number, ends: number, count: number): number;
  greatestEnd(): number;
  rebase(starts: number, ends: number, count: number, first: number): void;
  joinItems(
    items: number,
    itemOffsets: number,
    starts: number,
    ends: number,
    valid: number,
    count: number,
    opener: number,
    out: number,
    offsets: number,
  ): number;
}
