// Zstandard, decompressed by the reference library as the zstddec package builds it. The package's own methods
// ignore the library's error codes, so its C functions are called directly.
import { DataError } from '../errors/errors.js';
import { copyBytes, copyOf } from '../wasm/copy.js';

/** A block of four bytes repeats one byte up to 128 KiB times, and nothing expands further. */
export const MAX_ZSTD_RATIO = 32 * 1024;
/** The most bytes that the library is given, or asked for, in one call of a stream. */
const CHUNK_BYTES = 256 * 1024;
/** `ZSTD_inBuffer` and `ZSTD_outBuffer` are both an address, a size and a position, of four bytes each. */
const BUFFER_STRUCT_BYTES = 12;
const POSITION_OFFSET = 8;

/** From zstd_errors.h. A function that fails returns the negative of its code. */
enum ErrorCode {
  WindowTooLarge = 16,
  DictionaryWrong = 32,
  MemoryAllocation = 64,
}

interface Library {
  readonly memory: { readonly buffer: ArrayBuffer };
  malloc(size: number): number;
  free(address: number): void;
  ZSTD_decompress(target: number, capacity: number, source: number, size: number): number;
  ZSTD_createDCtx(): number;
  ZSTD_freeDCtx(context: number): void;
  ZSTD_decompressStream(context: number, output: number, input: number): number;
}

/** The message does not name the input, so a caller puts that name before it. */
export class ZstdError extends DataError {
  constructor(
    readonly fault: 'cut short' | 'damaged' | 'unsupported',
    message = `the Zstandard data is ${fault}`,
  ) {
    super(message);
  }
}

let loading: Promise<Library> | undefined;

function loadLibrary(): Promise<Library> {
  loading ??= instantiate();
  return loading;
}

async function instantiate(): Promise<Library> {
  const { ZSTDDecoder } = await import('zstddec/stream');
  const decoder = new ZSTDDecoder();
  let library: unknown;
  decoder._init = (result) => {
    ZSTDDecoder.prototype._init(result);
    library = result.instance.exports;
  };
  // Where `fetch` exists, the package decodes its base64 with it, and loading `fetch` takes as long as starting Node.
  const { fetch } = globalThis;
  Reflect.set(globalThis, 'fetch', undefined);
  const ready = decoder.init();
  Reflect.set(globalThis, 'fetch', fetch);
  await ready;
  return library as Library;
}

function outOfMemory(): Error {
  return new DataError('there is not enough memory to decompress Zstandard data');
}

function allocated(address: number): number {
  if (address === 0) throw outOfMemory();
  return address;
}

function checked(result: number): number {
  if (result >= 0) return result;
  if (-result === ErrorCode.MemoryAllocation) throw outOfMemory();
  const need =
    -result === ErrorCode.WindowTooLarge
      ? 'a window of over 128 MiB; pipe it through zstd -dc --long=31'
      : -result === ErrorCode.DictionaryWrong && 'a dictionary; pipe it through zstd -dc -D DICTIONARY';
  throw need ? new ZstdError('unsupported', `the Zstandard data needs ${need}`) : new ZstdError('damaged');
}

/** A view does not outlast the next call of the library, which may grow its memory. */
function bytesAt(library: Library, address: number, length: number): Buffer {
  return Buffer.from(library.memory.buffer, address, length);
}

/** Decompresses `compressed` into `target`, which it must fill exactly. */
export type Decompress = (compressed: Uint8Array, target: Uint8Array) => void;

/** Loads the library, and returns a function for whole frames. */
export async function loadZstd(): Promise<Decompress> {
  const library = await loadLibrary();
  return (compressed, target) => decompressFrames(library, compressed, target);
}

function decompressFrames(library: Library, compressed: Uint8Array, target: Uint8Array): void {
  const size = compressed.length + target.length;
  if (size >= 2 ** 31) throw outOfMemory();
  const input = allocated(library.malloc(size));
  const output = input + compressed.length;
  try {
    copyBytes(compressed, bytesAt(library, input, compressed.length));
    const written = checked(library.ZSTD_decompress(output, target.length, input, compressed.length));
    if (written !== target.length) throw new ZstdError('damaged');
    copyBytes(bytesAt(library, output, written), target);
  } finally {
    library.free(input);
  }
}

/**
 * Decompresses any number of frames, and passes over skippable ones. It holds only a frame's window. Each chunk
 * that it yields is the caller's to keep, and each that it is given may be reused once the next is asked for.
 */
export async function* decompressZstdStream(
  chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
): AsyncGenerator<Buffer> {
  const stream = new DecompressionContext(await loadLibrary());
  try {
    for await (const chunk of chunks)
      for (let at = 0; at < chunk.length; at += CHUNK_BYTES)
        yield* stream.decompress(chunk.subarray(at, at + CHUNK_BYTES));
    if (stream.isInsideFrame) throw new ZstdError('cut short');
  } finally {
    stream.free();
  }
}

class DecompressionContext {
  isInsideFrame = false;
  private readonly context: number;
  /** Each is the address of a buffer's struct, which the buffer's bytes follow. */
  private readonly input: number;
  private readonly output: number;

  constructor(private readonly library: Library) {
    this.context = allocated(library.ZSTD_createDCtx());
    this.input = allocated(library.malloc(BUFFER_STRUCT_BYTES + CHUNK_BYTES));
    this.output = allocated(library.malloc(BUFFER_STRUCT_BYTES + CHUNK_BYTES));
  }

  *decompress(chunk: Uint8Array): Generator<Buffer> {
    const { library, context, input, output } = this;
    copyBytes(chunk, bytesAt(library, input + BUFFER_STRUCT_BYTES, chunk.length));
    this.rewind(input, chunk.length);
    let written: number;
    do {
      this.rewind(output, CHUNK_BYTES);
      this.isInsideFrame = checked(library.ZSTD_decompressStream(context, output, input)) > 0;
      written = this.positionIn(output);
      if (written > 0) yield copyOf(bytesAt(library, output + BUFFER_STRUCT_BYTES, written));
      // When the output is full, the library may hold more of it even though it has taken all the input.
    } while (this.positionIn(input) < chunk.length || (written === CHUNK_BYTES && this.isInsideFrame));
  }

  free(): void {
    this.library.ZSTD_freeDCtx(this.context);
    this.library.free(this.input);
    this.library.free(this.output);
  }

  private rewind(buffer: number, size: number): void {
    new Uint32Array(this.library.memory.buffer, buffer, 3).set([buffer + BUFFER_STRUCT_BYTES, size, 0]);
  }

  private positionIn(buffer: number): number {
    return bytesAt(this.library, buffer, BUFFER_STRUCT_BYTES).readUInt32LE(POSITION_OFFSET);
  }
}
