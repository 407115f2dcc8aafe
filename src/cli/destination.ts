import { closeSync, fstatSync, ftruncateSync, openSync, readSync, rmSync } from 'node:fs';
import { visible } from '../errors/quote.js';
import { descriptorDrain, streamDrain } from '../io/buffered-writer.js';
import { type OutputFile, openOutputFile } from '../io/output-file.js';
import { explained } from '../io/system-errors.js';
import type { OnExit } from './signals.js';
import { isTerminal, STDOUT } from './terminal.js';

const COPY_BYTES = 1024 * 1024;

interface Output extends Pick<OutputFile, 'descriptor' | 'drain' | 'empty'> {
  commit(): void | Promise<void>;
}

interface Destination extends Output {
  readonly isTerminal: boolean;
  readonly isPipe: boolean;
}

/** `mayStall` says that the job may compute for any length of time without a pause. */
export function openDestination(path: string | undefined, onExit: OnExit, mayStall: boolean): Destination {
  const isFile = path !== undefined && path !== '-';
  const output = !isFile
    ? standardOutput()
    : mayStall
      ? unlinkedFile(path, onExit)
      : removedOnExit(path, onExit).file;
  return {
    ...output,
    isTerminal: isTerminal(output.descriptor),
    isPipe: fstatSync(output.descriptor).isFIFO(),
  };
}

export function standardOutput(): Output {
  // Only Node's own stream gets text onto a Windows console in the right encoding.
  const drain = isTerminal(STDOUT)
    ? streamDrain(process.stdout)
    : descriptorDrain(STDOUT, (error) => explained(error, 'cannot write standard output'));
  return { descriptor: STDOUT, drain, commit: () => {} };
}

function removedOnExit(
  path: string,
  onExit: OnExit,
): { file: OutputFile; temporary?: { path: string; withdraw(): void } } {
  let temporary: { path: string; withdraw(): void } | undefined;
  const file = openOutputFile(path, (name) => {
    temporary = { path: name, withdraw: onExit(() => rmSync(name, { force: true })) };
  });
  return { file, temporary };
}

/**
 * A stalled job cannot run a clean-up, so its output goes to a file that has no name and needs none. That is copied
 * to the real one at the end.
 */
function unlinkedFile(path: string, onExit: OnExit): Output {
  const { file, temporary } = removedOnExit(path, onExit);
  if (!temporary) return file;
  const descriptor = openSync(temporary.path, 'a+');
  file.discard();
  temporary.withdraw();
  return {
    descriptor,
    drain: descriptorDrain(descriptor, (error) => explained(error, `cannot write ${visible(path)}`)),
    empty: () => ftruncateSync(descriptor),
    async commit(): Promise<void> {
      const target = removedOnExit(path, onExit).file;
      const buffer = Buffer.allocUnsafe(COPY_BYTES);
      for (let position = 0, count = 1; count > 0; position += count) {
        count = readSync(descriptor, buffer, 0, buffer.length, position);
        await target.drain(buffer.subarray(0, count));
      }
      closeSync(descriptor);
      target.commit();
    },
  };
}
