import { MAX_DEPTH } from '../errors/limits.js';
import { oncePerCause } from '../errors/warnings.js';
import type { Owned } from '../frame/column.js';
import type { Batch, Frame } from '../frame/frame.js';
import { orientNamed } from '../frame/orients.js';
import { copyBatch } from '../frame/take.js';
import { BufferedWriter, streamDrain } from '../io/buffered-writer.js';
import { parseJson } from '../json/parse.js';
import type { Steps } from '../plan/query.js';
import { type Host, type Job, withFrame } from '../plan/run.js';
import { checkOutputOptions } from '../plan/validate.js';
import { schemaOf, writeJob } from '../plan/write-job.js';
import { tableOf } from '../read/table.js';
import { writeJson } from '../write/json.js';
import type { DataFrame, ToDictOptions, WriteOptions } from './api.js';
import { mappingMaker } from './into.js';
import { checkOptions, checkTexts, type OptionKinds } from './misuse.js';
import { jsonOf } from './records.js';
import { revive } from './results.js';

/** The order in which the steps of one stage run. A step that is called out of this order begins another stage. */
const ORDER: readonly (keyof Steps)[] = [
  'resetIndex',
  'replace',
  'where',
  'countBy',
  'select',
  'drop',
  'index',
  'limit',
];
/** Each level of an index adds an array of entries and an entry around the cells. */
const DEEPEST_RESULT = 2 * MAX_DEPTH;

const TO_DICT_OPTIONS: OptionKinds<ToDictOptions> = {
  into: 'unchecked',
  duplicates: 'string',
  index: 'boolean',
  omitNulls: 'boolean',
};
const WRITE_OPTIONS: OptionKinds<WriteOptions> = {
  ...TO_DICT_OPTIONS,
  into: 'string',
  to: 'string',
  orient: 'string',
  first: 'boolean',
  indent: 'number',
};

export function dataFrame(initial: Job, onWarning: (message: string) => void): DataFrame {
  let job = initial;
  const host = (): Host => ({ warn: oncePerCause(onWarning) });

  const followedBy = (step: keyof Steps, value: Steps[keyof Steps]): DataFrame => {
    if (Array.isArray(value)) checkTexts(step === 'index' ? 'setIndex' : step, value);
    const last = job.stages[job.stages.length - 1];
    const isTaken = (other: keyof Steps): boolean =>
      last[other] !== undefined && !(other === 'where' && step === 'where');
    // A stage spares its index from its replacements and takes it from unselected columns; a later call must not.
    const isLate = ORDER.slice(step === 'index' ? 0 : ORDER.indexOf(step)).some(isTaken);
    const stages = isLate ? [...job.stages, {}] : job.stages;
    const own: Steps = stages[stages.length - 1];
    const merged = step === 'where' ? [...(own.where ?? []), ...(value as string[])] : value;
    return dataFrame({ ...job, stages: stages.with(-1, { ...own, [step]: merged }) }, onWarning);
  };

  const toDict = async (name = 'dict', { into = Object, ...options }: ToDictOptions = {}): Promise<never> => {
    checkTexts('toDict, for its orient,', [name]);
    checkOptions<ToDictOptions>('toDict', options, TO_DICT_OPTIONS);
    const make = mappingMaker(into);
    const orient = orientNamed(name);
    const output = { ...options, orient, into: make() instanceof Map ? 'entries' : 'object' } as const;
    checkOutputOptions(output);
    const { warn } = host();
    return withFrame(job, { warn }, orient === 'series', async (frame) => {
      const chunks: Buffer[] = [];
      await writeJson(frame, { write: async (data) => void chunks.push(Buffer.from(data)) }, output, warn);
      const json = parseJson(Buffer.concat(chunks), { maxDepth: DEEPEST_RESULT });
      const levels =
        orient === 'map' && frame.fields.length - frame.index.length === 2 ? 1 : frame.index.length;
      return revive(json, orient, levels, options.duplicates === 'group', make) as never;
    });
  };

  const self: DataFrame = {
    replace: (...rules) =>
      followedBy(
        'replace',
        rules.map((rule) =>
          typeof rule === 'string' ? rule : jsonOf(rule instanceof Map ? [...rule] : rule),
        ),
      ),
    where: (condition) => followedBy('where', [condition]),
    countBy: (...columns) => followedBy('countBy', columns),
    select: (...items) => followedBy('select', items),
    drop: (...columns) => followedBy('drop', columns),
    setIndex: (...columns) => followedBy('index', columns),
    resetIndex: () => followedBy('resetIndex', true),
    limit: (count) => followedBy('limit', count),
    cache(): DataFrame {
      job = cached(job);
      return self;
    },
    schema: () => schemaOf(job, host()),
    toDict,
    collectAsMap: (options) => toDict('map', { into: Map, ...options }),
    async write(stream, options = {}): Promise<void> {
      checkOptions('write', options, WRITE_OPTIONS);
      const writer = new BufferedWriter(streamDrain(stream));
      try {
        await writeJob(
          job,
          { ...options, orient: options.orient && orientNamed(options.orient) },
          writer,
          host(),
        );
        await writer.flush();
      } finally {
        await writer.abandon();
      }
    },
  };
  return self;
}

function cached(job: Job): Job {
  let loading: Promise<Frame> | undefined;
  const load = (host: Host): Promise<Frame> =>
    withFrame(job, host, true, async (frame) => {
      const kept: Owned<Batch>[] = [];
      for await (const batch of frame.batches()) kept.push(copyBatch(batch));
      return {
        ...frame,
        repeatable: true,
        async *batches(): AsyncIterable<Batch> {
          yield* kept;
        },
      };
    });
  return {
    options: {},
    stages: [{}],
    async source({ warn }) {
      loading ??= load({ warn });
      // A failure is not kept, so that the next conversion tries again.
      loading.catch(() => (loading = undefined));
      return tableOf(await loading);
    },
  };
}
