/** The functions in `assembly/compute`. */
export interface ComputeKernel {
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
  gather(values: number, width: number, indices: number, count: number, out: number): void;
}
