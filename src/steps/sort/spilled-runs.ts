import { Spool } from '../../io/spool.js';
import { HeapField } from '../../wasm/compute-codes.js';
import type { Kernel } from '../../wasm/kernel.js';
import { OVERRUN_BYTES } from './run.js';

/** Where a run's blocks are in the spool. Each block holds whole rows. */
interface SpilledRun {
  readonly position: number;
  readonly blockSizes: readonly number[];
}

/** Sorted runs in a temporary file, and their merge. */
export class SpilledRuns {
  private readonly spool = new Spool();
  private readonly runs: SpilledRun[] = [];

  get isEmpty(): boolean {
    return this.runs.length === 0;
  }

  async add(blocks: AsyncIterable<Uint8Array>): Promise<void> {
    const position = this.spool.size;
    const blockSizes: number[] = [];
    for await (const block of blocks) {
      await this.spool.write(block);
      blockSizes.push(block.length);
    }
    if (blockSizes.length > 0) this.runs.push({ position, blockSizes });
  }

  /** All the rows in order, in blocks of about `blockBytes`. It holds one block of each run in memory. */
  async *mergedBlocks(kernel: Kernel, blockBytes: number): AsyncGenerator<Buffer> {
    await this.spool.flush();
    const readers = this.runs.map((run) => this.blocksOf(run, kernel));
    const heap = kernel.ints(
      kernel.allocate(4 * HeapField.Count * readers.length),
      HeapField.Count * readers.length,
    );
    const loadBlock = (entry: number, run: number): boolean => {
      const { done, value: block } = readers[run].next();
      if (!done) heap.set([block.byteOffset, block.byteOffset + block.length, run], HeapField.Count * entry);
      return !done;
    };
    let size = readers.length;
    for (let run = size - 1; run >= 0; run--) {
      loadBlock(run, run);
      kernel.call.siftDown(heap.byteOffset, size, run);
    }

    const maxRowBytes = largest(this.runs.flatMap((run) => run.blockSizes));
    const out = kernel.allocate(blockBytes + maxRowBytes + OVERRUN_BYTES);
    while (size > 0) {
      let end = out;
      while (size > 0 && end < out + blockBytes) {
        end = kernel.call.mergeRows(heap.byteOffset, size, end, out + blockBytes) >>> 0;
        if (heap[HeapField.Row] !== heap[HeapField.BlockEnd] || loadBlock(0, heap[HeapField.Run])) continue;
        // That run has ended, and the heap's last entry takes its place.
        size--;
        heap.copyWithin(0, HeapField.Count * size, HeapField.Count * (size + 1));
      }
      yield kernel.bytes(out, end - out);
    }
  }

  close(): void {
    this.spool.close();
  }

  /** Reads each block into the same buffer, which is allocated when the first is asked for. */
  private *blocksOf({ position, blockSizes }: SpilledRun, kernel: Kernel): Generator<Buffer, undefined> {
    const buffer = kernel.allocate(largest(blockSizes));
    let at = position;
    for (const size of blockSizes) {
      const block = kernel.bytes(buffer, size);
      this.spool.read(block, at);
      at += size;
      yield block;
    }
  }
}

function largest(sizes: readonly number[]): number {
  return sizes.reduce((a, b) => Math.max(a, b));
}
