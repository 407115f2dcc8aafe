import type { Warn } from '../errors/warnings.js';
import type { Frame } from '../frame/frame.js';
import { fieldList } from '../frame/type-names.js';
import type { Sink } from '../io/buffered-writer.js';
import { limit } from '../steps/limit.js';
import { Indenter } from '../write/indenter.js';
import { writeJson } from '../write/json.js';
import type { OutputOptions } from '../write/options.js';
import { Restyler, type Style } from '../write/restyle.js';
import { type Host, type Job, queriesOf, withFrame } from './run.js';
import { writeSpeculatively } from './speculate.js';
import { checkOutputOptions } from './validate.js';

const SHOWN_ROWS = 20;

/** Runs a job and writes its result. */
export async function writeJob(
  job: Job,
  output: OutputOptions & Style,
  sink: Sink,
  host: Host,
): Promise<void> {
  checkOutputOptions(output);
  const { to = 'json' } = output;
  if (to === 'json' || to === 'jsonl') {
    const queries = queriesOf(job);
    return writeSpeculatively(job, output, sink, host, (target, own) =>
      withFrame(
        job,
        own,
        output.orient === 'series',
        (frame) => writeStyledJson(frame, output, target, own.warn),
        queries,
      ),
    );
  }
  const isLimited = job.stages.some((steps) => steps.limit !== undefined);
  return withFrame(job, host, true, async (frame) => {
    if (to === 'table')
      return (await import('../write/table.js')).writeTable(
        frame,
        sink,
        isLimited ? Number.POSITIVE_INFINITY : SHOWN_ROWS,
      );
    if (to === 'arrow')
      return (await import('../write/columnar/arrow.js')).writeArrow(
        frame,
        sink,
        output.arrowFile === true,
        host.warn,
      );
    return (await import('../write/columnar/parquet.js')).writeParquet(frame, sink, host.warn);
  });
}

function writeStyledJson(frame: Frame, output: OutputOptions & Style, sink: Sink, warn: Warn): Promise<void> {
  const { indent = 0, palette, forTerminal } = output;
  let styled = palette || forTerminal ? new Restyler(sink, { palette, forTerminal }) : sink;
  if (indent > 0) styled = new Indenter(styled, indent);
  return writeJson(output.first ? limit(frame, 1) : frame, styled, output, warn);
}

/** The DDL of a job's result. An index with no name is no column. */
export function schemaOf(job: Job, host: Host): Promise<string> {
  return withFrame(job, host, true, async ({ fields, index }) =>
    fieldList(fields.filter((_, at) => index[at]?.name !== null)),
  );
}
