import { MAX_RECORD_BYTES } from '../../errors/limits.js';
import type { Scope } from '../../wasm/arena.js';
import type { Kernel } from '../../wasm/kernel.js';
import { readInto, type Source } from '../source/source.js';

/** Shorter blocks spend more time in JavaScript, and longer ones no longer fit the processor's cache. */
const BLOCK_BYTES = 1024 * 1024;
const LARGEST_BLOCK_BYTES = 4 * 1024 * 1024;
const BLOCK_BYTES_PER_COLUMN = 8 * 1024;
/** After an unfinished record this long, a whole block is awaited, or each small read of a pipe would rescan it. */
const LONG_RECORD_BYTES = 64 * 1024;
/** Space for a line end after the last line, and for the bytes that a kernel's last vector reads past the text. */
const MARGIN_BYTES = 64;

/** Each column of a batch has a fixed cost, so a wide table takes longer blocks. */
export function blockBytesFor(columns: number): number {
  return Math.min(Math.max(BLOCK_BYTES, columns * BLOCK_BYTES_PER_COLUMN), LARGEST_BLOCK_BYTES);
}

/** The unread text of a source, held in a kernel's memory between the addresses `start` and `end`. */
export class TextWindow {
  start: number;
  end: number;
  ended = false;
  private readonly scope: Scope;
  private readonly floor: number;
  private source: Source | undefined;
  private endPosition = 0;

  /** The window owns all of the kernel's memory that is allocated from now on. */
  constructor(private readonly kernel: Kernel) {
    this.scope = kernel.beginScope();
    this.floor = this.scope.start;
    this.start = this.floor;
    this.end = this.floor;
  }

  get length(): number {
    return this.end - this.start;
  }

  /** Where `start` is in the source. */
  get position(): number {
    return this.endPosition - this.length;
  }

  get isOverfull(): boolean {
    return this.length > MAX_RECORD_BYTES;
  }

  bytes(length = this.length): Buffer {
    return this.kernel.bytes(this.start, length);
  }

  /** Moves to `position`. The text that is held already is kept if it includes that position. */
  seek(source: Source, position: number): void {
    if (
      source === this.source &&
      position >= this.endPosition - (this.end - this.floor) &&
      position <= this.endPosition
    ) {
      this.start += position - this.position;
      return;
    }
    this.source = source;
    this.endPosition = position;
    this.start = this.floor;
    this.end = this.floor;
    this.ended = false;
  }

  /** Frees all that was allocated after the text. */
  reclaim(): void {
    this.scope.resize(this.end - this.floor + MARGIN_BYTES);
  }

  /** Reads more. A record longer than a block doubles the window. */
  async refill(blockBytes: number): Promise<void> {
    const { kernel, floor, length } = this;
    const source = this.source as Source;
    kernel.bytes(floor, this.end - floor).copyWithin(0, this.start - floor);
    const wanted = Math.max(blockBytes, Math.min(length, MAX_RECORD_BYTES + 1 - length));
    this.scope.resize(length + wanted + MARGIN_BYTES);
    const target = kernel.bytes(floor + length, wanted);
    const count = await (length > LONG_RECORD_BYTES
      ? readInto(source, target, this.endPosition)
      : source.read(target, this.endPosition));
    this.start = floor;
    this.end = floor + length + count;
    this.endPosition += count;
    this.ended = count === 0;
  }
}
