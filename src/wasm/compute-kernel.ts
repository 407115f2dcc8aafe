/** The functions in `assembly/compute`. */
export interface ComputeKernel {
  useComparison(constant: number, orders: number, valid: number, rows: number): void;
  filterValues(count: number, out: number): number;
  filterDigits(
    bytes: number,
    starts: number,
    ends: number,
    count: number,
    digits: number,
    out: number,
  ): number;
  findText(count: number, text: number, length: number, position: number, found: number): void;
  replaceRanges(
    picks: number,
    count: number,
    bytes: number,
    starts: number,
    ends: number,
    valid: number,
  ): void;
  gather(values: number, width: number, indices: number, count: number, out: number): void;

  useCells(bytes: number, starts: number, ends: number, valid: number): void;
  cellBytes(count: number): number;
  compactCells(count: number, offsets: number, out: number): void;

  parseDoubles(count: number, scale: number, out: number): void;
  convertToDoubles(count: number, valid: number, areFloats: boolean, out: number): void;

  useKeys(count: number, offsets: number, out: number, nullByte: number): void;
  arrayKeys(): number;
  bytesKeys(): number;
  jsonKeys(hasSortedObjects: boolean): number;
  booleanKeys(valid: number): number;
  integerKeys(valid: number, scale: number): number;
  floatKeys(valid: number, hasErrors: boolean): number;
  invertKeys(start: number, end: number): void;

  findOrAddKeys(
    slots: number,
    mask: number,
    seed: number,
    size: number,
    entries: number,
    count: number,
    ids: number,
    newRows: number,
  ): number;
  keyEntriesEnd(): number;
  rehash(old: number, oldCount: number, slots: number, mask: number): void;

  addSizes(sizes: number, count: number, prefixed: boolean): void;
  sumSizes(sizes: number, count: number, extra: number, offsets: number): number;
  startRows(cursors: number, count: number, offsets: number, out: number, sized: boolean): void;
  writeRowKeys(cursors: number, count: number, layout: number): void;
  writeCells(cursors: number, count: number, prefixed: boolean): void;
  writeFixed(cursors: number, count: number, values: number, width: number, valid: number): void;
  countRows(start: number, end: number): number;
  findRows(start: number, end: number, cursors: number, layouts: number): void;
  countItems(count: number, offsets: number): number;
  findItems(count: number, cursors: number): void;
  readCells(
    cursors: number,
    count: number,
    base: number,
    starts: number,
    ends: number,
    valid: number,
  ): number;
  readFixed(cursors: number, count: number, values: number, width: number, valid: number): number;

  findCandidates(count: number, limit: number, bound: number, out: number): number;
  beginSort(rows: number, count: number, entries: number, spare: number, stack: number): void;
  continueSort(steps: number): number;
  copyRows(entries: number, count: number, out: number, size: number): number;
  copiedRowsEnd(): number;
  siftDown(heap: number, size: number, from: number): void;
  mergeRows(heap: number, size: number, out: number, enough: number): number;
}
