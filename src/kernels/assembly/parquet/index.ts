export { heapBase } from '../bytes';
export { unsnap } from './snappy';
export { gather, readBits, readRuns, readStrings, readValidity, spread } from './values';
