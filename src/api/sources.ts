import { fileURLToPath } from 'node:url';
import { UsageError } from '../errors/errors.js';
import type { Input } from '../read/inputs.js';

const HIGH_SURROGATE = /[\ud800-\udbff]/;

/** Turns what `read` was given into the readers' inputs. */
export function inputsOf(given: unknown): Input[] {
  const sources: unknown[] = Array.isArray(given) ? given : [given];
  if (sources.length === 0) throw new UsageError('read takes at least one input');
  return Array.from(sources, inputOf);
}

function inputOf(source: unknown): Input {
  if (typeof source === 'string' || source instanceof URL) return pathOf('read', source);
  if (source instanceof ArrayBuffer) return inputOf(new Uint8Array(source));
  if (ArrayBuffer.isView(source))
    return { name: 'the bytes', bytes: new Uint8Array(source.buffer, source.byteOffset, source.byteLength) };
  if (source instanceof Blob) {
    // The name of a File tells its format, as a path does.
    const name = 'name' in source && typeof source.name === 'string' ? source.name : 'the blob';
    return { name, stream: () => byteStream(source.stream()) };
  }
  if (typeof source === 'object' && source !== null && Symbol.asyncIterator in source)
    return streamInput(source as Stream);
  throw new UsageError('read takes a path, a file URL, bytes, a stream, a Blob, or an array of them');
}

export function pathOf(caller: string, path: string | URL): string {
  if (typeof path === 'string') {
    if (path.includes('\0')) throw new UsageError(`${caller}: a path cannot hold a null character`);
    return path;
  }
  try {
    return fileURLToPath(path);
  } catch (error) {
    throw new UsageError(`${caller} takes only a URL of a local file`, { cause: error });
  }
}

/** A web stream, a Node stream, or any other source of chunks. */
type Stream = AsyncIterable<unknown> & { on?(event: 'error', listener: () => void): void; destroy?(): void };

function streamInput(stream: Stream): Input {
  // A Node stream that fails before it is read would end the process. Reading it reports the error instead.
  stream.on?.('error', () => {});
  let isUsed = false;
  return {
    name: 'the stream',
    stream(): AsyncIterable<Uint8Array> {
      if (isUsed)
        throw new UsageError('a stream can be read only once; cache() keeps its rows for several results');
      isUsed = true;
      return byteStream(stream);
    },
  };
}

/** Unlike a generator, this can be closed while it waits for a chunk that may never come. */
function byteStream(stream: Stream): AsyncIterableIterator<Uint8Array> {
  const chunks = stream instanceof ReadableStream ? webChunks(stream) : stream[Symbol.asyncIterator]();
  // Text may be cut between the two halves of a surrogate pair. The first half then waits for the next chunk.
  let pendingHalf = '';
  const encoded = (chunk: string): Buffer => {
    const text = pendingHalf + chunk;
    pendingHalf = HIGH_SURROGATE.test(text.slice(-1)) ? text.slice(-1) : '';
    return Buffer.from(text.slice(0, text.length - pendingHalf.length));
  };
  return {
    [Symbol.asyncIterator]() {
      return this;
    },
    async next() {
      const { done, value } = await chunks.next();
      if (done) return { done, value: undefined };
      if (value instanceof Uint8Array) return { value };
      if (typeof value === 'string') return { value: encoded(value) };
      throw new UsageError('read takes a stream of bytes or text; fromRecords takes rows');
    },
    async return() {
      stream.destroy?.();
      await chunks.return?.();
      return { done: true, value: undefined };
    },
  };
}

function webChunks(stream: ReadableStream): AsyncIterator<unknown> {
  if (stream.locked) throw new UsageError('read: the stream is being read elsewhere');
  const reader = stream.getReader();
  return {
    next: () => reader.read() as Promise<IteratorResult<unknown>>,
    return: () => reader.cancel().then(() => ({ done: true, value: undefined })),
  };
}
