import { availableParallelism } from 'node:os';
import type { OutputOptions } from '../../write/options.js';
import type { Job } from '../run.js';
import { FirstThread } from './first.js';

/** A crew for the job, if it is one that a second thread could run too. That thread is not started yet. */
export function crewFor(
  job: Job,
  { to = 'json', orient, first, duplicates, ...rest }: OutputOptions,
): FirstThread | undefined {
  const { source, stages } = job;
  const [steps] = stages;
  // A file of rules may be a pipe, which cannot be read twice.
  const readsRules = steps.replace?.some((rule) => /(?:^|:)@/.test(rule));
  const isPlain =
    Array.isArray(source) &&
    source.length === 1 &&
    stages.length === 1 &&
    steps.limit === undefined &&
    !steps.schema;
  if (!isPlain || readsRules || availableParallelism() < 2) return undefined;

  const shape = to === 'jsonl' ? 'records' : (orient ?? 'dict');
  const numbersRows = shape !== 'records' && shape !== 'values' && shape !== 'list';
  const isRowByRow =
    (to === 'json' || to === 'jsonl') &&
    !first &&
    !steps.countBy &&
    !steps.resetIndex &&
    shape !== 'map' &&
    shape !== 'series';
  const sharesRows = isRowByRow && !(numbersRows && (steps.where || steps.index || duplicates));
  const { into, index, omitNulls } = rest;
  return new FirstThread({ job, output: { to, orient, into, index, omitNulls }, sharesRows });
}
