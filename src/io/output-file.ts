import {
  closeSync,
  fchmodSync,
  lstatSync,
  openSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  truncateSync,
} from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { visible } from '../errors/quote.js';
import { type Drain, descriptorDrain } from './buffered-writer.js';
import { temporaryName } from './spool.js';
import { attempt, explained } from './system-errors.js';

const MAX_LINKS = 40;

export interface OutputFile {
  readonly descriptor: number;
  readonly drain: Drain;
  /** Takes back what was written. A file that is written in place cannot. */
  readonly empty?: () => void;
  /** Makes the output final. */
  commit(): void;
  /** Leaves things as they were, unless the output has been committed. */
  discard(): void;
}

/**
 * Writes beside the file and renames over it, so that it is never seen half written. A device or a pipe is written
 * in place. `beforeCreating` is told the temporary file's path before that exists.
 */
export function openOutputFile(path: string, beforeCreating?: (temporary: string) => void): OutputFile {
  const doing = `cannot write ${visible(path)}`;
  return attempt(doing, () => {
    const existing = statSync(path, { throwIfNoEntry: false });
    const target = linkTarget(path);
    // A link such as /dev/stdout leads to a descriptor, whose file belongs to whoever opened it.
    if (target === undefined || (existing && !existing.isFile()))
      return inPlace(openSync(path, existing?.isFile() ? 'a' : 'w'), doing);

    const temporary = join(dirname(target), temporaryName());
    beforeCreating?.(temporary);
    // It appends, since Node cannot move a descriptor back to the start after `empty`.
    const file = inPlace(openSync(temporary, 'ax', existing ? 0o600 : 0o666), doing);
    return {
      ...file,
      empty: () => attempt(doing, () => truncateSync(temporary)),
      commit: () =>
        attempt(doing, () => {
          if (existing) fchmodSync(file.descriptor, existing.mode);
          file.commit();
          renameSync(temporary, target);
        }),
      discard(): void {
        file.discard();
        rmSync(temporary, { force: true });
      },
    };
  });
}

function inPlace(descriptor: number, doing: string): OutputFile {
  let isOpen = true;
  const close = (): void => {
    if (!isOpen) return;
    isOpen = false;
    closeSync(descriptor);
  };
  return {
    descriptor,
    drain: descriptorDrain(descriptor, (error) => explained(error, doing)),
    commit: close,
    discard: close,
  };
}

/** Where a chain of symbolic links ends, so that the links stay. Undefined if it leads to a file descriptor. */
function linkTarget(path: string): string | undefined {
  let target = resolve(path);
  for (let links = 0; links < MAX_LINKS; links++) {
    if (/^\/(?:dev|proc\/\w+)\/fd\//.test(target)) return undefined;
    if (!lstatSync(target, { throwIfNoEntry: false })?.isSymbolicLink()) break;
    target = resolve(realpathSync(dirname(target)), readlinkSync(target));
  }
  return target;
}
