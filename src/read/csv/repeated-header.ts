// Tells the kernel enough of the header for it to pick out the rows that may repeat it.
import type { Kernel } from '../../wasm/kernel.js';
import type { CsvKernel } from './kernel.js';

const COMPARED_NAMES = 4;
const COMPARED_BYTES = 32;
const ENDS_BYTES = 4 * COMPARED_NAMES;
export const WATCHED_BYTES = ENDS_BYTES + COMPARED_NAMES * COMPARED_BYTES;
/** The kernel compares cells as the file has them, so it is given no text that may be escaped there. */
const MAYBE_ESCAPED = /["'\\]/;

/** `address` is that of `WATCHED_BYTES` of the kernel's memory. Without a header, nothing is watched for. */
export function watchForHeader(
  kernel: Kernel<CsvKernel>,
  address: number,
  header: readonly string[],
  quote: string,
): void {
  // An empty name shows only as its closing quote. Without quotes it is noticed as the start of a blank row.
  const start = Buffer.alloc(4);
  const length = start.write(header[0]?.split(MAYBE_ESCAPED)[0] || quote);
  kernel.call.watchForStart(start.readUInt32LE(), length);

  const column = Math.max(
    0,
    header.findIndex((cell) => cell !== ''),
  );
  const names = header.slice(column, column + COMPARED_NAMES);
  const ends = kernel.ints(address, names.length);
  const bytes = kernel.bytes(address + ENDS_BYTES, WATCHED_BYTES - ENDS_BYTES);
  let end = 0;
  for (const [at, name] of names.entries()) {
    end += Buffer.from(name.split(MAYBE_ESCAPED).at(-1) as string)
      .subarray(-COMPARED_BYTES)
      .copy(bytes, end);
    ends[at] = end;
  }
  kernel.call.watchForNames(bytes.byteOffset, address, names.length, column);
}
