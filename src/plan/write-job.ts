import { fieldList } from '../frame/type-names.js';
import type { Sink } from '../io/buffered-writer.js';
import type { WriterOptions } from '../write/options.js';
import { WRITERS } from '../write/writers.js';
import { type Host, type Job, openFrame, stepsOf, withFrame } from './job.js';
import { canSpeculate, speculate } from './speculate.js';

/** Spark's `show()` prints this many rows. */
const SHOWN_ROWS = 20;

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
  return canSpeculate(job, steps, usage, options, host) ? speculate(write, sink, host) : write(sink, host);
}

/** The DDL of a job's result. A level of the index is left out if it has no name, or is in the data too. */
export function schemaOf(job: Job, host: Host): Promise<string> {
  return withFrame(openFrame(job, host, { needsTypes: true }), async ({ fields, index }) =>
    fieldList(fields.filter((_, at) => index[at]?.name !== null && !index[at]?.kept)),
  );
}
