import { copyOf } from '../../wasm/copy.js';
import { type PageKernel, pageKernel } from '../parquet/kernel.js';

let kernel: PageKernel | undefined;

/** Zstandard frames, which should unpack to `size` bytes. */
export function decompressZstd(packed: Uint8Array, size: number): Uint8Array {
  kernel ??= pageKernel();
  kernel.clear();
  const start = kernel.store(packed);
  const out = kernel.allocate(size);
  if (size < 0 || !kernel.call.decompressZstd(start, start + packed.length, out, out + size))
    throw new Error('a buffer is not the Zstandard that it should be');
  return copyOf(kernel.bytes(out, size));
}
