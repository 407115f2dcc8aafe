import { Kernel } from '../../wasm/kernel.js';

/** The functions in `assembly/parquet`. */
interface ParquetKernel {
  decompressSnappy(start: number, end: number, out: number, outEnd: number): number;
  readIndices(start: number, end: number, width: number, limit: number, count: number, out: number): number;
  readLevels(start: number, end: number, maxLevel: number, count: number, out: number): number;
  readBitPackedLevels(start: number, maxLevel: number, count: number, out: number): number;
  findPresent(levels: number, minLevel: number, count: number, valid: number): number;
  readBits(start: number, count: number, out: number): void;
  readStrings(start: number, end: number, count: number, starts: number, ends: number): number;
  readDeltas(start: number, end: number, width: number, count: number, out: number): number;
  rangesOfLengths(lengths: number, count: number, size: number, starts: number, ends: number): number;
  expandedSize(prefixLengths: number, starts: number, ends: number, count: number): number;
  expandPrefixes(
    prefixLengths: number,
    suffixes: number,
    starts: number,
    ends: number,
    count: number,
    out: number,
  ): void;
  joinByteStreams(start: number, width: number, count: number, out: number): void;
  spread(values: number, width: number, valid: number, count: number, out: number): void;
}

export type PageKernel = Kernel<ParquetKernel>;

/** Some bytes in a kernel's memory. */
export interface ByteRange {
  readonly start: number;
  readonly end: number;
}

export function pageKernel(): PageKernel {
  return new Kernel('parquet');
}

export function bytesIn(kernel: PageKernel, { start, end }: ByteRange): Buffer {
  return kernel.bytes(start, end - start);
}
