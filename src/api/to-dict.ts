import type { Orient } from '../frame/orients.js';
import { checkOutput } from '../options/conflicts.js';
import type { Host, Job } from '../plan/job.js';
import { collectJob } from '../plan/write-job.js';
import type { WriterOptions } from '../write/options.js';
import { isKeyedByIndex } from '../write/orients/map.js';
import { WRITERS } from '../write/writers.js';
import type { ToDictOptions } from './api.js';
import { mappingMaker } from './into.js';
import { plainValue, withMappings } from './results.js';
import { allRows } from './rows.js';

/** Plain records are built from the columns. Any other shape is written as JSON and read back. */
export async function toDict(
  job: Job,
  orient: Orient,
  { into = Object, ...given }: ToDictOptions,
  host: Host,
): Promise<unknown> {
  const make = mappingMaker(into);
  // Entries keep the types of keys. Nested keys are pieces of text, and entries would hide where their values begin.
  const hasTypedKeys = make() instanceof Map && !given.nestKeys;
  const options: WriterOptions = {
    ...given,
    orient,
    into: hasTypedKeys ? 'entries' : 'object',
    keysByValue: hasTypedKeys,
  };
  checkOutput(options);
  if (into === Object && orient === 'records' && !given.omitNulls)
    return collectJob(job, { needsTypes: false }, host, allRows);

  const writer = WRITERS.json;
  return collectJob(job, { needsTypes: writer.needsTypes(options) }, host, async (frame, warn) => {
    const chunks: Buffer[] = [];
    await writer.write(frame, { write: async (data) => void chunks.push(Buffer.from(data)) }, options, warn);
    const json = Buffer.concat(chunks.splice(0));
    if (into === Object) return plainValue(json);
    const hasKeyColumn = orient === 'map' && !isKeyedByIndex(frame);
    const levels = given.nestKeys ? 'any' : hasKeyColumn ? 1 : frame.index.length;
    return withMappings(json, orient, levels, given.duplicates === 'group', make);
  });
}
