import { createReadStream } from 'node:fs';
import { DataError } from '../errors/errors.js';
import { visible } from '../errors/quote.js';
import { explained } from '../io/system-errors.js';
import type { ReadContext } from './context.js';
import { withoutSidecars } from './input-warnings.js';
import { regularFile } from './source/file.js';
import { type FolderFile, filesIn, type Partition, statOf } from './source/folder.js';
import { memoryFile } from './source/memory.js';
import type { InputFile } from './source/source.js';
import { SpoolCache } from './source/spool-cache.js';
import { pipeFile } from './source/stream.js';

/** A path, `-` for standard input, or bytes under a name. The stream is asked for at most once. */
export type Input =
  | string
  | { readonly name: string; readonly bytes: Uint8Array }
  | { readonly name: string; readonly stream: () => AsyncIterable<Uint8Array> };

export interface PartitionedFile {
  readonly part: InputFile;
  /** The path as it was given, followed by the file's own path if it was found in a folder or an archive. */
  readonly path: string;
  readonly partition: Partition;
  /** The folder or archive that was given as the input, if the file was found in one. */
  readonly folder?: string;
}

const NO_PARTITION: Partition = new Map();

/** Every file that the inputs name, none of them opened yet. */
export function listFiles(inputs: readonly Input[], context: ReadContext): PartitionedFile[] {
  const cache = new SpoolCache();
  context.defer(() => cache.close());

  const stream = (name: string, open: () => AsyncIterable<Uint8Array | string>): InputFile =>
    streamFile(name, open, cache, context);
  const onDisk = ({ path, stats, partition }: FolderFile, folder?: string): PartitionedFile => {
    const name = visible(path);
    // The files of /proc claim to be empty, so an empty file is read like a pipe to be sure.
    const part =
      stats.isFile() && stats.size > 0
        ? { ...regularFile(path, name, stats, context.onRead ?? (() => {})), cache }
        : stream(name, () => createReadStream(path));
    return { part, path, partition, folder };
  };

  return inputs.flatMap((input): PartitionedFile | PartitionedFile[] => {
    if (typeof input !== 'string') {
      const name = visible(input.name);
      const part =
        'bytes' in input ? { ...memoryFile(name, input.bytes), cache } : stream(name, input.stream);
      return { part, path: input.name, partition: NO_PARTITION };
    }
    if (input === '-' && context.stdin)
      return { part: stream('standard input', context.stdin), path: input, partition: NO_PARTITION };
    refuseUrl(input);
    const stats = statOf(input);
    if (!stats.isDirectory()) return onDisk({ path: input, stats, partition: NO_PARTITION });
    return withoutSidecars(filesIn(input), visible(input), context.warn).map((file) => onDisk(file, input));
  });
}

function refuseUrl(path: string): void {
  const scheme = /^([a-z][a-z\d+]+):\/\//i.exec(path)?.[1];
  if (scheme) throw new DataError(`${scheme}:// inputs are not read; download the file, or pipe it in`);
}

function streamFile(
  name: string,
  open: () => AsyncIterable<Uint8Array | string>,
  cache: SpoolCache,
  context: ReadContext,
): InputFile {
  async function* chunks(): AsyncGenerator<Uint8Array> {
    try {
      const stream = open();
      const iterator = stream[Symbol.asyncIterator]();
      context.defer(() => release(stream, iterator));
      for (let next = await iterator.next(); !next.done; next = await iterator.next()) {
        const chunk = typeof next.value === 'string' ? Buffer.from(next.value) : next.value;
        context.onRead?.(chunk.length);
        yield chunk;
      }
    } catch (error) {
      throw explained(error, `cannot read ${name}`);
    }
  }
  return pipeFile(name, chunks(), cache);
}

/** An iterator's `return` queues behind a read that may never finish, so nothing waits for it. */
function release(stream: object, iterator: AsyncIterator<unknown>): void {
  if ('destroy' in stream && typeof stream.destroy === 'function') stream.destroy();
  iterator.return?.().catch(() => {});
}
