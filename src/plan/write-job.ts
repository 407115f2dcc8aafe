import type { Warn } from '../errors/warnings.js';
import type { Frame } from '../frame/frame.js';
import type { Orient } from '../frame/orients.js';
import { fieldList } from '../frame/type-names.js';
import type { Sink } from '../io/buffered-writer.js';
import type { WriterOptions } from '../write/options.js';
import { WRITERS } from '../write/writers.js';
import { type Host, type Job, openFrame, stepsOf, type Usage, withFrame } from './job.js';
import { canSpeculate, heldWhileOpen, speculate } from './speculate.js';

/** Spark's `show()` prints this many rows. */
const SHOWN_ROWS = 20;
/** These print nothing until the input has ended. */
const LATE_ORIENTS: readonly Orient[] = ['dict', 'list', 'series', 'map'];

/** Runs a job and writes its result. */
export async function writeJob(job: Job, given: WriterOptions, sink: Sink, host: Host): Promise<void> {
  const { to = 'json', first } = given;
  const writer = WRITERS[to];
  const steps = stepsOf(job);
  const isCut = to === 'table' && job.stages.every(({ limit }) => limit === undefined);
  const options = { ...given, maxRows: isCut ? SHOWN_ROWS : Number.POSITIVE_INFINITY };
  // The grid takes one row more than it shows, to learn whether there are any.
  const usage = {
    needsTypes: writer.needsTypes(options),
    maxRows: first ? 1 : isCut ? SHOWN_ROWS + 1 : undefined,
  };
  const write = (target: Sink, own: Host): Promise<void> =>
    withFrame(openFrame(job, own, usage, steps), (frame) => writer.write(frame, target, options, own.warn));
  const printsLate = writer.hasOrients && to !== 'jsonl' && LATE_ORIENTS.includes(given.orient ?? 'dict');
  if (!canSpeculate(job, steps, usage, printsLate || host.retract !== undefined)) return write(sink, host);
  return speculate(host, async (own) => {
    const target = own.speculation && !host.retract ? heldWhileOpen(own.speculation, sink) : sink;
    await write(target, own);
    // An empty write lets out whatever is still held back.
    await target.write('');
  });
}

/** Runs a job for a result that is made in memory. Nobody sees that before the end, so `collect` may be run twice. */
export async function collectJob<Result>(
  job: Job,
  usage: Usage,
  host: Host,
  collect: (frame: Frame, warn: Warn) => Promise<Result>,
): Promise<Result> {
  const steps = stepsOf(job);
  const run = (own: Host): Promise<Result> =>
    withFrame(openFrame(job, own, usage, steps), (frame) => collect(frame, own.warn));
  return canSpeculate(job, steps, usage, true) ? speculate(host, (own) => run(own)) : run(host);
}

/** The DDL of a job's result. A level of the index is left out if it has no name, or is in the data too. */
export function schemaOf(job: Job, host: Host): Promise<string> {
  return withFrame(openFrame(job, host, { needsTypes: true }), async ({ fields, index }) =>
    fieldList(fields.filter((_, at) => index[at]?.name !== null && !index[at]?.kept)),
  );
}
