import { createReadStream } from 'node:fs';
import { explained } from '../io/system-errors.js';
import { DataError } from '../errors/errors.js';
import { visible } from '../errors/quote.js';
import type { ReadOptions } from './context.js';
import { filePart } from './source/file.js';
import { type FolderFile, filesIn, type Partition, statOf } from './source/folder.js';
import type { Part } from './source/source.js';
import { pipePart, StreamSource } from './source/stream.js';

export interface InputFile {
  readonly part: Part;
  readonly partition: Partition;
}

/** Every file that the inputs name, none of them opened yet. */
export function inputFiles(inputs: readonly string[], options: ReadOptions): InputFile[] {
  return inputs.flatMap((path): InputFile[] => {
    const { stdin } = options;
    if (path === '-' && stdin)
      return [{ part: streamPart('standard input', stdin, options), partition: new Map() }];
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

function partOf({ path, stats }: FolderFile, options: ReadOptions): Part {
  const name = visible(path);
  // The files of /proc claim to be empty, so an empty file is read like a pipe to be sure.
  if (stats.isFile() && stats.size > 0) return filePart(path, name, stats, options.onRead ?? (() => {}));
  return streamPart(name, () => createReadStream(path), options);
}

function streamPart(name: string, open: NonNullable<ReadOptions['stdin']>, options: ReadOptions): Part {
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
  return pipePart(name, pipe);
}
