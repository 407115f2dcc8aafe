export * from '../cells';
export { batchKinds, cellCount, presentCount } from './cells';
export { scatter, scratchEnd } from './columns';
export { indent, indentedTo } from './indent';
export { columnCount, forgetColumns, useColumns } from './keys';
export {
  consumedLines,
  consumedTo,
  rowShape,
  scan,
  stopAddress,
  stopReason,
  useShape,
} from './rows';
export { beginSkip, openStringBytes, skip, skippedDepth, skippedLines } from './skip';
