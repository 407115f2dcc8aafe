// An external merge sort. Rows are encoded with their keys and collected in a run. A run that is full is sorted and
// written to a temporary file, and at the end the runs are merged.
import { boundedBatches } from '../../compute/bounded-batches.js';
import { asCells, encodeRows } from '../../compute/encode-rows.js';
import { yieldToEventLoop } from '../../compute/event-loop.js';
import { KernelCache } from '../../compute/kernel-cache.js';
import { KeyEncoder, type KeyOrder, requireOrderable } from '../../compute/keys.js';
import type { Column } from '../../frame/column.js';
import { withLoader } from '../../frame/column-loader.js';
import type { Batch, Frame } from '../../frame/frame.js';
import { sliceBatch, takeBatch } from '../../frame/take.js';
import { copyOfInts } from '../../wasm/copy.js';
import { Kernel } from '../../wasm/kernel.js';
import { Layouts } from './layouts.js';
import { Run } from './run.js';
import { SpilledRuns } from './spilled-runs.js';

const RUN_BYTES = 160 * 1024 * 1024;
/** A block of rows becomes a batch. It is small enough to stay in the processor's cache while it is written. */
const BLOCK_BYTES = 256 * 1024;
/** Each column of a batch has a fixed cost, so a wide table gets larger blocks. */
const BLOCK_BYTES_PER_COLUMN = 2048;

const kernels = new KernelCache();

export interface SortKey extends KeyOrder {
  readonly position: number;
}

/** The first `limit` rows in the order of the keys. Equal rows keep their order. A run takes `runBytes` of memory. */
export function sortFrame(
  frame: Frame,
  keys: readonly SortKey[],
  limit = Number.POSITIVE_INFINITY,
  runBytes = RUN_BYTES,
): Frame {
  for (const { position } of keys) requireOrderable(frame.fields[position], '--sort');
  const { fields, index, repeatable } = frame;
  return {
    fields,
    index,
    repeatable,
    batches: () => kernels.lend((kernel) => new Sorter(kernel, keys, limit, runBytes).sort(frame)),
  };
}

class Sorter {
  private readonly encoder: KeyEncoder;
  private readonly layouts = new Layouts();
  private readonly spilled = new SpilledRuns();
  private readonly run: Run;
  /** Once `limit` rows are known, only a row whose key is below this one can be in the result. */
  private bound: Uint8Array | undefined;

  constructor(
    private readonly kernel: Kernel,
    private readonly keys: readonly SortKey[],
    private readonly limit: number,
    private readonly runBytes: number,
  ) {
    this.encoder = new KeyEncoder(keys);
    this.run = new Run(kernel);
  }

  async *sort(frame: Frame): AsyncGenerator<Batch> {
    const { kernel, run, spilled, limit } = this;
    if (limit === 0) return;
    const runBytes = Math.min(this.runBytes, kernel.maximumBytes / 2);
    const blockBytes = Math.min(
      Math.max(BLOCK_BYTES, BLOCK_BYTES_PER_COLUMN * frame.fields.length),
      Math.ceil(runBytes / 16),
    );
    const spill = async (): Promise<void> => {
      await spilled.add(run.sortedBlocks(limit, blockBytes));
      run.clear();
    };
    try {
      for await (const { batch } of boundedBatches(frame, [...frame.fields.keys()])) {
        this.append(this.bound ? this.candidates(batch, this.bound) : batch);
        if (run.memoryBytes >= runBytes) await spill();
        // Truncating copies the rows that it keeps, so it needs spare memory.
        else if (run.count >= 2 * limit && run.memoryBytes < runBytes / 2)
          this.bound = await run.truncate(limit);
      }
      if (spilled.isEmpty) yield* this.decode(run.sortedBlocks(limit, blockBytes));
      else {
        await spill();
        yield* this.decode(spilled.mergedBlocks(kernel, blockBytes));
      }
    } finally {
      spilled.close();
    }
  }

  private keyColumns({ columns }: Batch): Column[] {
    return this.keys.map(({ position }) => columns[position]);
  }

  /** The rows that may be among the first `limit`. */
  private candidates(batch: Batch, bound: Uint8Array): Batch {
    const rows = withLoader(batch.columns, (loader) => {
      const { kernel } = loader;
      loader.useCells(asCells(this.encoder.encode(loader, this.keyColumns(batch), batch.length)));
      const out = kernel.allocate(4 * batch.length);
      const count = kernel.call.findCandidates(
        batch.length,
        Math.min(this.limit, batch.length),
        kernel.store(bound),
        out,
      );
      return copyOfInts(kernel.ints(out, count));
    });
    return rows.length === batch.length ? batch : takeBatch(batch, rows);
  }

  private append(batch: Batch): void {
    if (batch.length === 0) return;
    const layout = this.layouts.idOf(batch);
    withLoader(batch.columns, (loader) => {
      const keys = this.encoder.encode(loader, this.keyColumns(batch), batch.length);
      const rows = encodeRows(loader, batch, keys, layout);
      this.run.append(loader.kernel.bytes(rows.bytes, rows.size), batch.length);
    });
  }

  private async *decode(blocks: AsyncIterable<Buffer>): AsyncGenerator<Batch> {
    const output = new Kernel('cells');
    let left = this.limit;
    for await (const block of blocks) {
      const rows = output.bytes(output.store(block), block.length);
      for (const batch of this.layouts.decode(output, rows)) {
        await yieldToEventLoop();
        yield sliceBatch(batch, 0, left);
        left -= batch.length;
        if (left <= 0) return;
      }
      output.clear();
    }
  }
}
