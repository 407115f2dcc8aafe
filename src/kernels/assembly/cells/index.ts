export { heapBase } from '../bytes';
export {
  infinityCount,
  useColumn,
  writeBooleans,
  writeDates,
  writeFloats,
  writeNumbers,
  writeTimes,
} from './columns';
export { greatestEnd, leastStart, rebase } from './extent';
export { powersOfTen } from './floats';
export { joinItems, nextRow, stitch } from './stitch';
