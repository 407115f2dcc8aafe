// Most files have the types of their first rows, and then a pass for the types alone is wasted. So where nobody
// sees the output before the end, a large file is converted with those types while every value is checked. A new
// type, a warning or an error drops the output and starts the usual two passes, and only those report anything.
import { statSync } from 'node:fs';
import { DataError, UsageError } from '../errors/errors.js';
import type { Warn } from '../errors/warnings.js';
import type { Orient } from '../frame/orients.js';
import { lend, type Sink } from '../io/buffered-writer.js';
import { FileChanged } from '../read/source/file.js';
import { Speculation, SpeculationFailed } from '../read/speculation.js';
import type { AnyStep } from '../steps/steps.js';
import type { OutputOptions } from '../write/options.js';
import { WRITERS } from '../write/writers.js';
import type { Host, Job, Usage } from './job.js';

/** In a smaller file, the first rows are too much of the whole for anything to be saved. */
const MIN_INPUT_BYTES = 4 * 1024 * 1024;
/** A writer prints an opening bracket or a header before it asks for rows. This much of that is held back. */
const MAX_HELD_BYTES = 64 * 1024;
/** These print nothing until the input has ended. */
const LATE_ORIENTS: readonly Orient[] = ['dict', 'list', 'series', 'map'];

type Conversion = (sink: Sink, host: Host) => Promise<void>;

/** Whether speculating is safe, and likely to pay. */
export function canSpeculate(
  { source, optimise }: Job,
  steps: readonly AnyStep[],
  usage: Usage,
  { to = 'json', orient = 'dict' }: OutputOptions,
  host: Host,
): boolean {
  if (optimise === false || typeof source === 'function' || source.length > 1) return false;
  const decisive = steps.find(({ isBlocking, maxRows }) => isBlocking || Number.isFinite(maxRows));
  const readsEveryRow = decisive ? decisive.isBlocking : usage.maxRows === undefined;
  const printsLate =
    decisive?.isBlocking || (WRITERS[to].hasOrients && to !== 'jsonl' && LATE_ORIENTS.includes(orient));
  return readsEveryRow === true && (printsLate || host.retract !== undefined) && isLargeFile(source[0]);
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

export async function speculate(conversion: Conversion, sink: Sink, host: Host): Promise<void> {
  const speculation = new Speculation();
  const warn: Warn = (cause, message) => {
    speculation.require(!speculation.isOpen);
    host.warn(cause, message);
  };
  try {
    const guarded = host.retract ? sink : heldWhileOpen(speculation, sink);
    await conversion(guarded, { ...host, speculation, warn });
    speculation.require(!speculation.isOpen);
    return await guarded.write('');
  } catch (error) {
    // A wrong type or a missing column can make a sound job look faulty. Anything else is a real failure.
    const mayBeWrongTypes =
      error instanceof DataError ? !(error instanceof FileChanged) : error instanceof UsageError;
    if (!(error instanceof SpeculationFailed || (mayBeWrongTypes && speculation.isOpen))) throw error;
  }
  await host.retract?.();
  return conversion(sink, host);
}

function heldWhileOpen(speculation: Speculation, sink: Sink): Sink {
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
