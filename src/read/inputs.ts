import { createReadStream } from 'node:fs';
import { DataError } from '../errors/errors.js';
import { visible } from '../errors/quote.js';
import { explained } from '../io/system-errors.js';
import type { ReadContext } from './context.js';
import { regularFile } from './source/file.js';
import { type FolderFile, filesIn, type Partition, statOf } from './source/folder.js';
import type { InputFile } from './source/source.js';
import { pipeFile, StreamSource } from './source/stream.js';

export interface PartitionedFile {
  readonly part: InputFile;
  readonly partition: Partition;
}

/** Every file that the inputs name, none of them opened yet. */
export function listFiles(inputs: readonly string[], options: ReadContext): PartitionedFile[] {
  return inputs.flatMap((path): PartitionedFile[] => {
    const { stdin } = options;
    if (path === '-' && stdin)
      return [{ part: streamFile('standard input', stdin, options), partition: new Map() }];
    if (/^[a-z][a-z\d+]+:\/\//i.test(path)) {
      throw new DataError(
        `${visible(path.split(':')[0])}:// inputs are not read; download the file, or pipe it in`,
      );
    }
    const stats = statOf(path);
    const files = stats.isDirectory() ? filesIn(path) : [{ path, stats, partition: new Map() }];
    return files.map((file) => ({ part: partOf(file, options), partition: file.partition }));
  });
}

function partOf({ path, stats }: FolderFile, options: ReadContext): InputFile {
  const name = visible(path);
  // The files of /proc claim to be empty, so an empty file is read like a pipe to be sure.
  if (stats.isFile() && stats.size > 0) return regularFile(path, name, stats, options.onRead ?? (() => {}));
  return streamFile(name, () => createReadStream(path), options);
}

function streamFile(name: string, open: NonNullable<ReadContext['stdin']>, options: ReadContext): InputFile {
  let stream: ReturnType<typeof open> | undefined;
  async function* chunks(): AsyncGenerator<Uint8Array> {
    try {
      stream = open();
      for await (const chunk of stream) {
        options.onRead?.(chunk.length);
        yield chunk as Buffer;
      }
    } catch (error) {
      throw explained(error, `cannot read ${name}`);
    }
  }
  const pipe = new StreamSource(chunks(), true, () => stream?.destroy());
  options.defer(() => pipe.close());
  return pipeFile(name, pipe);
}
