import type { RowWriter, Template } from '../encode/row-writer.js';
import { Spool } from '../io/spool.js';

const REPLAY_BYTES = 256 * 1024;

/** Text set aside in several lanes at once, for the orients that write a column at a time. */
export class SpillFile {
  private readonly spool = new Spool();
  /** For each lane, the start and the end of each of its pieces in the spool. */
  private readonly partitions: number[][] = [];
  private readonly buffer = Buffer.allocUnsafeSlow(REPLAY_BYTES);

  async add(partition: number, bytes: Uint8Array): Promise<void> {
    this.note(partition, this.spool.size, bytes.length);
    await this.spool.write(bytes);
  }

  /** Adds the rows by each template to the lane of the same position. */
  async addRows(rowWriter: RowWriter, templates: readonly Template[], length: number): Promise<void> {
    let start = this.spool.size;
    for (const [partition, size] of (await rowWriter.write(templates, length, this.spool)).entries()) {
      this.note(partition, start, size);
      start += size;
    }
  }

  /** The pieces pass through `buffer`. */
  async replay(
    partition: number,
    sink: { write(bytes: Uint8Array): Promise<void> },
    buffer: Uint8Array = this.buffer,
  ): Promise<void> {
    await this.spool.flush();
    const edges = this.partitions[partition] ?? [];
    for (let piece = 0; piece < edges.length; piece += 2) {
      for (let at = edges[piece]; at < edges[piece + 1]; at += buffer.length) {
        const bytes = buffer.subarray(0, edges[piece + 1] - at);
        this.spool.read(bytes, at);
        await sink.write(bytes);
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

  private note(partition: number, start: number, size: number): void {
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
