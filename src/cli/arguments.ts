import { Command, CommanderError, Option } from 'commander';
import { UsageError } from '../errors/errors.js';
import { quote, visible } from '../errors/quote.js';
import { splitNames } from '../frame/names.js';
import { orientNamed } from '../frame/orients.js';
import type { Steps } from '../plan/query.js';
import type { Job } from '../plan/run.js';
import { formatOfExtension } from '../read/format.js';
import type { InputOptions } from '../read/input-options.js';
import type { OutputFormat, OutputOptions } from '../write/options.js';
import { FLAGS, type Flag, type SHELLS } from './flags.js';

/** What the flags that are the command's own, and not the pipeline's, ask for. */
export interface CliOptions {
  readonly output?: string;
  readonly color?: 'auto' | 'always' | 'never';
  readonly printSchema?: boolean;
  readonly strict?: boolean;
  readonly quiet?: boolean;
  readonly completion?: (typeof SHELLS)[number];
  readonly version?: boolean;
  readonly help?: boolean;
}

export interface Invocation {
  readonly inputs: readonly string[];
  readonly job: Omit<Job, 'source'>;
  readonly output: OutputOptions;
  readonly cli: CliOptions;
}

type Given = CliOptions &
  InputOptions &
  Steps &
  Omit<OutputOptions, 'index'> & {
    readonly noIndex?: boolean;
    readonly noInfer?: boolean;
    readonly noHeader?: boolean;
    readonly show?: boolean;
    readonly collectAsMap?: boolean;
  };

const NOT_WRITTEN =
  /\.(csv|tsv|tab|xlsx?|ods|xml|html?|ya?ml|toml|orc|avro|sqlite|db|pkl|gz|zip|bz2|xz|zst)$/i;

/** What other tools call things, which no likeness of spelling would suggest. */
const KNOWN_ELSEWHERE: readonly [names: string, advice: string][] = [
  ['sep separator delim', 'use --delimiter'],
  ['head n nrows rows', 'use --limit'],
  ['format', 'use --to for the output, or --from for the input'],
  ['pretty', 'use --indent 2'],
  ['filter query', 'use --where'],
  ['columns cols usecols fields', 'use --select'],
  ['rename', 'use --select "old AS new"'],
  ['group-by groupby', '--count-by counts groups, and --duplicates group gathers them'],
  ['sort sort-by order-by', 'todict keeps the order of the input'],
];

function parsed(argv: readonly string[], flags: readonly Flag[]): Command {
  const command = new Command()
    .helpOption(false)
    .argument('[input...]')
    .exitOverride()
    .configureOutput({ writeErr: () => {} });
  for (const flag of flags) command.addOption(optionFor(flag));
  try {
    return command.parse(argv, { from: 'user' });
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    // A suggestion needs them all.
    if (flags !== FLAGS) return parsed(argv, FLAGS);
    const unknown = /^error: unknown option '--?([\w-]+)/.exec(error.message)?.[1] ?? '';
    const meant = KNOWN_ELSEWHERE.find(([names]) => names.split(' ').includes(unknown))?.[1];
    if (meant) throw new UsageError(`there is no --${unknown}; ${meant}`);
    throw new UsageError(
      `${visible(error.message.replace(/^error: /, '').replace('\n', ' '))}; see todict --help`,
    );
  }
}

export function parseArguments(argv: readonly string[]): Invocation {
  // Declaring every flag would be a twentieth of a short run, so at first only those that may be there are.
  const words = argv.join(' ');
  const command = parsed(
    argv,
    FLAGS.filter(({ name, short }) => short !== undefined || words.includes(`--${name}`)),
  );
  const given = command.opts<Given>();
  refuseBoth(
    given.collectAsMap && given.orient && given.orient !== 'map',
    `--collect-as-map and --orient ${given.orient}`,
  );
  refuseBoth(given.show && given.to && given.to !== 'table', `--show and --to ${given.to}`);
  refuseBoth(
    given.printSchema && (given.show || given.first || (given.to && given.to !== 'json')),
    '--print-schema and the flags that write rows',
  );

  const options = {
    ...given,
    infer: !given.noInfer,
    header: !given.noHeader,
    names: given.names?.flatMap((list) => splitNames(list, [])),
  };
  const to =
    given.to ?? (given.show ? 'table' : given.printSchema ? undefined : formatOfOutput(given.output));
  const output = {
    ...given,
    to,
    orient: given.collectAsMap ? 'map' : given.orient,
    index: !given.noIndex,
    arrowFile: !/^-$|\.arrows$/i.test(given.output ?? '-'),
  };
  return { inputs: command.args, job: { options, stages: [given] }, output, cli: given };
}

function refuseBoth(areBothGiven: unknown, flags: string): void {
  if (areBothGiven) throw new UsageError(`${flags} contradict each other`);
}

function optionFor(flag: Flag): Option {
  const option = new Option(
    `${flag.short ? `-${flag.short}, ` : ''}--${flag.name}${flag.value ? ` <${flag.value}>` : ''}`,
  );
  // `--no-index` is a flag of its own, and not the opposite of `--index`.
  option.negate = false;
  if (!flag.value) return option;
  return option.argParser((text: string, before: unknown) =>
    flag.repeats ? [...((before ?? []) as string[]), text] : flagValue(flag, text),
  );
}

function flagValue({ name, value, choices }: Flag, text: string): string | number {
  if (value === 'SHAPE') return orientNamed(text);
  if (value === 'N') return /^\d+$/.test(text) ? Number(text) : Number.NaN;
  if (name === 'delimiter') return text === 'tab' ? '\t' : text.replaceAll('\\t', '\t');
  if (!choices) return text;
  const choice = text.toLowerCase().replace(/^ndjson$/, 'jsonl');
  if (choices.includes(choice)) return choice;
  throw new UsageError(`--${name} takes ${choices.map(quote).join(', ')}, not ${quote(text)}`);
}

function formatOfOutput(path: string | undefined): OutputFormat | undefined {
  if (path === undefined) return undefined;
  const extension = NOT_WRITTEN.exec(path)?.[0];
  if (extension)
    throw new UsageError(
      `--output: todict does not write ${extension} files; to use that name anyway, say what to write with --to`,
    );
  return formatOfExtension(path) as OutputFormat | undefined;
}
