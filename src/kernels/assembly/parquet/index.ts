export { gather } from '../gather';
export { unsnap } from './snappy';
export { findPresent, readBits, readIndices, readLevels, readStrings, spread } from './values';
