import { withCapacity } from '../frame/grow.js';

/** Gathers many small pieces of output into one write. */
export class ByteBuilder {
  length = 0;
  private buffer = new Uint8Array(1024);

  byte(byte: number): this {
    if (this.length === this.buffer.length) this.buffer = withCapacity(this.buffer, this.length + 1);
    this.buffer[this.length++] = byte;
    return this;
  }

  ascii(text: string): this {
    for (let at = 0; at < text.length; at++) this.byte(text.charCodeAt(at));
    return this;
  }

  bytes(piece: Uint8Array): this {
    this.buffer = withCapacity(this.buffer, this.length + piece.length);
    this.buffer.set(piece, this.length);
    this.length += piece.length;
    return this;
  }

  /** Removes the bytes from `start` on, and returns a view of them that is valid until more are added. */
  take(start = 0): Uint8Array {
    const taken = this.buffer.subarray(start, this.length);
    this.length = start;
    return taken;
  }
}
