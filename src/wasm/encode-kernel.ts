/** The functions in `assembly/encode`. */
export interface EncodeKernel {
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
