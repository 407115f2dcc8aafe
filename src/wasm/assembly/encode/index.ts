export {
  infinityCount,
  useColumn,
  writeBooleans,
  writeDates,
  writeFloats,
  writeNumbers,
  writeTimes,
} from './columns';
export { numberReached, numberRows } from './numbering';
export { joinItems, nextRow, writeRows } from './rows';
export { powersOfTen } from './shortest';
