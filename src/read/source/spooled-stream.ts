import { copyBytes } from '../../wasm/copy.js';
import type { Source } from './source.js';
import type { SpoolCache } from './spool-cache.js';

/** How long a pipe may be silent and still count as flowing. */
const PATIENCE_MS = 100;
const NO_BYTES: Uint8Array = new Uint8Array(0);

/** The stream's bytes from `start` to `end` are in the cache at `position`. */
interface Extent {
  readonly start: number;
  end: number;
  readonly position: number;
}

/** Makes a sequence of chunks readable at any position, by spooling them as they pass. */
export abstract class SpooledStream implements Omit<Source, 'close'> {
  /** How many bytes the current sequence has given. The last of them are in `latest`. */
  protected received = 0;
  protected totalSize: number | undefined;
  private latest = NO_BYTES;
  private readonly extents: Extent[] = [];
  private pulling: Promise<void> | undefined;

  constructor(protected readonly cache: SpoolCache) {}

  /** The next chunk, or undefined at the end. */
  protected abstract nextChunk(): Promise<Uint8Array | undefined>;
  protected abstract get shouldSpool(): boolean;
  /** Called when bytes are wanted that have passed and are not in the spool. It must `rewind` or throw. */
  protected abstract restart(): void;

  async read(target: Uint8Array, position: number): Promise<number> {
    for (;;) {
      if (position >= (this.totalSize ?? Number.POSITIVE_INFINITY) || target.length === 0) return 0;
      const offset = position - (this.received - this.latest.length);
      if (offset >= 0 && position < this.received)
        return copyBytes(this.latest.subarray(offset, offset + target.length), target);
      if (position < this.spooledSize) {
        const { start, end, position: stored } = this.extentAt(position);
        const count = await this.cache.read(target.subarray(0, end - position), stored + position - start);
        if (count !== undefined) return count;
      } else if (position >= this.received || this.pulling) await this.pull();
      else this.restart();
    }
  }

  async size(): Promise<number> {
    while (this.totalSize === undefined) await this.pull();
    return this.totalSize;
  }

  arrives(position: number): Promise<boolean> {
    if (position < Math.max(this.received, this.spooledSize) || this.totalSize !== undefined)
      return Promise.resolve(true);
    return new Promise((resolve, reject) => {
      const timer = setTimeout(resolve, PATIENCE_MS, false);
      this.pull()
        .then(() => resolve(true), reject)
        .finally(() => clearTimeout(timer));
    });
  }

  protected get isPulling(): boolean {
    return this.pulling !== undefined;
  }

  /** Goes back to before the first chunk. What is in the spool stays there. */
  protected rewind(): void {
    this.received = 0;
    this.latest = NO_BYTES;
  }

  /** A failed pull stays in place, so that every later read beyond it fails too. */
  protected pull(): Promise<void> {
    this.pulling ??= this.nextChunk().then(async (chunk) => {
      if (chunk === undefined) this.totalSize = this.received;
      else if (this.shouldSpool) await this.spoolNewBytes(chunk);
      this.latest = chunk ?? NO_BYTES;
      this.received += this.latest.length;
      this.pulling = undefined;
    });
    return this.pulling;
  }

  private get spooledSize(): number {
    return this.cache.failure ? 0 : (this.extents.at(-1)?.end ?? 0);
  }

  /** The spool holds a prefix of the stream, so a chunk counts only where it continues that prefix. */
  private async spoolNewBytes(chunk: Uint8Array): Promise<void> {
    const start = this.spooledSize;
    const end = this.received + chunk.length;
    if (start < this.received || start >= end) return;
    const position = await this.cache.append(chunk.subarray(start - this.received));
    if (position === undefined) return;
    const last = this.extents.at(-1);
    if (last && last.position + last.end - last.start === position) last.end = end;
    else this.extents.push({ start, end, position });
  }

  private extentAt(position: number): Extent {
    let [low, high] = [0, this.extents.length - 1];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.extents[middle].end <= position) low = middle + 1;
      else high = middle;
    }
    return this.extents[low];
  }
}
