import { EventEmitter } from 'node:events';
import { UsageError } from '../errors/errors.js';
import { BufferedWriter, type Drain, streamDrain } from '../io/buffered-writer.js';
import { openOutputFile } from '../io/output-file.js';
import { checkOutput, formatOfOutput, isArrowFileName } from '../options/conflicts.js';
import type { Host, Job } from '../plan/job.js';
import { writeJob } from '../plan/write-job.js';
import type { OutputOptions, WriterOptions } from '../write/options.js';
import type { WriteTarget } from './api.js';
import { pathOf } from './sources.js';

export async function writeTo(
  target: WriteTarget,
  job: Job,
  options: OutputOptions,
  host: Host,
): Promise<void> {
  if (typeof target === 'string' || target instanceof URL)
    return writeFile(pathOf('write', target), job, options, host);
  checkOutput(options);
  if (target instanceof WritableStream) {
    if (target.locked) throw new UsageError('write: the stream is being written elsewhere');
    const writer = target.getWriter();
    // The stream may keep a chunk, so it gets a copy.
    return drainTo((bytes) => writer.write(Buffer.from(bytes)), job, options, host).finally(() =>
      writer.releaseLock(),
    );
  }
  if (typeof target?.write !== 'function')
    throw new UsageError('write takes a path, a file URL or a writable stream');
  if (!(target instanceof EventEmitter)) return drainTo(streamDrain(target), job, options, host);
  // An 'error' event that nobody listens to ends the process. The result reports the error instead. The event comes
  // after the write that failed, so the listener stays if there is a failure.
  let streamError: unknown;
  const keep = (error: unknown): void => {
    streamError = error;
  };
  target.once('error', keep);
  const drain = streamDrain(target);
  await drainTo((bytes) => (streamError ? Promise.reject(streamError) : drain(bytes)), job, options, host);
  target.off('error', keep);
}

async function writeFile(path: string, job: Job, given: OutputOptions, host: Host): Promise<void> {
  if (path === '') throw new UsageError('write: the path is empty');
  const options = { ...given, to: given.to ?? formatOfOutput(path), arrowFile: isArrowFileName(path) };
  checkOutput(options);
  const file = openOutputFile(path);
  try {
    await drainTo(file.drain, job, options, host, file.empty);
    file.commit();
  } finally {
    file.discard();
  }
}

async function drainTo(
  drain: Drain,
  job: Job,
  options: WriterOptions,
  host: Host,
  empty?: () => void,
): Promise<void> {
  const writer = new BufferedWriter(drain);
  try {
    await writeJob(job, options, writer, { ...host, retract: empty && (() => writer.abandon().then(empty)) });
    await writer.flush();
  } finally {
    await writer.abandon();
  }
}
