import { closeSync, fstatSync, openSync, readSync, type Stats } from 'node:fs';
import { DataError } from '../../errors/errors.js';
import { attempt } from '../../io/system-errors.js';
import type { InputFile, Source } from './source.js';

/** Reads are synchronous, which is fastest, so after this many bytes the event loop gets a turn for signals. */
const BYTES_BETWEEN_TURNS = 8 * 1024 * 1024;
let bytesSinceTurn = 0;

export class FileChanged extends DataError {}

/** A regular file. Reading it fails if it no longer matches `stats`, since passes would then disagree. */
export function regularFile(
  path: string,
  name: string,
  stats: Stats,
  onRead: (bytes: number) => void,
): InputFile {
  const doing = `cannot read ${name}`;
  const open = (): Source => {
    const descriptor = attempt(doing, () => openSync(path, 'r'));
    return {
      async read(target: Uint8Array, position: number): Promise<number> {
        if (bytesSinceTurn > BYTES_BETWEEN_TURNS) {
          bytesSinceTurn = 0;
          await new Promise(setImmediate);
        }
        const count = attempt(doing, () => readSync(descriptor, target, 0, target.length, position));
        const now = fstatSync(descriptor);
        if (now.size !== stats.size || now.mtimeMs !== stats.mtimeMs || now.ino !== stats.ino) {
          throw new FileChanged(`${name} changed while it was being read`);
        }
        bytesSinceTurn += count;
        onRead(count);
        return count;
      },
      size: async () => stats.size,
      arrives: async () => true,
      close: () => closeSync(descriptor),
    };
  };
  return { name, open };
}
