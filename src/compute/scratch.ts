import { copyBytes } from '../wasm/copy.js';

/**
 * A scratch buffer for arrays that last for one batch. It is reused because a new typed array is freed only by the
 * garbage collector, and the page faults of new memory cost more than filling it.
 */
export class ScratchBuffer {
  private buffer = new ArrayBuffer(0);
  private used = 0;

  /** Invalidates every copy that was returned. */
  clear(): void {
    this.used = 0;
  }

  /** A copy of the bytes, aligned for any kind of array. */
  copy(bytes: Uint8Array): Uint8Array {
    const size = 8 * Math.ceil(bytes.length / 8);
    if (this.used + size > this.buffer.byteLength) {
      this.buffer = new ArrayBuffer(Math.max(size, 2 * this.buffer.byteLength));
      this.used = 0;
    }
    const copy = Buffer.from(this.buffer, this.used, bytes.length);
    this.used += size;
    copyBytes(bytes, copy);
    return copy;
  }
}
