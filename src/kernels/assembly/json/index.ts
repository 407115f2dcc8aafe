export { heapBase } from '../bytes';
export { cellCount } from './cells';
export { batchKinds, scatter, spareEnd, tally } from './columns';
export { columnCount, forgetColumns, useColumns } from './keys';
export { beginPass, openStringBytes, pass, passedDepth, passedLines } from './pass';
export {
  consumedLines,
  consumedTo,
  rowShape,
  scan,
  stopAddress,
  stopReason,
  useShape,
} from './rows';
