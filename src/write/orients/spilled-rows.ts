import type { CellBytes } from '../../encode/row-writer.js';
import type { Sink } from '../../io/buffered-writer.js';
import type { SpillFile } from '../spill-file.js';

/** Rows are read one at a time until this many in succession come from one batch. Then all of that batch is loaded. */
const MIN_RUN_TO_LOAD_BATCH = 8;

/**
 * The text of each row in several partitions, from which any one row can be read back. Each partition takes two of the
 * spill file's: one for the text, and one for the rows' offsets.
 */
export class SpilledRows {
  /** The first row of each batch, and then the total number of rows. */
  private readonly firstRows = [0];

  constructor(private readonly spill: SpillFile) {}

  beginBatch(length: number): void {
    this.firstRows.push(this.firstRows[this.firstRows.length - 1] + length);
  }

  async add(partition: number, { bytes, offsets }: CellBytes): Promise<void> {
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
    let loaded: CellBytes & { from: number; to: number } = {
      ...this.load(partition, 0, 0, 0),
      from: 0,
      to: 0,
    };
    let lastBatch = -1;
    let run = 0;
    return (row) => {
      if (row < loaded.from || row >= loaded.to) {
        const batch = this.batchOf(row);
        run = batch === lastBatch ? run + 1 : 0;
        lastBatch = batch;
        if (run < MIN_RUN_TO_LOAD_BATCH) return this.load(partition, batch, row - firstRows[batch], 1).bytes;
        const [from, to] = [firstRows[batch], firstRows[batch + 1]];
        loaded = { ...this.load(partition, batch, 0, to - from), from, to };
      }
      return loaded.bytes.subarray(loaded.offsets[row - loaded.from], loaded.offsets[row - loaded.from + 1]);
    };
  }

  private load(partition: number, batch: number, from: number, count: number): CellBytes {
    const offsets = new Int32Array(count + 1);
    if (count === 0) return { bytes: new Uint8Array(0), offsets };
    const raw = Buffer.allocUnsafe(offsets.byteLength);
    this.spill.read(2 * partition + 1, batch, 4 * from, raw);
    for (let at = 0; at <= count; at++) offsets[at] = raw.readInt32LE(4 * at);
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
