import { UsageError } from '../errors/errors.js';
import type { Warn } from '../errors/warnings.js';
import type { Frame } from '../frame/frame.js';
import type { ReadContext } from '../read/context.js';
import type { InputOptions } from '../read/input-options.js';
import { openInputs } from '../read/open.js';
import { type Table, tableOf } from '../read/table.js';
import { execute } from './execute.js';
import { planQuery } from './plan.js';
import { parseSteps, type Query, type Steps } from './query.js';
import { checkCount, checkInputOptions } from './validate.js';

/** What to read and what to do to it. */
export interface Job {
  /** Paths and addresses, or something else that makes a table. */
  readonly source: readonly string[] | ((options: ReadContext) => Promise<Table>);
  readonly options: InputOptions;
  /** Each runs on the result of the one before. The command has just one. */
  readonly stages: readonly Steps[];
}

/** What the command or the library lends a job. */
export interface Host extends Pick<ReadContext, 'stdin' | 'onRead' | 'onExit' | 'speculation'> {
  readonly warn: Warn;
  /** Empties the output. Only there if nobody can see the output before it is complete. */
  readonly retract?: () => Promise<void>;
}

function isSparkAddress(input: string): boolean {
  return input.startsWith('sc://');
}

/** Parses the job's steps. They may name a pipe to read, so a job that runs twice must do this once. */
export function queriesOf({ stages }: Job): Query[] {
  for (const { limit } of stages) checkCount('--limit', limit);
  return stages.map(parseSteps);
}

/** Runs the job and lends its frame to `use`. `needsTypes` says that `use` shows or keeps the columns' types. */
export async function withFrame<Result>(
  job: Job,
  host: Host,
  needsTypes: boolean,
  use: (frame: Frame) => Promise<Result>,
  queries?: readonly Query[],
): Promise<Result> {
  const { source } = job;
  const { warn } = host;
  const [first, ...later] = queries ?? queriesOf(job);
  const isRemote = typeof source !== 'function' && source.some(isSparkAddress);
  checkInputOptions(job.options, isRemote);
  if (isRemote && source.length > 1) throw new UsageError('an sc:// address must be the only input');

  const releases: (() => void | Promise<void>)[] = [];
  const typesMatter = needsTypes || later.length > 0;
  const keepsEveryRow = first.where.length === 0 && !first.countBy;
  const options: ReadContext = {
    ...job.options,
    ...host,
    declared: first.schema?.map(({ name }) => name),
    rowLimit: (keepsEveryRow ? first.limit : undefined) ?? Number.POSITIVE_INFINITY,
    singlePass: first.schema !== undefined || job.options.infer === false,
    needsTypes: typesMatter,
    defer: (next) => void releases.push(next),
  };

  try {
    let frame: Frame;
    if (isRemote) frame = await (await import('./remote.js')).executeRemotely(source[0], first, options);
    else {
      const filter =
        first.where.length > 0 ? (await import('./pruning.js')).partitionFilter(first) : undefined;
      const table = await (typeof source === 'function'
        ? source(options)
        : openInputs(source, options, filter));
      frame = await execute(table, planQuery(first, table, warn), typesMatter, warn);
    }
    for (const query of later)
      frame = await execute(tableOf(frame), planQuery(query, tableOf(frame), warn), true, warn);
    return await use(frame);
  } finally {
    for (const release of releases.reverse()) await release();
  }
}
