import { Spool } from '../../io/spool.js';
import { copyBytes } from '../../wasm/copy.js';
import { chunksOf, type InputFile, type Source } from './source.js';

/** How long a pipe may be silent and still count as flowing. */
const MOMENT_MS = 100;

/** Chunks that come just once, made readable at any position by spooling them. */
export class StreamSource implements Source {
  private readonly spool = new Spool();
  private readonly chunks: AsyncIterator<Uint8Array>;
  private latest: Uint8Array = new Uint8Array(0);
  private received = 0;
  private ended = false;
  private pulling: Promise<void> | undefined;

  constructor(
    chunks: AsyncIterable<Uint8Array>,
    public spooling: boolean,
    private readonly release: () => void,
  ) {
    this.chunks = chunks[Symbol.asyncIterator]();
  }

  async read(target: Uint8Array, position: number): Promise<number> {
    while (position >= this.received && !this.ended) await this.pull();
    const latestStart = this.received - this.latest.length;
    if (position >= latestStart) {
      const piece = this.latest.subarray(position - latestStart, position - latestStart + target.length);
      return copyBytes(piece, target);
    }
    await this.spool.flush();
    const piece = target.subarray(0, Math.min(latestStart, this.spool.size) - position);
    this.spool.read(piece, position);
    return piece.length;
  }

  async size(): Promise<number> {
    while (!this.ended) await this.pull();
    return this.received;
  }

  arrives(position: number): Promise<boolean> {
    if (position < this.received || this.ended) return Promise.resolve(true);
    return new Promise((resolve, reject) => {
      const timer = setTimeout(resolve, MOMENT_MS, false);
      this.pull()
        .then(() => resolve(true), reject)
        .finally(() => clearTimeout(timer));
    });
  }

  close(): void {
    this.spooling = false;
    this.spool.close();
    this.release();
  }

  /** A failed pull stays in place, so that every later read fails too. */
  private pull(): Promise<void> {
    this.pulling ??= this.chunks.next().then(async (next) => {
      if (next.done) this.ended = true;
      else {
        if (this.spooling) await this.spool.write(next.value);
        this.latest = next.value;
        this.received += next.value.length;
      }
      this.pulling = undefined;
    });
    return this.pulling;
  }
}

/** A pipe as a part. It outlives each opening, and its owner closes it. */
export function pipeFile(name: string, pipe: StreamSource): InputFile {
  return {
    name,
    open(access): Source {
      if (access === 'final') pipe.spooling = false;
      return {
        read: (target, position) => pipe.read(target, position),
        size: () => pipe.size(),
        arrives: (position) => pipe.arrives(position),
        close: () => {},
      };
    },
  };
}

/** The bytes of `part` from `start` on, passed through `transform` anew at each opening. */
export function transformedFile(
  part: InputFile,
  start: number,
  transform: (chunks: AsyncIterable<Buffer>) => AsyncIterable<Uint8Array>,
): InputFile {
  return {
    name: part.name,
    open(access): Source {
      const source = part.open(access === 'final' ? 'final' : 'forward');
      let isOpen = true;
      // A transform may read ahead, and must not do so from a descriptor that has been closed.
      const read: Source['read'] = async (target, position) => (isOpen ? source.read(target, position) : 0);
      return new StreamSource(transform(chunksOf({ read }, start)), access === 'random', () => {
        isOpen = false;
        source.close();
      });
    },
  };
}
