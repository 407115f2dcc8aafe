export { gather } from '../gather';
export { filterDigits, filterValues, findText, repoint, useTest } from './filter';
