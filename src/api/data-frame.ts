import { UsageError } from '../errors/errors.js';
import { oncePerCause } from '../errors/warnings.js';
import { orientNamed } from '../frame/orients.js';
import { backticked } from '../frame/type-names.js';
import { checkJob } from '../options/conflicts.js';
import { OUTPUT_OPTIONS, STEP_OPTIONS } from '../options/table.js';
import { type Host, type Job, openFrame } from '../plan/job.js';
import { collectJob, schemaOf } from '../plan/write-job.js';
import type { StepOptions } from '../steps/steps.js';
import type { DataFrame, SeparatorOptions, ToDictOptions } from './api.js';
import { checkOptionTypes, checkStrings, typesOf } from './arguments.js';
import { cached } from './cache.js';
import { jsonOf } from './records.js';
import { allRows, rowBatches } from './rows.js';
import { toDict } from './to-dict.js';
import { writeTo } from './write-to.js';

/** These are options of `read` or of another step, or go by another name. Every other step option is a method. */
type NotAMethod = 'schema' | 'types' | 'dateOrder' | 'index' | 'keepIndex' | 'keySeparator';

const ORDER = Object.keys(STEP_OPTIONS);
const WRITE_OPTIONS = typesOf(OUTPUT_OPTIONS);
const TO_DICT_OPTIONS = {
  into: 'anything',
  ...typesOf(OUTPUT_OPTIONS, ['duplicates', 'index', 'omitNulls', 'nestKeys', 'keySeparator']),
} as const;

/** The types of rows are the caller's claim, so inside the library every frame is this one. */
type AnyFrame = DataFrame<never> & Record<Exclude<keyof StepOptions, NotAMethod>, unknown>;

export function dataFrame(initial: Job, onWarning: (message: string) => void): AnyFrame {
  let job = initial;
  const followedBy = (step: StepOptions): AnyFrame =>
    dataFrame({ ...job, stages: withStep(job.stages, step) }, onWarning);

  /** Checks the job, and gives it a host. What `onWarning` throws is kept, since a reader may wrap an error. */
  const begin = (): { host: Host; fail(error: unknown): never } => {
    checkJob(job);
    const thrown: unknown[] = [];
    const warn = oncePerCause((message) => {
      try {
        onWarning(message);
      } catch (error) {
        thrown.push(error);
        throw error;
      }
    });
    return {
      host: { warn },
      fail(error) {
        throw thrown.length > 0 ? thrown[0] : error;
      },
    };
  };
  const run = async <Result>(work: (host: Host) => Promise<Result>): Promise<Result> => {
    const { host, fail } = begin();
    return work(host).catch(fail);
  };
  const shape = (
    caller: string,
    orient: unknown,
    options: ToDictOptions,
    fallback: ToDictOptions['into'],
  ): Promise<never> =>
    run(async (host) => {
      const [name] = checkStrings(`${caller}, for its orient,`, [orient]);
      checkOptionTypes(caller, options, TO_DICT_OPTIONS);
      const { into = fallback } = options;
      return (await toDict(job, orientNamed(name), { ...options, into }, host)) as never;
    });

  const self: AnyFrame = {
    explode: (...arrays) => followedBy({ explode: checkStrings('explode', arrays) }),
    replace: (...rules) => followedBy({ replace: checkStrings('replace', rules.map(ruleText)) }),
    where: (condition) => followedBy({ where: checkStrings('where', [condition]) }),
    countBy: (...keys) => followedBy({ countBy: checkStrings('countBy', keys) }),
    groupBy(...keys) {
      const groupBy = checkStrings('groupBy', keys);
      const grouped = followedBy({ groupBy });
      const before = job;
      grouped.agg = (...aggregates) =>
        dataFrame(
          { ...before, stages: [...before.stages, { groupBy, agg: checkStrings('agg', aggregates) }] },
          onWarning,
        );
      return grouped;
    },
    agg: (...aggregates) => followedBy({ agg: checkStrings('agg', aggregates) }),
    select: (...items) => followedBy({ select: checkStrings('select', items) }),
    drop: (...columns) => followedBy({ drop: checkStrings('drop', columns) }),
    rename(...renames) {
      const texts = renames.flatMap(renameTexts);
      const areEmptyMappings = renames.length > 0 && texts.length === 0;
      return followedBy({ rename: areEmptyMappings ? [] : checkStrings('rename', texts) });
    },
    setIndex: (...columns) => followedBy({ index: checkStrings('setIndex', columns) }),
    keepIndex() {
      const last = job.stages.at(-1);
      if (!last?.index) return followedBy({ keepIndex: true });
      return dataFrame({ ...job, stages: job.stages.with(-1, { ...last, keepIndex: true }) }, onWarning);
    },
    resetIndex: () => followedBy({ resetIndex: true }),
    sort: (...keys) => followedBy({ sort: checkStrings('sort', keys) }),
    distinct: (...keys) => (keys.length > 0 ? self.distinctOn(...keys) : followedBy({ distinct: true })),
    distinctOn: (...keys) => followedBy({ distinctOn: checkStrings('distinctOn', keys) }),
    offset: (count) => followedBy({ offset: count ?? Number.NaN }),
    limit: (count) => followedBy({ limit: count }),
    flatten: (options = {}) => followedBy({ flatten: true, ...separator('flatten', options) }),
    nest: (options = {}) => followedBy({ nest: true, ...separator('nest', options) }),
    cache() {
      job = cached(job);
      return self;
    },

    schema: () => run((host) => schemaOf(job, host)),
    toDict: (orient, options = {}) =>
      shape('toDict', orient === undefined ? 'dict' : orient, options, Object),
    collectAsMap: (options = {}) => shape('collectAsMap', 'map', options, Map),
    async *rows() {
      const { host, fail } = begin();
      try {
        const { frame, close } = await openFrame(job, host, { needsTypes: false });
        try {
          for await (const rows of rowBatches(frame, host.warn)) for (const row of rows) yield row as never;
        } finally {
          await close();
        }
      } catch (error) {
        fail(error);
      }
    },
    first: () =>
      run(
        async (host) =>
          ((await collectJob(job, { needsTypes: false, maxRows: 1 }, host, allRows))[0] ?? null) as never,
      ),
    count: () =>
      run(async (host) => {
        const counting = { ...job, stages: [...job.stages, { agg: ['count(*) AS n'] }] };
        return (await collectJob(counting, { needsTypes: false }, host, allRows))[0].n as number;
      }),
    write: (target, options = {}) =>
      run(async (host) => {
        checkOptionTypes('write', options, WRITE_OPTIONS);
        const orient = options.orient === undefined ? undefined : orientNamed(options.orient);
        return writeTo(target, job, { ...options, orient }, host);
      }),
  };
  return self;
}

/**
 * Adds a call to the stages. Some calls join the stage before them if its steps run earlier anyway, so that they
 * work together as their flags do. A rule of `replace` can then name a column by its alias in `select`.
 */
function withStep(stages: readonly StepOptions[], step: StepOptions): StepOptions[] {
  const last = stages.at(-1);
  const [name] = Object.keys(step);
  const joins =
    ['where', 'countBy', 'select', 'drop', 'rename'].includes(name) &&
    last &&
    Object.keys(last).every((other) => ORDER.indexOf(other) < ORDER.indexOf(name));
  return joins ? stages.with(-1, { ...last, ...step }) : [...stages, step];
}

function ruleText(rule: unknown): unknown {
  if (rule instanceof RegExp) throw new UsageError("replace takes a pattern as text, such as '/old/=new'");
  return typeof rule === 'object' && rule !== null ? jsonOf(rule instanceof Map ? [...rule] : rule) : rule;
}

function renameTexts(renames: unknown): unknown[] {
  if (typeof renames !== 'object' || renames === null || Array.isArray(renames)) return [renames];
  return (renames instanceof Map ? [...renames] : Object.entries(renames)).map((pair) =>
    checkStrings('rename', pair).map(backticked).join('='),
  );
}

function separator(caller: string, options: SeparatorOptions): SeparatorOptions {
  checkOptionTypes(caller, options, typesOf(STEP_OPTIONS, ['keySeparator']));
  return options;
}
