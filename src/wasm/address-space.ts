// A WebAssembly memory reserves address space for its maximum size when it is created. Under `ulimit -v`, the maximum
// has to leave space for other kernels, for the WebAssembly libraries and for Node itself.
import { existsSync, readFileSync } from 'node:fs';

const MIN_BYTES = 32 * 1024 * 1024;
const MAX_BYTES = 4 * 1024 * 1024 * 1024;
const STATUS_PATH = '/proc/self/status';
/** A library may have reserved most of the space already, and Node aborts if none is left for its own allocations. */
const SHARE_OF_FREE_SPACE = 1 / 3;

/** The maximum size of a new memory that may take `share` of the limit. */
export function maximumWithin(limit: number, share: number): number {
  if (!Number.isFinite(limit)) return MAX_BYTES;
  const wanted = Math.min(limit * share, (limit - usedBytes()) * SHARE_OF_FREE_SPACE);
  return Math.min(Math.max(wanted, MIN_BYTES), MAX_BYTES);
}

function usedBytes(): number {
  const status = existsSync(STATUS_PATH) ? readFileSync(STATUS_PATH, 'latin1') : '';
  return 1024 * Number(/^VmSize:\s*(\d+) kB/m.exec(status)?.[1] ?? 0);
}
