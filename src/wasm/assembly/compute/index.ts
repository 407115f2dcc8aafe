export { gather } from '../gather';
export { cellBytes, useCells } from './cells';
export { convertToDoubles, parseDoubles } from './doubles';
export { filterDigits, filterValues, findText, replaceRanges, useComparison } from './filter';
export { findOrAddKeys, keyEntriesEnd, rehash } from './hash-table';
export {
  arrayKeys,
  booleanKeys,
  bytesKeys,
  floatKeys,
  integerKeys,
  invertKeys,
  jsonKeys,
  useKeys,
} from './keys';
export { mergeRows, siftDown } from './merge';
export {
  addSizes,
  compactCells,
  countItems,
  countRows,
  findItems,
  findRows,
  readCells,
  readFixed,
  startRows,
  sumSizes,
  writeCells,
  writeFixed,
  writeRowKeys,
} from './rows';
export { beginSort, continueSort, copiedRowsEnd, copyRows, findCandidates } from './sort';
