export * from '../cells';
export { unsnap } from './snappy';
export { findPresent, readBits, readIndices, readLevels, readStrings, spread } from './values';
export { decompressZstd } from './zstd/frames';
