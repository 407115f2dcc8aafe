// Most files have the types of their first rows, and then a pass for the types alone is wasted. So where nobody
// sees the output before the end, a large file is converted on that guess while every value is checked. At the first
// surprise, be it a type, a warning or an error, the output is dropped and the two passes run. They alone speak.

import { statSync } from 'node:fs';
import type { Warn } from '../errors/warnings.js';
import type { Orient } from '../frame/orients.js';
import { lend, type Sink } from '../io/buffered-writer.js';
import { FileChanged } from '../read/source/file.js';
import { Speculation } from '../read/speculation.js';
import type { OutputOptions } from '../write/options.js';
import type { Host, Job } from './run.js';

/** Below this, the first rows are too much of the file for a guess to save anything. */
const MIN_INPUT_BYTES = 4 * 1024 * 1024;
/** These print nothing until the input has ended. */
const LATE_ORIENTS: readonly Orient[] = ['dict', 'list', 'series'];

type Conversion = (sink: Sink, host: Host) => Promise<void>;

/** Runs a conversion to JSON, on a guess first if that is safe and likely to pay. */
export async function writeSpeculatively(
  job: Job,
  output: OutputOptions,
  sink: Sink,
  host: Host,
  conversion: Conversion,
): Promise<void> {
  const { source, stages } = job;
  const path =
    typeof source !== 'function' && source.length === 1 && source[0] !== '-' ? source[0] : undefined;
  const readsAll = !output.first && stages.every(({ limit }) => limit === undefined);
  const printsLate = output.to !== 'jsonl' && LATE_ORIENTS.includes(output.orient ?? 'dict');
  if (path === undefined || !readsAll || !(host.retract || printsLate) || !isLargeFile(path))
    return conversion(sink, host);

  const speculation = new Speculation();
  try {
    return await attempt(speculation, sink, host, conversion);
  } catch (error) {
    if (!speculation.isOpen || error instanceof FileChanged) throw error;
  }
  await host.retract?.();
  return conversion(sink, host);
}

function isLargeFile(path: string): boolean {
  try {
    const stats = statSync(path);
    return stats.isFile() && stats.size >= MIN_INPUT_BYTES;
  } catch {
    // The reader says what is wrong with it.
    return false;
  }
}

async function attempt(
  speculation: Speculation,
  sink: Sink,
  host: Host,
  conversion: Conversion,
): Promise<void> {
  const requireSettled = (): void => speculation.require(!speculation.isOpen);
  // Output that cannot be taken back must not leave before the speculation is proved.
  const checked = (): Sink => {
    if (!host.retract) requireSettled();
    return sink;
  };
  const guarded: Sink = {
    write: (data) => checked().write(data),
    writeBorrowed: (bytes) => lend(bytes, checked()),
  };
  const warn: Warn = (cause, message) => {
    requireSettled();
    host.warn(cause, message);
  };
  await conversion(guarded, { ...host, speculation, warn });
  requireSettled();
}
