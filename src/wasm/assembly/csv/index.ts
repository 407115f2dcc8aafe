export * from '../cells';
export { takeColumn } from './columns';
export { isBlankFrom, nextOddRow, useGrid, useStride } from './grid';
export { profileColumn } from './profile';
export { hasDeclined } from './quotes';
export { useNullWords } from './ranges';
export { consumedBytes, consumedLines, lineOf, tokenize, unfinishedCells } from './rows';
export { spareEnd, useSpare } from './spare';
