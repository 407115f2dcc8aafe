import { functionSummaries } from '../expr/functions.js';
import { AGGREGATES } from '../expr/syntax/tree.js';
import { EXAMPLES, INPUTS, SUMMARY } from './about.js';
import { describeFlag, type Flag, flagGroups } from './flags.js';

const PARAGRAPHS = [
  `todict reads a table and prints it as JSON, in any shape that pandas' to_dict has, or as PySpark's collectAsMap. It also writes CSV, Markdown, Python, Parquet and Arrow. ${INPUTS} With no input it reads standard input. The format is detected, and gzip, Zstandard and zip are decompressed.`,
  'Values are written as the file has them: no digit, leading zero, key or row is lost or changed in silence. A CSV column is typed from all its values. Where a file is ambiguous, a message on standard error names the cause and the flag that settles it.',
  'A column name in a flag matches exactly, or else ignoring case if that is unique.',
];

const SECTIONS: Record<string, readonly [string, string][]> = {
  SHAPES: [
    ['dict', '{column: {label: value}}'],
    ['list', '{column: [value]}'],
    ['series', '{column: {name, dtype, index, data}}'],
    ['split', '{index: [label], columns: [column], data: [[value]]}'],
    ['tight', 'split, then index_names and column_names'],
    ['records', '[{column: value}]'],
    ['index', '{label: {column: value}}'],
    ['values', '[[value]]'],
    ['map', '{key: value}, from two columns, or from the index and one'],
  ],
  EXPRESSIONS: [
    [
      'Language',
      "A subset of Spark SQL, with Spark 4's types, null logic and errors. --where, --select, --explode, --sort, --distinct-on, --count-by, --group-by and --agg take it.",
    ],
    ['Values', "1, 1.5, 1e3, 'text', true, null, DATE '2031-04-03', TIMESTAMP '2031-04-03 10:00'"],
    ['Columns', "name, `first name`, struct.field, array[0], map['key']"],
    ['Comparison', '= != < <= > >= <=>, IS [NOT] NULL, [NOT] IN (a, b), [NOT] BETWEEN a AND b'],
    ['Logic', 'AND, OR, NOT, CASE WHEN condition THEN a ELSE b END'],
    ['Numbers', '+ - * / %'],
    ['Text', '||, LIKE, ILIKE, RLIKE'],
    ['Types', 'CAST(x AS type), with the types of --schema'],
    ['Aggregates', `In --agg only: ${AGGREGATES.join(', ')}, count(*) and count(DISTINCT x)`],
  ],
  FUNCTIONS: functionSummaries().map(({ usage, description }) => [usage, description]),
  'EXIT STATUS': [
    ['0', 'Done, or the reader of the pipe went away.'],
    ['1', 'Something about the input or the output: bad data, an unknown column, a full disk.'],
    ['2', 'The flags are wrong, whatever the input.'],
  ],
  ENVIRONMENT: [
    ['NO_COLOR', 'Turns colour off, unless --color always is given.'],
    [
      'TMPDIR',
      'Where a large pipe, a large sort, and output that is written a column at a time are kept meanwhile.',
    ],
    ['SPARK_CONNECT_AUTHENTICATE_TOKEN', 'The token for an sc:// address that has none.'],
  ],
};

function roff(text: string): string {
  return text
    .replaceAll('\\', '\\e')
    .replaceAll('-', '\\-')
    .replaceAll("'", '\\(aq')
    .replaceAll('`', '\\(ga')
    .replace(/^\./, '\\&.');
}

function flagEntry(flag: Flag): string[] {
  const names = [...(flag.short ? [`-${flag.short}`] : []), `--${flag.name}`].map(
    (name) => `\\fB${roff(name)}\\fR`,
  );
  return ['.TP', names.join(', ') + (flag.value ? ` \\fI${flag.value}\\fR` : ''), roff(describeFlag(flag))];
}

/** The text of `man/todict.1`. */
export function manual(): string {
  return [
    '.TH TODICT 1 "" todict "User Commands"',
    '.nh',
    '.ad l',
    ...['.SH NAME', `todict \\- ${roff(SUMMARY)}`],
    ...['.SH SYNOPSIS', '\\fBtodict\\fR [\\fIoptions\\fR] [\\fIinput\\fR...]'],
    ...['.SH DESCRIPTION', PARAGRAPHS.map(roff).join('\n.PP\n')],
    '.SH EXAMPLES',
    EXAMPLES.map(({ command, output }) => `.EX\n$ ${roff(command)}\n${roff(output)}\n.EE`).join('\n.PP\n'),
    '.SH OPTIONS',
    ...flagGroups().flatMap(({ title, flags }) => [`.SS ${title}`, ...flags.flatMap(flagEntry)]),
    ...Object.entries(SECTIONS).flatMap(([title, entries]) => [
      `.SH ${title}`,
      ...entries.flatMap(([term, text]) => ['.TP', `\\fB${roff(term)}\\fR`, roff(text)]),
    ]),
    ...['.SH SEE ALSO', 'The pages in the docs folder of the package.', ''],
  ].join('\n');
}
