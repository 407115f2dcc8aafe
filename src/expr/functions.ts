// Every function that an expression can call. The parser, the printer, the evaluator and the man page all read this table.
import { abs } from './evaluate/arithmetic.js';
import { nullIf } from './evaluate/compare.js';
import { arrayJoin, concat, concatWithSeparator } from './evaluate/concat.js';
import { dateField, dateFormat, toDate } from './evaluate/dates.js';
import { fromJsonText, toJsonText } from './evaluate/json.js';
import { changeCase } from './evaluate/letter-case.js';
import { coalesce, ifElse } from './evaluate/logic.js';
import { array, arrayContains, namedStruct, size } from './evaluate/nested.js';
import { regexpExtract, regexpReplace, split } from './evaluate/regexp.js';
import { round, roundToward } from './evaluate/rounding.js';
import { length, lpad, replace, substring, textSearch, trim } from './evaluate/text.js';
import { type Definition, OPERATORS } from './operators.js';

export interface FunctionDefinition extends Definition {
  /** As the manual shows them. An optional one is in square brackets, and `...` means any number more. */
  readonly parameters: string;
  readonly description: string;
  /** The value of the last parameter when it is left out. Spark shows it in the column's name. */
  readonly lastDefault?: string | number;
}

const TEXT_FUNCTIONS: Record<string, FunctionDefinition> = {
  upper: {
    parameters: 'text',
    description: 'The text in capitals.',
    bind: (operands) => changeCase('upper', operands),
  },
  lower: {
    parameters: 'text',
    description: 'The text in small letters.',
    bind: (operands) => changeCase('lower', operands),
  },
  trim: { parameters: 'text', description: 'The text without spaces at either end.', bind: trim },
  length: { parameters: 'text', description: 'The number of characters.', bind: length },
  substring: {
    parameters: 'text, position[, length]',
    description: 'The text from a position, counted from 1, or from the end if it is negative.',
    lastDefault: 2 ** 31 - 1,
    bind: substring,
  },
  concat: {
    parameters: 'value, ...',
    description: 'Joins texts or arrays. Null if any of them is null.',
    bind: concat,
  },
  concat_ws: {
    parameters: 'separator, ...',
    description: 'Joins texts and the items of arrays with a separator, leaving out nulls.',
    bind: concatWithSeparator,
  },
  lpad: {
    parameters: 'text, length[, padding]',
    description: 'Pads the text on the left, by default with spaces, or cuts it to the length.',
    bind: lpad,
    print: ([text, width, padding = ' ']) => `lpad(${text}, ${width}, ${padding})`,
    sql: (operands) => `lpad(${operands.join(', ')})`,
  },
  replace: {
    parameters: 'text, search[, replacement]',
    description: 'Replaces or removes every occurrence of a text.',
    lastDefault: '',
    bind: replace,
  },
  startswith: {
    parameters: 'text, prefix',
    description: 'Whether the text starts with the prefix.',
    bind: (operands) => textSearch('startswith', operands),
  },
  endswith: {
    parameters: 'text, suffix',
    description: 'Whether the text ends with the suffix.',
    bind: (operands) => textSearch('endswith', operands),
  },
  contains: {
    parameters: 'text, search',
    description: 'Whether the second text occurs in the first.',
    bind: (operands) => textSearch('contains', operands),
  },
  split: {
    parameters: 'text, pattern[, limit]',
    description: 'An array of the pieces between the matches of a regular expression.',
    lastDefault: -1,
    bind: split,
  },
  regexp_extract: {
    parameters: 'text, pattern[, group]',
    description: 'A group of the first match, by default group 1. Empty if nothing matches.',
    lastDefault: 1,
    bind: regexpExtract,
  },
  regexp_replace: {
    parameters: 'text, pattern, replacement[, position]',
    description: 'Replaces every match. In the replacement, $1 is the first group.',
    lastDefault: 1,
    bind: regexpReplace,
  },
};

const NUMBER_FUNCTIONS: Record<string, FunctionDefinition> = {
  abs: { parameters: 'number', description: 'The number without its sign.', bind: abs },
  round: {
    parameters: 'number[, places]',
    description: 'Rounds, with halves going away from zero.',
    lastDefault: 0,
    bind: round,
  },
  floor: {
    parameters: 'number[, places]',
    description: 'Rounds down.',
    bind: (operands) => roundToward('floor', operands),
    print: (operands) => `${operands.length === 1 ? 'FLOOR' : 'floor'}(${operands.join(', ')})`,
  },
  ceil: {
    parameters: 'number[, places]',
    description: 'Rounds up.',
    bind: (operands) => roundToward('ceil', operands),
    print: (operands) => `${operands.length === 1 ? 'CEIL' : 'ceil'}(${operands.join(', ')})`,
  },
};

const DATE_FUNCTIONS: Record<string, FunctionDefinition> = {
  year: {
    parameters: 'date',
    description: 'The year of a date, a timestamp or ISO 8601 text.',
    bind: (operands) => dateField('year', operands),
  },
  month: {
    parameters: 'date',
    description: 'The month, from 1 to 12.',
    bind: (operands) => dateField('month', operands),
  },
  day: {
    parameters: 'date',
    description: 'The day of the month.',
    bind: (operands) => dateField('day', operands),
  },
  to_date: {
    parameters: 'text[, pattern]',
    description: 'Reads a date in ISO 8601, or by a pattern such as dd/MM/yyyy.',
    bind: toDate,
  },
  date_format: {
    parameters: 'date, pattern',
    description: 'Writes a date or a timestamp by a pattern such as yyyy-MM.',
    bind: dateFormat,
  },
};

const CONDITIONAL_FUNCTIONS: Record<string, FunctionDefinition> = {
  coalesce: { parameters: 'value, ...', description: 'The first value that is not null.', bind: coalesce },
  nullif: {
    parameters: 'value, other',
    description: 'Null if the two are equal, and otherwise the first.',
    bind: nullIf,
  },
  if: {
    parameters: 'condition, value, other',
    description: 'The first value if the condition is true, and otherwise the second.',
    bind: ifElse,
    print: (operands) => `(IF(${operands.join(', ')}))`,
  },
};

const NESTED_FUNCTIONS: Record<string, FunctionDefinition> = {
  array: {
    parameters: '...',
    description: 'An array of the values, in the type that they have in common.',
    bind: array,
  },
  size: {
    parameters: 'array',
    description: 'The number of items in an array or a map.',
    bind: size,
    // Without ANSI mode, Spark gives -1 as the size of null.
    sql: ([value]) => `nullif(size(${value}), -1)`,
  },
  array_contains: {
    parameters: 'array, value',
    description: 'Whether the value is an item of the array.',
    bind: arrayContains,
  },
  array_join: {
    parameters: 'array, separator[, null_text]',
    description: 'Joins the items as text. Nulls are left out unless there is a text for them.',
    bind: arrayJoin,
  },
  struct: {
    parameters: '...',
    description: 'A struct of the values. A field is named by its column, or by AS name.',
    // The parser puts each field's name before its value, as named_struct has it.
    bind: namedStruct,
    sql: (operands) => `named_struct(${operands.join(', ')})`,
  },
  named_struct: {
    parameters: 'name, value, ...',
    description: 'A struct from names and values in turn.',
    bind: namedStruct,
  },
  to_json: {
    parameters: 'value',
    description: 'A struct, an array, a map or a mixed value as JSON text.',
    bind: toJsonText,
  },
  parse_json: {
    parameters: 'text',
    description: 'The mixed value that some JSON text holds.',
    bind: fromJsonText,
  },
};

export const FUNCTIONS: ReadonlyMap<string, FunctionDefinition> = new Map(
  [TEXT_FUNCTIONS, NUMBER_FUNCTIONS, DATE_FUNCTIONS, CONDITIONAL_FUNCTIONS, NESTED_FUNCTIONS].flatMap(
    Object.entries,
  ),
);

/** The least and the most arguments that a function takes. */
export function arityOf({ parameters }: FunctionDefinition): [least: number, most: number] {
  const count = (text: string): number => text.match(/\w+/g)?.length ?? 0;
  return [
    count(parameters.split('[')[0]),
    parameters.endsWith('...') ? Number.POSITIVE_INFINITY : count(parameters),
  ];
}

/** `name` is that of a call that the parser has made. */
export function definitionOf(name: string): Definition {
  return (OPERATORS.get(name) ?? FUNCTIONS.get(name)) as Definition;
}

/** Every function for the manual, with those that the parser reads by itself. */
export function functionSummaries(): { usage: string; description: string }[] {
  return [
    ...Array.from(FUNCTIONS, ([name, { parameters, description }]) => ({
      usage: `${name}(${parameters})`,
      description,
    })),
    {
      usage: 'cast(value AS type)',
      description: 'Converts to a type. A value that it cannot hold is an error.',
    },
    { usage: 'try_cast(value AS type)', description: 'The same, but such a value becomes null.' },
    {
      usage: 'input_file_name()',
      description: 'The path of the file that the row came from, as it was given.',
    },
  ];
}
