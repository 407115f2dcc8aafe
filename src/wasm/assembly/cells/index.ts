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
export { filterDigits, filterValues, findText, repoint, useTest } from './filter';
export { numberReached, numberRows } from './numbering';
export { joinItems, nextRow, writeRows } from './rows';
export { powersOfTen } from './shortest';
export { useValues } from './values';
