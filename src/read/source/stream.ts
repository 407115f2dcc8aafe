import type { Access, InputFile, Source } from './source.js';
import { SpoolCache, type Transform } from './spool-cache.js';
import { SpooledStream } from './spooled-stream.js';

/** The first chunk is small because often only the head of a file is wanted. They double from there. */
const FIRST_CHUNK_BYTES = 32 * 1024;
const MAX_CHUNK_BYTES = 256 * 1024;
/** A transform is not suspended before this much is spooled, which covers a small file or the head of a large one. */
const MIN_SPOOLED_BYTES = 1024 * 1024;
/** Past this much temporary space, a file that is read in order is transformed again for each pass instead. */
const MAX_OPTIONAL_SPOOL_BYTES = 2 * 1024 ** 3;
/** Without a temporary file each backward read starts the transform again, which is bearable only a few times. */
const MAX_RESTARTS_WITHOUT_SPOOL = 32;

type ChunkTransform = (chunks: AsyncIterable<Buffer>) => AsyncIterable<Uint8Array>;

/** Chunks that can be had only once, as a file. Whoever made the chunks releases them. */
export function pipeFile(name: string, chunks: AsyncIterator<Uint8Array>, cache: SpoolCache): InputFile {
  const pipe = new Pipe(chunks, cache);
  return {
    name,
    cache,
    open(access): Source {
      if (access === 'final') pipe.isFinalPass = true;
      return sourceOf(pipe, () => {});
    },
  };
}

/**
 * The bytes of `file` from `start` on, passed through `transform`. The result is spooled, so later passes do not run
 * the transform again. It may still be started anew, for instance when only its head was read long ago.
 */
export function transformedFile(file: InputFile, start: number, transform: ChunkTransform): InputFile {
  const cache = file.cache ?? new SpoolCache();
  const stream = new TransformedStream(file, start, transform, cache);
  return { name: file.name, cache, open: (access) => stream.open(access) };
}

function sourceOf(stream: SpooledStream, close: () => void): Source {
  return {
    read: (target, position) => stream.read(target, position),
    size: () => stream.size(),
    arrives: (position) => stream.arrives(position),
    close,
  };
}

class Pipe extends SpooledStream {
  isFinalPass = false;

  constructor(
    private readonly chunks: AsyncIterator<Uint8Array>,
    cache: SpoolCache,
  ) {
    super(cache);
  }

  protected async nextChunk(): Promise<Uint8Array | undefined> {
    if (this.cache.failure && !this.isFinalPass) throw this.cache.failure;
    return (await this.chunks.next()).value;
  }

  protected get shouldSpool(): boolean {
    return !this.isFinalPass;
  }

  protected restart(): never {
    throw this.cache.failure ?? new Error('a pipe was read again after its final pass');
  }
}

class TransformedStream extends SpooledStream implements Transform {
  private running: { readonly chunks: AsyncIterator<Uint8Array>; readonly source: Source } | undefined;
  private readonly openings: Record<Access, number> = { random: 0, forward: 0, final: 0 };
  private isSuspending = false;
  private restartsWithoutSpool = 0;

  constructor(
    private readonly file: InputFile,
    private readonly start: number,
    private readonly transform: ChunkTransform,
    cache: SpoolCache,
  ) {
    super(cache);
  }

  get isIdle(): boolean {
    return !this.isOpen && !this.isPulling && !this.isSuspending;
  }

  open(access: Access): Source {
    this.openings[access]++;
    // The underlying file may have been opened for an earlier pass, and has to learn that it can stop spooling.
    if (access === 'final') this.file.open('final').close();
    return sourceOf(this, () => {
      this.openings[access]--;
    });
  }

  async suspend(): Promise<void> {
    if (!this.isIdle) return;
    this.isSuspending = true;
    // A failure is kept by `pull`, and is thrown to the reader that gets that far.
    const pulled = (): Promise<boolean> =>
      this.pull().then(
        () => true,
        () => false,
      );
    while (this.running && this.received < MIN_SPOOLED_BYTES && (await pulled()));
    this.isSuspending = false;
    if (this.isOpen) return;
    this.stop();
    if (this.totalSize === undefined && !this.isPulling) this.rewind();
  }

  stop(): void {
    const { running } = this;
    this.running = undefined;
    this.cache.dismiss(this);
    running?.source.close();
    running?.chunks.return?.().catch(() => {});
  }

  protected async nextChunk(): Promise<Uint8Array | undefined> {
    if (!this.running) {
      const source = this.file.open(this.openings.final > 0 ? 'final' : 'forward');
      this.running = { source, chunks: this.transform(this.chunksOf(source))[Symbol.asyncIterator]() };
      await this.cache.admit(this);
    }
    const next = await this.running?.chunks.next();
    if (next?.done === false) return next.value;
    this.stop();
    return undefined;
  }

  protected get shouldSpool(): boolean {
    return (
      this.openings.final === 0 && (this.openings.random > 0 || this.cache.size < MAX_OPTIONAL_SPOOL_BYTES)
    );
  }

  protected restart(): void {
    const { failure } = this.cache;
    if (failure && ++this.restartsWithoutSpool > MAX_RESTARTS_WITHOUT_SPOOL) throw failure;
    this.stop();
    this.rewind();
  }

  private get isOpen(): boolean {
    return Object.values(this.openings).some((count) => count > 0);
  }

  private async *chunksOf(source: Source): AsyncGenerator<Buffer> {
    let position = this.start;
    // A transform may read ahead, and must not do so once its source has been closed.
    for (let size = FIRST_CHUNK_BYTES; this.running?.source === source; ) {
      const chunk = Buffer.allocUnsafeSlow(size);
      const count = await source.read(chunk, position);
      if (count === 0) return;
      position += count;
      if (count === size) size = Math.min(2 * size, MAX_CHUNK_BYTES);
      yield chunk.subarray(0, count);
    }
  }
}
