import {
  closeSync,
  fchmodSync,
  fstatSync,
  lstatSync,
  openSync,
  readlinkSync,
  realpathSync,
  renameSync,
  statSync,
  truncateSync,
  unlinkSync,
} from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { visible } from '../errors/quote.js';
import { type Drain, descriptorDrain, streamDrain } from '../io/buffered-writer.js';
import { temporaryName } from '../io/spool.js';
import { attempt, explained } from '../io/system-errors.js';
import { isTerminal, STDOUT } from './terminal.js';

const MAX_LINKS = 40;

export interface Destination {
  readonly drain: Drain;
  readonly isTerminal: boolean;
  readonly isPipe: boolean;
  /** Takes back what was written, where that can be done. */
  readonly empty?: () => void;
  /** Makes the output final. */
  commit(): void;
}

/** What is passed to `onExit` leaves things as they were, unless they were committed. */
export function openDestination(path: string | undefined, onExit: (tidy: () => void) => void): Destination {
  if (path === undefined || path === '-') return inPlace(STDOUT, 'standard output');
  const name = visible(path);
  return attempt(`cannot write ${name}`, () => {
    const existing = statSync(path, { throwIfNoEntry: false });
    const target = linkTarget(path);
    // A link such as /dev/stdout leads to a descriptor, whose file belongs to whoever opened it.
    if (target === undefined || (existing && !existing.isFile()))
      return inPlace(openSync(path, existing?.isFile() ? 'a' : 'w'), name);
    const temporary = join(dirname(target), temporaryName());
    onExit(() => unlinkSync(temporary));
    return replacing(target, temporary, name, existing?.mode);
  });
}

function inPlace(descriptor: number, name: string): Destination {
  const toTerminal = isTerminal(descriptor);
  // Only Node's own stream gets text onto a Windows console in the right encoding.
  const drain =
    toTerminal && descriptor === STDOUT
      ? streamDrain(process.stdout)
      : descriptorDrain(descriptor, (error) => explained(error, `cannot write ${name}`));
  return { drain, isTerminal: toTerminal, isPipe: fstatSync(descriptor).isFIFO(), commit: () => {} };
}

/** Writes beside the target and renames over it, so that it is never seen half written. */
function replacing(
  target: string,
  temporary: string,
  name: string,
  oldMode: number | undefined,
): Destination {
  // Appending, since Node cannot move a descriptor back to the start.
  const descriptor = openSync(temporary, 'ax', oldMode === undefined ? 0o666 : 0o600);
  return {
    ...inPlace(descriptor, name),
    empty: () => attempt(`cannot write ${name}`, () => truncateSync(temporary)),
    commit: () =>
      attempt(`cannot write ${name}`, () => {
        if (oldMode !== undefined) fchmodSync(descriptor, oldMode);
        closeSync(descriptor);
        renameSync(temporary, target);
      }),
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
