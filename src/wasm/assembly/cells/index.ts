export { fill } from '../bytes';
export { gather } from '../gather';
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
export { numberReached, numberRows } from './numbering';
export { powersOfTen } from './shortest';
export { findText, repoint, siftDigits, siftValues, useTest } from './filter';
export { joinItems, nextRow, stitch } from './rows';
export { useValues } from './values';
