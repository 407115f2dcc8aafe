import type { Warn } from '../errors/warnings.js';
import type { Frame } from '../frame/frame.js';
import type { ReadContext } from '../read/context.js';
import type { InputOptions } from '../read/input-options.js';
import type { Input } from '../read/inputs.js';
import { openInputs } from '../read/open.js';
import type { Table } from '../read/table.js';
import { limitStep } from '../steps/limit.js';
import { type AnyStep, parseSteps, type StepOptions } from '../steps/steps.js';
import { execute } from './execute.js';
import { pushDownLimits, scanLimit } from './optimise.js';

/** What to read and what to do to it. */
export interface Job {
  /** The inputs, or something else that makes a table. */
  readonly source: readonly Input[] | ((context: ReadContext) => Promise<Table>);
  readonly options: InputOptions;
  /** The steps of each stage run in their fixed order, after those of the stage before. The command has one stage. */
  readonly stages: readonly StepOptions[];
  /** Tests set this to false, to compare a result with that of reading everything. */
  readonly optimise?: boolean;
}

/** What the command or the library provides to a job. */
export interface Host extends Pick<ReadContext, 'stdin' | 'onRead' | 'onExit' | 'speculation' | 'explain'> {
  readonly warn: Warn;
  /** Empties the output. It is there only if nobody can see the output before it is complete. */
  readonly retract?: () => Promise<void>;
}

/** What will be done with a job's frame. */
export interface Usage {
  /** The types inside lists and structs will be shown or kept. */
  readonly needsTypes: boolean;
  /** Only this many rows will be taken. Unlike a limit among the steps, it does not change how the input is typed. */
  readonly maxRows?: number;
}

/** A frame, and the files and connections behind it, which stay open until it is closed. */
export interface OpenFrame {
  readonly frame: Frame;
  close(): Promise<void>;
}

export function isSparkAddress(input: Input): input is string {
  return typeof input === 'string' && input.startsWith('sc://');
}

/** Parsing may read an `@FILE` that is a pipe, so a job that runs twice must keep the result. */
export function stepsOf({ stages }: Job): AnyStep[] {
  return stages.flatMap(parseSteps);
}

export async function openFrame(
  job: Job,
  host: Host,
  usage: Usage,
  given = stepsOf(job),
): Promise<OpenFrame> {
  const { source, optimise = true } = job;
  const all = usage.maxRows === undefined ? given : [...given, limitStep(usage.maxRows)];
  const steps = optimise ? pushDownLimits(all) : all;
  const releases: (() => void | Promise<void>)[] = [];
  const close = async (): Promise<void> => {
    for (const release of releases.splice(0).reverse()) await release();
  };
  const declared = given[0]?.declaredNames;
  const context: ReadContext = {
    ...job.options,
    ...host,
    declared,
    rowLimit: optimise ? scanLimit(given) : Number.POSITIVE_INFINITY,
    singlePass: declared !== undefined || job.options.infer === false,
    needsTypes: usage.needsTypes || steps.some(({ needsTypes }) => needsTypes),
    mayPrune: job.stages.some(({ where }) => where !== undefined),
    defer: (release) => void releases.push(release),
  };
  const settings = { warn: host.warn, decimal: job.options.decimal, needsTypes: usage.needsTypes, optimise };

  try {
    const address = typeof source === 'function' ? undefined : source.find(isSparkAddress);
    if (address !== undefined) {
      const { executeOnSpark } = await import('./spark/push-down.js');
      return { frame: await executeOnSpark(address, steps, context, settings), close };
    }
    const table = await (typeof source === 'function' ? source(context) : openInputs(source, context));
    return { frame: await execute(table, steps, settings), close };
  } catch (error) {
    await close();
    throw error;
  }
}

export async function withFrame<Result>(
  opening: Promise<OpenFrame>,
  use: (frame: Frame) => Promise<Result>,
): Promise<Result> {
  const { frame, close } = await opening;
  try {
    return await use(frame);
  } finally {
    await close();
  }
}
