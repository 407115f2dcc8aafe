import type { Sink } from '../../io/buffered-writer.js';
import type { SpillFile } from '../spill-file.js';
import type { Keys } from './key-index.js';

/** A row asked for out of turn is read alone; after this many in turn, its whole batch is worth loading. */
const RUN_WORTH_LOADING = 8;

/** The text of each row in each lane, on a shelf, from where any one row can be fetched. */
export class SpilledMembers {
  /** The first row of each batch, and then the count of all. */
  private readonly firstRows = [0];

  constructor(private readonly spill: SpillFile) {}

  beginBatch(length: number): void {
    this.firstRows.push(this.firstRows[this.firstRows.length - 1] + length);
  }

  async add(partition: number, { bytes, offsets }: Keys): Promise<void> {
    await this.spill.add(2 * partition, bytes);
    await this.spill.add(
      2 * partition + 1,
      new Uint8Array(offsets.buffer, offsets.byteOffset, offsets.byteLength),
    );
  }

  replay(partition: number, sink: Sink): Promise<void> {
    return this.spill.replay(2 * partition, sink);
  }

  /** Fetches the text of a row, which holds until the next is fetched. */
  reader(partition: number): (row: number) => Uint8Array {
    const { firstRows } = this;
    let loaded: Keys & { from: number; to: number } = { ...this.load(partition, 0, 0, 0), from: 0, to: 0 };
    let lastBatch = -1;
    let run = 0;
    return (row) => {
      if (row < loaded.from || row >= loaded.to) {
        const batch = this.batchOf(row);
        run = batch === lastBatch ? run + 1 : 0;
        lastBatch = batch;
        if (run < RUN_WORTH_LOADING) return this.load(partition, batch, row - firstRows[batch], 1).bytes;
        const [from, to] = [firstRows[batch], firstRows[batch + 1]];
        loaded = { ...this.load(partition, batch, 0, to - from), from, to };
      }
      return loaded.bytes.subarray(loaded.offsets[row - loaded.from], loaded.offsets[row - loaded.from + 1]);
    };
  }

  private load(partition: number, batch: number, from: number, count: number): Keys {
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
