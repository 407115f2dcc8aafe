export { heapBase } from '../bytes';
export { gather } from '../gather';
export { unsnap } from './snappy';
export { readBits, readRuns, readStrings, readValidity, spread } from './values';
