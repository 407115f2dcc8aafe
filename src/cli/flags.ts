import { flagName, type Option, type OptionTable, SECTIONS } from '../options/option.js';
import { INPUT_OPTIONS, OUTPUT_OPTIONS, STEP_OPTIONS } from '../options/table.js';

export const SHELLS = ['bash', 'zsh', 'fish'] as const;

/** The options that only the command has. */
export interface CliOptions {
  readonly collectAsMap?: boolean;
  readonly show?: boolean;
  readonly output?: string;
  readonly color?: 'auto' | 'always' | 'never';
  readonly printSchema?: boolean;
  readonly explain?: boolean;
  readonly strict?: boolean;
  readonly quiet?: boolean;
  readonly completion?: (typeof SHELLS)[number];
  readonly version?: boolean;
  readonly help?: boolean;
}

export const CLI_OPTIONS: OptionTable<CliOptions> = {
  collectAsMap: { section: 'shape', help: 'the same as -o map: the first column to the second' },
  show: { section: 'output', help: "the same as --to table: Spark's show() grid" },
  output: {
    section: 'output',
    value: 'FILE',
    help: 'replace FILE, only if all goes well; its extension sets --to',
  },
  color: { section: 'output', value: 'WHEN', choices: ['auto', 'always', 'never'], help: 'colour the JSON' },
  printSchema: { section: 'types', help: 'print the DDL that --schema accepts, and no rows' },
  explain: {
    section: 'input',
    help: 'print what was detected to standard error, as the flags that would pin it',
  },
  strict: { section: 'general', help: 'make every warning an error' },
  quiet: { section: 'general', short: 'q', help: 'show no warnings and no progress' },
  completion: { section: 'general', value: 'SHELL', choices: SHELLS, help: 'print a completion script' },
  version: { section: 'general', short: 'V', help: 'print the version' },
  help: { section: 'general', short: 'h', help: 'print this help' },
};

type TableName = 'output' | 'steps' | 'input' | 'cli';

const TABLES: Record<TableName, Readonly<Record<string, Option>>> = {
  output: OUTPUT_OPTIONS,
  steps: STEP_OPTIONS,
  input: INPUT_OPTIONS,
  cli: CLI_OPTIONS,
};

export interface Flag extends Option {
  /** Without its dashes. */
  readonly name: string;
  /** Which table it is in, and under which key. */
  readonly table: TableName;
  readonly key: string;
}

export const FLAGS: readonly Flag[] = Object.entries(TABLES).flatMap(([table, options]) =>
  Object.entries(options)
    .filter(([, { section }]) => section !== undefined)
    .map(([key, option]) => ({ ...option, name: flagName(key, option), table: table as TableName, key })),
);

export function flagGroups(): { title: string; flags: Flag[] }[] {
  return Object.entries(SECTIONS).map(([key, title]) => ({
    title,
    flags: FLAGS.filter(({ section }) => section === key),
  }));
}

export function describeFlag({ help, choices, repeats }: Flag): string {
  const values = choices?.map((choice) => (/\w/.test(choice) ? choice : `"${choice}"`)).join(', ');
  return help + (values ? `: ${values}` : '') + (repeats ? ' (repeatable)' : '');
}
