// Most files have the types of their first rows, and then a pass for the types alone is wasted. So where nobody
// sees the output before the end, a large file is converted with those types while every value is checked. A new
// type, a warning or an error drops the output and starts the usual two passes, and only those report anything.
import { statSync } from 'node:fs';
import { DataError, UsageError } from '../errors/errors.js';
import type { Warn } from '../errors/warnings.js';
import { lend, type Sink } from '../io/buffered-writer.js';
import { FileChanged } from '../read/source/file.js';
import { Speculation, SpeculationFailed } from '../read/speculation.js';
import type { AnyStep } from '../steps/steps.js';
import type { Host, Job, Usage } from './job.js';

/** In a smaller file, the first rows are too much of the whole for anything to be saved. */
const MIN_INPUT_BYTES = 4 * 1024 * 1024;
/** A writer prints an opening bracket or a header before it asks for rows. This much of that is held back. */
const MAX_HELD_BYTES = 64 * 1024;

/** Whether speculating is safe, and likely to pay. `isHidden` says that no output is seen before the input ends. */
export function canSpeculate(
  { source, optimise }: Job,
  steps: readonly AnyStep[],
  usage: Usage,
  isHidden: boolean,
): boolean {
  if (optimise === false || typeof source === 'function' || source.length > 1) return false;
  // A blocking step reads every row before it gives any, and a limit may stop before every row has been checked.
  const decisive = steps.find(({ isBlocking, maxRows }) => isBlocking || Number.isFinite(maxRows));
  const isSafe = decisive ? decisive.isBlocking === true : isHidden && usage.maxRows === undefined;
  return isSafe && isLargeFile(source[0]);
}

function isLargeFile(input: unknown): boolean {
  if (typeof input !== 'string' || input === '-') return false;
  try {
    const stats = statSync(input);
    return stats.isFile() && stats.size >= MIN_INPUT_BYTES;
  } catch {
    // The reader says what is wrong with the path.
    return false;
  }
}

export async function speculate<Result>(host: Host, run: (host: Host) => Promise<Result>): Promise<Result> {
  const speculation = new Speculation();
  const warn: Warn = (cause, message) => {
    speculation.require(!speculation.isOpen);
    host.warn(cause, message);
  };
  try {
    const result = await run({ ...host, speculation, warn });
    speculation.require(!speculation.isOpen);
    return result;
  } catch (error) {
    // A wrong type or a missing column can make a sound job look faulty. Anything else is a real failure.
    const mayBeWrongTypes =
      error instanceof DataError ? !(error instanceof FileChanged) : error instanceof UsageError;
    if (!(error instanceof SpeculationFailed || (mayBeWrongTypes && speculation.isOpen))) throw error;
  }
  await host.retract?.();
  return run(host);
}

/** For output that cannot be taken back. Writing more than a little before the proof ends the speculation. */
export function heldWhileOpen(speculation: Speculation, sink: Sink): Sink {
  const held: Buffer[] = [];
  let heldBytes = 0;
  const pass = async (data: Uint8Array | string, send: () => Promise<void>): Promise<void> => {
    if (speculation.isOpen) {
      heldBytes += data.length;
      speculation.require(heldBytes <= MAX_HELD_BYTES);
      held.push(Buffer.from(data));
      return;
    }
    for (const bytes of held.splice(0)) await sink.write(bytes);
    await send();
  };
  return {
    write: (data) => pass(data, () => sink.write(data)),
    writeBorrowed: (bytes) => pass(bytes, () => lend(bytes, sink)),
  };
}
