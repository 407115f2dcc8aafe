import { Kernel } from '../../wasm/kernel.js';

interface ParquetKernel {
  unsnap(start: number, end: number, out: number, outEnd: number): number;
  decompressZstd(start: number, end: number, out: number, outEnd: number): number;
  readIndices(start: number, end: number, width: number, limit: number, count: number, out: number): number;
  readLevels(start: number, end: number, most: number, count: number, out: number): number;
  findPresent(levels: number, least: number, count: number, valid: number): number;
  readBits(start: number, count: number, out: number): void;
  readStrings(start: number, end: number, count: number, base: number, starts: number, ends: number): number;
  spread(values: number, width: number, valid: number, count: number, out: number): void;
}

export type PageKernel = Kernel<ParquetKernel>;

export function pageKernel(): PageKernel {
  return new Kernel('parquet');
}
