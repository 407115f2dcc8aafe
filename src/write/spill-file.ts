import type { RowWriter, Template } from '../encode/row-writer.js';
import { Spool } from '../io/spool.js';
import { yieldIfBusy } from './event-loop.js';

const REPLAY_BYTES = 256 * 1024;

/** Text that is set aside in several partitions at once, to be written later one partition at a time. */
export class SpillFile {
  private readonly spool = new Spool();
  /** For each partition, the start and the end of each of its pieces in the spool. */
  private readonly partitions: number[][] = [];
  private readonly buffer = Buffer.allocUnsafeSlow(REPLAY_BYTES);

  async add(partition: number, bytes: Uint8Array): Promise<void> {
    this.addRange(partition, this.spool.size, bytes.length);
    await this.spool.write(bytes);
  }

  /** Adds the rows by each template to the partition of the same position. */
  async addRows(rowWriter: RowWriter, templates: readonly Template[], length: number): Promise<void> {
    let start = this.spool.size;
    for (const [partition, size] of (await rowWriter.write(templates, length, this.spool)).entries()) {
      this.addRange(partition, start, size);
      start += size;
    }
  }

  /** Writes a whole partition. Each piece is valid until its write resolves. */
  async replay(partition: number, sink: { write(bytes: Uint8Array): Promise<void> }): Promise<void> {
    await this.spool.flush();
    const ranges = this.partitions[partition] ?? [];
    for (let piece = 0; piece < ranges.length; piece += 2) {
      for (let at = ranges[piece]; at < ranges[piece + 1]; at += REPLAY_BYTES) {
        const bytes = this.buffer.subarray(0, ranges[piece + 1] - at);
        this.spool.read(bytes, at);
        await sink.write(bytes);
        await yieldIfBusy();
      }
    }
  }

  /** Fills `target` from `offset` within one of the pieces that `add` stored. Call `flush` first. */
  read(partition: number, piece: number, offset: number, target: Uint8Array): void {
    this.spool.read(target, this.partitions[partition][2 * piece] + offset);
  }

  flush(): Promise<void> {
    return this.spool.flush();
  }

  private addRange(partition: number, start: number, size: number): void {
    this.partitions[partition] ??= [];
    this.partitions[partition].push(start, start + size);
  }

  static async use(work: (spill: SpillFile) => Promise<void>): Promise<void> {
    const spill = new SpillFile();
    try {
      await work(spill);
    } finally {
      spill.spool.close();
    }
  }
}
