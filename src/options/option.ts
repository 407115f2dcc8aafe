import { UsageError } from '../errors/errors.js';
import { quote } from '../errors/quote.js';

/** The headings of `--help` and of the man page, in order. */
export const SECTIONS = {
  shape: 'Shape',
  steps: 'Steps, in the order that they run',
  output: 'Output',
  types: 'Types',
  input: 'Input',
  csv: 'CSV and Excel, where detection is not enough',
  spark: 'Spark Connect',
  general: 'General',
} as const;

/** One option, for the command and the library alike. */
export interface Option {
  /** In the library, an option with no `value` is a boolean, and one that repeats is an array of strings. */
  readonly value?: string;
  readonly repeats?: boolean;
  /** It takes a whole number from 0 to this. */
  readonly maxCount?: number;
  /** The only values that it takes. */
  readonly choices?: readonly string[];
  /** Values for the shell to offer, where it takes others too. */
  readonly suggestions?: readonly string[];
  /** Turns what was typed after the flag into the value. */
  readonly parse?: (text: string) => string;
  /** Says what it takes instead, if this value is wrong whatever the input. */
  readonly expects?: (value: string) => string | false;
  /** The flag is `--no-NAME`, and makes the option false. */
  readonly isNegated?: boolean;
  readonly short?: string;
  /** An option with no section is the library's alone, and has no flag. */
  readonly section?: keyof typeof SECTIONS;
  readonly help: string;
}

/** A table must have an entry for every option of its type, and no other. */
export type OptionTable<Options> = { readonly [Name in keyof Options]-?: Option };

export const ANY_COUNT = Number.MAX_SAFE_INTEGER;

/** The flag of an option, without its dashes. */
export function flagName(name: string, { isNegated }: Option): string {
  return (isNegated ? 'no-' : '') + name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

/** Refuses the values that are wrong whatever the input, and whatever the other options. */
export function checkValues<Options extends object>(options: Options, table: OptionTable<Options>): void {
  for (const [name, option] of Object.entries<Option>(table)) {
    const value: unknown = options[name as keyof Options];
    const expected = value !== undefined && expectation(value, option);
    if (expected) throw new UsageError(`--${flagName(name, option)} takes ${expected}`);
  }
}

function expectation(value: unknown, { maxCount, choices, expects }: Option): string | false {
  if (maxCount !== undefined) {
    const isCount = typeof value === 'number' && Number.isInteger(value) && value >= 0 && value <= maxCount;
    return !isCount && `a whole number${maxCount < ANY_COUNT ? ` from 0 to ${maxCount}` : ', 0 or more'}`;
  }
  if (choices)
    return (
      !choices.includes(value as string) && `${choices.map(quote).join(', ')}, not ${quote(String(value))}`
    );
  return expects?.(value as string) ?? false;
}
