import { ORIENTS } from '../frame/orients.js';
import { FORMATS } from '../read/formats.js';
import { DUPLICATES, OUTPUT_FORMATS } from '../write/options.js';

export interface Flag {
  readonly name: string;
  readonly short?: string;
  /** What its value is called, if it takes one. */
  readonly value?: string;
  /** The only values that it takes. */
  readonly choices?: readonly string[];
  /** Values for the shell to offer, where it takes others too. */
  readonly suggestions?: readonly string[];
  readonly repeats?: boolean;
  readonly help: string;
}

export const SHELLS = ['bash', 'zsh', 'fish'] as const;
export const SUMMARY = "CSV, JSON or Parquet to the JSON that pandas' and PySpark's to_dict would return";
export const INPUTS =
  'An input is a file, a folder, - for standard input, or an sc:// address. Several are stacked.';

/** Each runs in the package's `fixtures` folder. */
export const EXAMPLES: readonly { readonly command: string; readonly output: string }[] = [
  {
    command: 'todict people.csv -o records --select id,name --limit 2',
    output: '[{"id":1,"name":"Ana"},{"id":2,"name":"Ben"}]',
  },
  {
    command: 'todict people.parquet --where "age > 30" --count-by department -o map',
    output: '{"Marketing":1,"Sales":1,"Engineering":1}',
  },
  { command: 'todict series.csv -o list --replace 0=5', output: '{"v":[5,1,2,3,4]}' },
  {
    command: 'cat nested.json | todict --select "name, location.city" --first',
    output: '{"name":"Ana","city":"NYC"}',
  },
];

/** The parser, the help, the completions and the man page are all made from this. */
export const FLAG_GROUPS: readonly { readonly title: string; readonly flags: readonly Flag[] }[] = [
  {
    title: 'Shape',
    flags: [
      {
        name: 'orient',
        short: 'o',
        value: 'SHAPE',
        suggestions: ORIENTS,
        help: `${ORIENTS.join(', ')}, or a prefix of one; dict by default`,
      },
      { name: 'collect-as-map', help: 'the same as -o map: the first column to the second' },
      { name: 'first', help: 'the first row as one object' },
      { name: 'index', value: 'COLUMNS', repeats: true, help: 'label the rows with these columns' },
      { name: 'no-index', help: 'leave the index out of split and tight' },
      { name: 'reset-index', help: 'make the stored index, or the row numbers, into columns' },
      {
        name: 'into',
        value: 'KIND',
        choices: ['object', 'entries'],
        help: 'write mappings as objects, or as arrays of [key, value]',
      },
      { name: 'duplicates', value: 'POLICY', choices: DUPLICATES, help: 'what a repeated key keeps' },
      { name: 'omit-nulls', help: 'leave out the keys whose value is null' },
    ],
  },
  {
    title: 'Steps, in the order that they run',
    flags: [
      {
        name: 'replace',
        value: 'RULE',
        repeats: true,
        help: 'OLD=NEW, COLUMN:OLD=NEW, /REGEX/=NEW, a JSON dict, or @FILE',
      },
      {
        name: 'where',
        value: 'CONDITION',
        repeats: true,
        help: 'keep the rows where this Spark SQL is true',
      },
      {
        name: 'count-by',
        value: 'COLUMNS',
        repeats: true,
        help: 'one row for each group, with a count column',
      },
      { name: 'select', value: 'LIST', repeats: true, help: 'names, *, and EXPRESSION AS name' },
      { name: 'drop', value: 'COLUMNS', repeats: true, help: 'leave these columns out' },
      { name: 'limit', value: 'N', help: 'stop after N rows' },
    ],
  },
  {
    title: 'Output',
    flags: [
      { name: 'to', value: 'FORMAT', choices: OUTPUT_FORMATS, help: 'what to write' },
      { name: 'show', help: "the same as --to table: Spark's show() grid" },
      { name: 'output', value: 'FILE', help: 'replace FILE, only if all goes well; its extension sets --to' },
      { name: 'indent', value: 'N', help: 'indent by N spaces; 2 on a terminal, else 0' },
      { name: 'color', value: 'WHEN', choices: ['auto', 'always', 'never'], help: 'colour the JSON' },
    ],
  },
  {
    title: 'Types',
    flags: [
      { name: 'schema', value: 'DDL', help: "the columns and their types, as Spark's DDL or @FILE" },
      {
        name: 'types',
        value: 'NAME=TYPE',
        repeats: true,
        help: 'types for some columns, as in zip=string,joined=date',
      },
      {
        name: 'date-order',
        value: 'ORDER',
        choices: ['dmy', 'mdy'],
        help: 'how to read dates such as 03/04/2031',
      },
      { name: 'no-infer', help: 'read every CSV column as text' },
      { name: 'null', value: 'WORD', repeats: true, help: 'read this word as null in every CSV column' },
      { name: 'decimal', value: 'MARK', choices: ['.', ','], help: 'the decimal mark of CSV numbers' },
      { name: 'print-schema', help: 'print the DDL that --schema accepts, and no rows' },
    ],
  },
  {
    title: 'Input',
    flags: [
      { name: 'from', value: 'FORMAT', choices: FORMATS, help: 'what to read, instead of detecting it' },
      {
        name: 'encoding',
        value: 'NAME',
        suggestions: [
          'utf-8',
          'utf-16le',
          'windows-1250',
          'windows-1251',
          'windows-1252',
          'shift_jis',
          'gbk',
          'euc-kr',
        ],
        help: 'the encoding of text, such as windows-1251',
      },
      {
        name: 'names',
        value: 'COLUMNS',
        repeats: true,
        help: 'column names for a CSV with no header, or for JSON arrays',
      },
      { name: 'from-orient', value: 'SHAPE', suggestions: ORIENTS, help: 'the shape that a JSON input has' },
      { name: 'path', value: 'PATH', help: 'where the table is inside a JSON wrapper, as in data.items' },
    ],
  },
  {
    title: 'CSV, where detection is not enough',
    flags: [
      {
        name: 'delimiter',
        value: 'TEXT',
        suggestions: ['tab'],
        help: 'what parts the cells; "tab" or \\t for a tab',
      },
      { name: 'quote', value: 'CHAR', suggestions: ['none'], help: 'the quote character, or "none"' },
      { name: 'escape', value: 'CHAR', help: 'what comes before a quote inside quotes' },
      { name: 'comment', value: 'TEXT', help: 'skip the lines that start with this' },
      { name: 'skip-rows', value: 'N', help: 'skip exactly N lines above the table' },
      { name: 'header-rows', value: 'N', help: 'the header has N rows, whose cells are joined' },
      { name: 'no-header', help: 'there is no header; the columns are 0, 1 and so on' },
      { name: 'trim', help: 'remove the spaces around each cell' },
      { name: 'keep-empty-rows', help: 'keep blank rows as rows of nulls' },
      {
        name: 'bad-lines',
        value: 'POLICY',
        choices: ['error', 'skip'],
        help: 'what to do with a row that has too many cells',
      },
    ],
  },
  {
    title: 'Spark Connect',
    flags: [
      { name: 'table', value: 'NAME', help: 'read this table from the sc:// input' },
      { name: 'sql', value: 'QUERY', help: 'run this query on the sc:// input' },
    ],
  },
  {
    title: 'General',
    flags: [
      { name: 'strict', help: 'make every warning an error' },
      { name: 'quiet', short: 'q', help: 'show no warnings and no progress' },
      { name: 'completion', value: 'SHELL', choices: SHELLS, help: 'print a completion script' },
      { name: 'version', short: 'V', help: 'print the version' },
      { name: 'help', short: 'h', help: 'print this help' },
    ],
  },
];

export const FLAGS: readonly Flag[] = FLAG_GROUPS.flatMap((group) => group.flags);

export function describeFlag({ help, choices, repeats }: Flag): string {
  const values = choices?.map((choice) => (/\w/.test(choice) ? choice : `"${choice}"`)).join(', ');
  return help + (values ? `: ${values}` : '') + (repeats ? ' (repeatable)' : '');
}
