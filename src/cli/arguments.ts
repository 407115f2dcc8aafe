import { Command, CommanderError, Option } from 'commander';
import { UsageError } from '../errors/errors.js';
import { visible } from '../errors/quote.js';
import { splitNames } from '../frame/names.js';
import { formatOfOutput } from '../options/conflicts.js';
import { checkValues } from '../options/option.js';
import { OUTPUT_OPTIONS } from '../options/table.js';
import type { InputOptions } from '../read/input-options.js';
import type { StepOptions } from '../steps/steps.js';
import type { OutputOptions } from '../write/options.js';
import { CLI_OPTIONS, type CliOptions, FLAGS, type Flag } from './flags.js';
import { unknownFlagMessage } from './unknown-flag.js';

/** The options that the flags gave, by the table that each is in. */
interface Given {
  readonly input: InputOptions;
  readonly steps: StepOptions;
  readonly output: OutputOptions;
  readonly cli: CliOptions;
}

export interface Invocation extends Given {
  readonly paths: readonly string[];
}

export function parseArguments(argv: readonly string[]): Invocation {
  const { paths, input, steps, output, cli } = parseFlags(argv);
  checkValues(cli, CLI_OPTIONS);
  checkValues(output, OUTPUT_OPTIONS);
  refuseBoth(
    cli.collectAsMap && output.orient && output.orient !== 'map',
    `--collect-as-map and --orient ${output.orient}`,
  );
  refuseBoth(cli.show && output.to && output.to !== 'table', `--show and --to ${output.to}`);
  refuseBoth(
    cli.printSchema && (cli.show || output.first || (output.to && output.to !== 'json')),
    '--print-schema and the flags that write rows',
  );
  if (steps.keySeparator !== undefined && !steps.flatten && !steps.nest && !output.nestKeys)
    throw new UsageError('--key-separator is for --flatten, --nest and --nest-keys');
  return {
    paths,
    cli,
    steps,
    input: { ...input, names: input.names?.flatMap((list) => splitNames(list, [])) },
    output: {
      ...output,
      to: output.to ?? (cli.show ? 'table' : cli.printSchema ? undefined : formatOfOutput(cli.output ?? '')),
      orient: cli.collectAsMap ? 'map' : output.orient,
      keySeparator: steps.keySeparator,
    },
  };
}

function parseFlags(argv: readonly string[]): Invocation {
  const given: Record<keyof Given, Record<string, unknown>> = { input: {}, steps: {}, output: {}, cli: {} };
  const command = new Command()
    .helpOption(false)
    .showSuggestionAfterError(false)
    .argument('[input...]')
    .exitOverride()
    .configureOutput({ writeErr: () => {} });
  for (const flag of FLAGS) {
    const option = new Option(
      `${flag.short ? `-${flag.short}, ` : ''}--${flag.name}${flag.value ? ` <${flag.value}>` : ''}`,
    );
    // To commander, `--no-index` would be the opposite of `--index`, but it is a flag of its own.
    option.negate = false;
    command.addOption(option).on(`option:${flag.name}`, (text: string) => {
      given[flag.table][flag.key] = flagValue(flag, text, given[flag.table][flag.key]);
    });
  }
  try {
    return { ...given, paths: command.parse(argv, { from: 'user' }).args };
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    const unknown = /^error: unknown option '(.*)'$/s.exec(error.message)?.[1];
    throw new UsageError(
      unknown
        ? unknownFlagMessage(unknown)
        : `${visible(error.message.replace(/^error: /, ''))}; see todict --help`,
    );
  }
}

function flagValue(flag: Flag, text: string, earlier: unknown): unknown {
  if (!flag.value) return !flag.isNegated;
  if (flag.repeats) return [...((earlier ?? []) as string[]), text];
  if (flag.maxCount !== undefined) return /^\d+$/.test(text) ? Number(text) : Number.NaN;
  const spelled = flag.choices ? text.toLowerCase() : text;
  return flag.parse?.(spelled) ?? spelled;
}

function refuseBoth(areBothGiven: unknown, flags: string): void {
  if (areBothGiven) throw new UsageError(`${flags} contradict each other`);
}
