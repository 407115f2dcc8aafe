import { copyBytes } from '../wasm/copy.js';

/**
 * Memory for arrays that hold for one batch. A fresh typed array is freed only by the collector, and touching new
 * pages costs more than filling them.
 */
export class Scratch {
  private buffer = new ArrayBuffer(0);
  private used = 0;

  /** Gives up all that was handed out. */
  clear(): void {
    this.used = 0;
  }

  /** A copy of the bytes, aligned for any kind of array. */
  keep(bytes: Uint8Array): Uint8Array {
    const size = 8 * Math.ceil(bytes.length / 8);
    if (this.used + size > this.buffer.byteLength) {
      this.buffer = new ArrayBuffer(Math.max(size, 2 * this.buffer.byteLength));
      this.used = 0;
    }
    const kept = Buffer.from(this.buffer, this.used, bytes.length);
    this.used += size;
    copyBytes(bytes, kept);
    return kept;
  }
}
