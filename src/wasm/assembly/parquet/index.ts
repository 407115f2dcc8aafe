export * from '../cells';
export { expandedSize, expandPrefixes, rangesOfLengths, readDeltas } from './delta';
export { decompressSnappy } from './snappy';
export {
  findPresent,
  joinByteStreams,
  readBitPackedLevels,
  readBits,
  readIndices,
  readLevels,
  readStrings,
  spread,
} from './values';
