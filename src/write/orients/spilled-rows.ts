import type { CellBytes } from '../../encode/row-writer.js';
import type { Sink } from '../../io/buffered-writer.js';
import type { SpillFile } from '../spill-file.js';

/** A partition up to this size is read back into memory, where any order of rows is cheap. */
const MAX_CACHED_BYTES = 32 * 1024 * 1024;
/** The rows of a larger one are read one at a time, unless this many in succession come from one batch. */
const MIN_RUN_TO_LOAD_BATCH = 8;

/**
 * The text of each row in several partitions, from which any one row can be read back. Each partition takes two of the
 * spill file's: one for the text, and one for the rows' offsets.
 */
export class SpilledRows {
  /** The first row of each batch, and then the total number of rows. */
  private readonly firstRows = [0];
  private readonly partitionBytes: number[] = [];

  constructor(private readonly spill: SpillFile) {}

  beginBatch(length: number): void {
    this.firstRows.push(this.firstRows[this.firstRows.length - 1] + length);
  }

  async add(partition: number, { bytes, offsets }: CellBytes): Promise<void> {
    this.partitionBytes[partition] =
      (this.partitionBytes[partition] ?? 0) + bytes.length + offsets.byteLength;
    await this.spill.add(2 * partition, bytes);
    await this.spill.add(
      2 * partition + 1,
      new Uint8Array(offsets.buffer, offsets.byteOffset, offsets.byteLength),
    );
  }

  replay(partition: number, sink: Sink): Promise<void> {
    return this.spill.replay(2 * partition, sink);
  }

  /** Returns a function that reads the text of a row. */
  async reader(partition: number): Promise<(row: number) => Uint8Array> {
    await this.spill.flush();
    const { firstRows } = this;
    const isSmall = this.partitionBytes[partition] <= MAX_CACHED_BYTES;
    const loaded = new Map<number, CellBytes>();
    let lastBatch = -1;
    let run = 0;
    return (row) => {
      const batch = this.batchOf(row);
      const at = row - firstRows[batch];
      run = batch === lastBatch ? run + 1 : 0;
      lastBatch = batch;
      let rows = loaded.get(batch);
      if (!rows) {
        if (!isSmall && run < MIN_RUN_TO_LOAD_BATCH) return this.load(partition, batch, at, 1).bytes;
        if (!isSmall) loaded.clear();
        rows = this.load(partition, batch, 0, firstRows[batch + 1] - firstRows[batch]);
        loaded.set(batch, rows);
      }
      return rows.bytes.subarray(rows.offsets[at], rows.offsets[at + 1]);
    };
  }

  private load(partition: number, batch: number, from: number, count: number): CellBytes {
    const offsets = new Int32Array(count + 1);
    this.spill.read(2 * partition + 1, batch, 4 * from, new Uint8Array(offsets.buffer));
    const bytes = Buffer.allocUnsafe(offsets[count] - offsets[0]);
    this.spill.read(2 * partition, batch, offsets[0], bytes);
    return { bytes, offsets };
  }

  private batchOf(row: number): number {
    let low = 0;
    for (let high = this.firstRows.length - 1; high - low > 1; ) {
      const middle = (low + high) >>> 1;
      if (this.firstRows[middle] <= row) low = middle;
      else high = middle;
    }
    return low;
  }
}
