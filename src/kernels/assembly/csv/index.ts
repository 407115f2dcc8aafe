export { heapBase } from '../bytes';
export { profileColumn, spareEnd, takeColumn, useNullWords, useSpare } from './columns';
export { isBlankFrom, nextOddRow, useGrid } from './grid';
export { consumedBytes, consumedLines, hasDeclined, tokenize, unfinishedCells } from './tokenize';
