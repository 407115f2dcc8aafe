export { heapBase } from '../bytes';
export { hasDeclined } from './cells';
export { spareEnd, takeColumn, useSpare } from './columns';
export { isBlankFrom, nextOddRow, useGrid, useStride } from './grid';
export { profileColumn } from './profile';
export { useNullWords } from './ranges';
export { consumedBytes, consumedLines, lineOf, tokenize, unfinishedCells } from './rows';
