export {
  infinityCount,
  useColumn,
  writeBooleans,
  writeDates,
  writeFloats,
  writeNumbers,
  writeTimes,
} from './columns';
export { firstFormulaRow, useCsvDialect, writeCsvFields } from './csv';
export { nextRowNumber, numberRows } from './row-numbers';
export { joinItems, nextRow, writeRows } from './rows';
export { powersOfTen } from './shortest';
