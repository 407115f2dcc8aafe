/** Bytes that can be read at any position, be they a file's or those of a pipe that is spooled as it is read. */
export interface Source {
  /** Reads what is at hand, at least one byte. 0 means the end. */
  read(target: Uint8Array, position: number): Promise<number>;
  /** Reads a pipe to its end to find out. */
  size(): Promise<number>;
  /** Whether the byte at `position`, or the end, comes within a moment. */
  arrives(position: number): Promise<boolean>;
  /** Promises that reads only go forward from now on, so that nothing more need be spooled. */
  stopSpooling(): void;
  close(): void;
}

/** One file of the input, opened anew for each pass so that thousands of them hold no handles. */
export interface Part {
  /** As messages call it; safe to print. */
  readonly name: string;
  open(): Promise<Source>;
}

export async function withSource<Result>(
  part: Part,
  use: (source: Source) => Promise<Result>,
): Promise<Result> {
  const source = await part.open();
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

const CHUNK_BYTES = 64 * 1024;

/** The bytes from `start` on, as they arrive. */
export async function* chunksOf(source: Source, start = 0): AsyncGenerator<Buffer> {
  for (let position = start; ; ) {
    const chunk = Buffer.allocUnsafeSlow(CHUNK_BYTES);
    const count = await source.read(chunk, position);
    if (count === 0) return;
    position += count;
    yield chunk.subarray(0, count);
  }
}
