/** Bytes that can be read at any position, be they a file's or those of a pipe that is spooled as it is read. */
export interface Source {
  /** Reads what is at hand, at least one byte. 0 means the end. */
  read(target: Uint8Array, position: number): Promise<number>;
  /** Reads a pipe to its end to find out. */
  size(): Promise<number>;
  /** Whether the byte at `position`, or the end, comes within a moment. */
  arrives(position: number): Promise<boolean>;
  close(): void;
}

/**
 * What a reader promises, which decides what must be spooled: it may jump about, it only goes forward, or it
 * only goes forward and will never open the part again.
 */
export type Access = 'random' | 'forward' | 'final';

/** One file of the input, opened anew for each pass so that thousands of them hold no handles. */
export interface InputFile {
  /** As messages call it; safe to print. */
  readonly name: string;
  /** Its rows are lines of JSON, or its cells are parted by tabs, going by `--from` or its extension. */
  readonly variant?: 'jsonl' | 'tsv';
  open(access: Access): Source;
}

export async function withSource<Result>(
  part: InputFile,
  use: (source: Source) => Promise<Result>,
): Promise<Result> {
  const source = part.open('random');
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
