import type { SpoolCache } from './spool-cache.js';

/** Bytes that can be read at any position. A pipe is spooled to make that possible. */
export interface Source {
  /** Reads at least one byte, and as many more as are available. Returns 0 at the end. */
  read(target: Uint8Array, position: number): Promise<number>;
  /** The size in bytes. A pipe has to be read to its end for this. */
  size(): Promise<number>;
  /** Whether the byte at `position`, or the end, is available without a noticeable wait. */
  arrives(position: number): Promise<boolean>;
  close(): void;
}

/**
 * How a reader will use a source, which decides what must be spooled. `random` may read anywhere, `forward` reads
 * in order, and `final` reads in order and never opens the file again.
 */
export type Access = 'random' | 'forward' | 'final';

/** One file of the input, opened anew for each pass so that thousands of them hold no handles. */
export interface InputFile {
  /** The name for messages, which is safe to print. */
  readonly name: string;
  /** Set when `--from` or the extension says that the file is JSON Lines or TSV. */
  readonly variant?: 'jsonl' | 'tsv';
  /** Where the run keeps what it derives from its files, such as their decompressed bytes. */
  readonly cache?: SpoolCache;
  open(access: Access): Source;
}

export async function withSource<Result>(
  file: InputFile,
  use: (source: Source) => Promise<Result>,
): Promise<Result> {
  const source = file.open('random');
  try {
    return await use(source);
  } finally {
    source.close();
  }
}

/** Fills `target`, unless the source ends first. Returns the count of bytes. */
export async function readInto(source: Source, target: Uint8Array, position: number): Promise<number> {
  let filled = 0;
  while (filled < target.length) {
    const count = await source.read(target.subarray(filled), position + filled);
    if (count === 0) break;
    filled += count;
  }
  return filled;
}

/** `length` bytes, or as many as there are. */
export async function readBytes(source: Source, position: number, length: number): Promise<Buffer> {
  const bytes = Buffer.allocUnsafeSlow(length);
  return bytes.subarray(0, await readInto(source, bytes, position));
}

/** Like `readBytes`, but it does not wait for a slow pipe once `isEnough` says that it has enough to go on. */
export async function readSoon(
  source: Source,
  position: number,
  length: number,
  isEnough: (bytes: Buffer) => boolean,
): Promise<{ bytes: Buffer; ended: boolean }> {
  const bytes = Buffer.allocUnsafeSlow(length);
  let filled = 0;
  while (filled < length) {
    if (!(await source.arrives(position + filled)) && isEnough(bytes.subarray(0, filled))) break;
    const count = await source.read(bytes.subarray(filled), position + filled);
    if (count === 0) return { bytes: bytes.subarray(0, filled), ended: true };
    filled += count;
  }
  return { bytes: bytes.subarray(0, filled), ended: false };
}

const CHUNK_BYTES = 64 * 1024;

/** The bytes from `start` on, as they arrive. */
export async function* chunksOf(source: Pick<Source, 'read'>, start = 0): AsyncGenerator<Buffer> {
  for (let position = start; ; ) {
    const chunk = Buffer.allocUnsafeSlow(CHUNK_BYTES);
    const count = await source.read(chunk, position);
    if (count === 0) return;
    position += count;
    yield chunk.subarray(0, count);
  }
}
