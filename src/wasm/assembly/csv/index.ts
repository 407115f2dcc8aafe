export * from '../cells';
export { tokenizeCellByCell, useSyntax } from './cell-by-cell';
export { takeColumn } from './columns';
export {
  consumedBytes,
  consumedLines,
  hasDeclined,
  lineOf,
  unfinishedCells,
  useGrid,
  useStride,
} from './grid';
export { profileColumn } from './profile';
export { useNullWords } from './ranges';
export { tokenize } from './rows';
export { spareEnd, useSpare } from './spare';
export { isBlankFrom, nextUnusualRow, watchForNames, watchForStart } from './unusual';
