import type { Form, NonFinite } from './cells-codes.js';

/** The functions in `assembly/encode`. */
export interface EncodeKernel {
  useColumn(count: number, offsets: number, out: number): void;
  writeBooleans(): number;
  writeNumbers(scale: number): number;
  writeFloats(precision: number, minExponent: number, valid: number, spelling: NonFinite): number;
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
    targetBytes: number,
    bufferEnd: number,
    offsets: number,
  ): number;
  nextRow(): number;
  numberRows(
    from: number,
    length: number,
    scratch: number,
    first: number,
    before: number,
    after: number,
    out: number,
  ): number;
  nextRowNumber(): number;
  useCsvDialect(delimiter: number, escapesFormulas: boolean, isOnlyColumn: boolean): void;
  writeCsvFields(
    form: Form,
    bytes: number,
    starts: number,
    ends: number,
    valid: number,
    count: number,
    fieldStarts: number,
    fieldEnds: number,
    out: number,
  ): number;
  firstFormulaRow(): number;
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
