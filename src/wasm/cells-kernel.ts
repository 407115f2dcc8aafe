import type { Storage } from './cells-codes.js';
import type { ComputeKernel } from './compute-kernel.js';
import type { EncodeKernel } from './encode-kernel.js';

/** The functions in `assembly/cells`, which every kernel has. */
export interface CellsKernel extends ComputeKernel, EncodeKernel {
  useValues(address: number, storage: Storage): void;
  fill(address: number, byte: number, length: number): void;
  leastStart(starts: number, ends: number, count: number): number;
  greatestEnd(): number;
  rebase(starts: number, ends: number, count: number, first: number): void;
}
