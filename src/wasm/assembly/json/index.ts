export * from '../cells';
export { batchKinds, cellCount, presentCount } from './cells';
export { scatter, spareEnd } from './columns';
export { indent, indentedTo } from './indent';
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
