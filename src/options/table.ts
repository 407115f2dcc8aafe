// Every option, once. The parser, the checks, the help, the completions and the man page are all made from this.
import { quote } from '../errors/quote.js';
import { ORIENTS, orientNamed } from '../frame/orients.js';
import { FORMATS } from '../read/formats.js';
import type { InputOptions } from '../read/input-options.js';
import type { StepOptions } from '../steps/steps.js';
import { DUPLICATES, OUTPUT_FORMATS, type OutputOptions } from '../write/options.js';
import { ANY_COUNT, type Option, type OptionTable } from './option.js';

const ONE_CHARACTER = /^[^\r\n]$/;
const ENCODINGS = 'utf-8 utf-16le windows-1250 windows-1251 windows-1252 shift_jis gbk euc-kr'.split(' ');
const FORMAT_ALIASES = new Map(
  Object.entries({ ndjson: 'jsonl', md: 'markdown', py: 'python', excel: 'xlsx' }),
);

const parseFormat = (text: string): string => FORMAT_ALIASES.get(text) ?? text;
const notEmpty = (text: string): string | false => text === '' && 'one or more characters';

/** A tab or a control character is hard to type, so `tab`, `\t` and `\x01` stand for them. */
function parseDelimiter(text: string): string {
  if (text === 'tab') return '\t';
  return text.replace(/\\t|\\x([0-7][\da-f])/gi, (escaped, code?: string) =>
    code ? String.fromCharCode(Number.parseInt(code, 16)) : escaped === '\\t' ? '\t' : escaped,
  );
}

function step(value: string, help: string): Option {
  return { section: 'steps', value, repeats: true, help };
}

const KEY_SEPARATOR: Option = {
  value: 'TEXT',
  expects: notEmpty,
  help: 'what --flatten, --nest and --nest-keys use instead of a dot',
};

/** In the order in which they run. */
export const STEP_OPTIONS: OptionTable<StepOptions> = {
  schema: { section: 'types', value: 'DDL', help: "the columns and their types, as Spark's DDL or @FILE" },
  types: {
    section: 'types',
    value: 'NAME=TYPE',
    repeats: true,
    help: 'types for some columns, as in zip=string,joined=date,tags=json',
  },
  dateOrder: {
    section: 'types',
    value: 'ORDER',
    choices: ['dmy', 'mdy'],
    help: 'how to read dates such as 03/04/2031',
  },
  resetIndex: { section: 'shape', help: 'make the stored index, or the row numbers, into columns' },
  explode: step('ARRAY', 'a row for each item of a column, or of EXPRESSION AS name'),
  replace: step('RULE', 'OLD=NEW, COLUMN:OLD=NEW, /REGEX/=NEW, a dict, or @FILE'),
  where: step('CONDITION', 'keep the rows where this Spark SQL is true'),
  countBy: step('LIST', 'a row for each group, with a count column'),
  groupBy: step('LIST', 'a row for each group'),
  agg: step('LIST', 'aggregates such as "sum(x) AS total", for each group or for all the rows'),
  select: step('LIST', 'names, *, struct.*, and EXPRESSION AS name'),
  drop: step('COLUMNS', 'leave these columns out'),
  rename: step('OLD=NEW', 'rename columns in place'),
  index: { section: 'shape', value: 'COLUMNS', repeats: true, help: 'label the rows with these columns' },
  keepIndex: { section: 'shape', help: 'keep the columns of the index in the data too' },
  sort: step('LIST', 'sort by EXPRESSION [ASC|DESC] [NULLS FIRST|LAST]'),
  distinctOn: step('LIST', 'keep the first row for each key'),
  distinct: { section: 'steps', help: 'keep the first of equal rows' },
  offset: { section: 'steps', value: 'N', maxCount: ANY_COUNT, help: 'skip N rows' },
  limit: { section: 'steps', value: 'N', maxCount: ANY_COUNT, help: 'stop after N rows' },
  flatten: { section: 'steps', help: 'make the fields of structs into columns such as user.name' },
  nest: { section: 'steps', help: 'make columns such as user.name into structs' },
  keySeparator: { ...KEY_SEPARATOR, section: 'steps' },
};

export const OUTPUT_OPTIONS: OptionTable<OutputOptions> = {
  orient: {
    section: 'shape',
    short: 'o',
    value: 'SHAPE',
    suggestions: ORIENTS,
    parse: orientNamed,
    help: `${ORIENTS.join(', ')}, or a prefix of one; dict by default`,
  },
  first: { section: 'shape', help: 'the first row as one object' },
  index: { section: 'shape', isNegated: true, help: 'leave the index out of split and tight' },
  into: {
    section: 'shape',
    value: 'KIND',
    choices: ['object', 'entries'],
    help: 'write mappings as objects, or as arrays of [key, value]',
  },
  duplicates: { section: 'shape', value: 'POLICY', choices: DUPLICATES, help: 'what a repeated key keeps' },
  omitNulls: { section: 'shape', help: 'leave out the keys whose value is null' },
  nestKeys: { section: 'shape', help: 'nest the keys of map, index and dict, such as nav.home' },
  keySeparator: KEY_SEPARATOR,
  to: {
    section: 'output',
    value: 'FORMAT',
    choices: OUTPUT_FORMATS,
    parse: parseFormat,
    help: 'what to write',
  },
  indent: {
    section: 'output',
    value: 'N',
    maxCount: 16,
    help: 'indent by N spaces; 2 for JSON on a terminal, else 0',
  },
  bom: { section: 'output', help: 'start CSV or TSV with a byte-order mark, for Excel' },
  formulas: {
    section: 'output',
    value: 'POLICY',
    choices: ['escape', 'keep'],
    help: 'what to do with CSV text that a spreadsheet would run',
  },
};

export const INPUT_OPTIONS: OptionTable<InputOptions> = {
  infer: { section: 'types', isNegated: true, help: 'read every CSV column as text' },
  null: {
    section: 'types',
    value: 'WORD',
    repeats: true,
    help: 'read this word as null in every CSV column',
  },
  decimal: { section: 'types', value: 'MARK', choices: ['.', ','], help: 'the decimal mark of CSV numbers' },

  from: {
    section: 'input',
    value: 'FORMAT',
    choices: FORMATS,
    parse: parseFormat,
    help: 'what to read, instead of detecting it',
  },
  encoding: {
    section: 'input',
    value: 'NAME',
    suggestions: ENCODINGS,
    help: 'the encoding of text, such as windows-1251',
  },
  names: {
    section: 'input',
    value: 'COLUMNS',
    repeats: true,
    help: 'column names for a table with no header, or for JSON arrays',
  },
  fromOrient: {
    section: 'input',
    value: 'SHAPE',
    suggestions: ORIENTS,
    parse: orientNamed,
    expects: (name) => !ORIENTS.some((orient) => orient === name) && `one of ${ORIENTS.join(', ')}`,
    help: 'the shape that a JSON input has',
  },
  path: {
    section: 'input',
    value: 'PATH',
    help: 'where the table is inside a JSON wrapper, as in data.items',
  },
  sheet: {
    section: 'input',
    value: 'NAME',
    expects: notEmpty,
    help: 'the sheet of a workbook, by name or by position from 1',
  },
  table: {
    section: 'input',
    value: 'NAME',
    help: 'which of the tables in a file, from 1; or the table to read from an sc:// input',
  },

  delimiter: {
    section: 'csv',
    value: 'TEXT',
    suggestions: ['tab'],
    parse: parseDelimiter,
    expects: (text) => (text === '' || /[\r\n]/.test(text)) && 'one or more characters, and no line end',
    help: 'what separates the cells; "tab" or \\t for a tab, \\x01 for a byte, \\s+ for runs of spaces',
  },
  quote: {
    section: 'csv',
    value: 'CHAR',
    suggestions: ['none'],
    expects: (text) =>
      text !== 'none' && !ONE_CHARACTER.test(text) && `one character or "none", not ${quote(text)}`,
    help: 'the quote character, or "none"',
  },
  escape: {
    section: 'csv',
    value: 'CHAR',
    expects: (text) => !ONE_CHARACTER.test(text) && `one character, not ${quote(text)}`,
    help: 'what comes before a quote inside quotes',
  },
  comment: { section: 'csv', value: 'TEXT', expects: notEmpty, help: 'skip the lines that start with this' },
  skipRows: { section: 'csv', value: 'N', maxCount: ANY_COUNT, help: 'skip exactly N lines above the table' },
  skipFooter: { section: 'csv', value: 'N', maxCount: ANY_COUNT, help: 'skip the last N rows of each input' },
  headerRows: {
    section: 'csv',
    value: 'N',
    maxCount: 100,
    help: 'the header has N rows, whose cells are joined',
  },
  header: { section: 'csv', isNegated: true, help: 'there is no header; the columns are 0, 1 and so on' },
  trim: { section: 'csv', help: 'remove the spaces around each cell' },
  unwrap: { section: 'csv', help: 'each line is wrapped in one pair of quotes' },
  unescape: { section: 'csv', help: 'decode \\n, \\t and \\\\ and read \\N as null, as in a database dump' },
  keepEmptyRows: { section: 'csv', help: 'keep blank rows as rows of nulls' },
  keepNoise: { section: 'csv', help: 'keep rules, row counts and repeated headers as rows' },
  badLines: {
    section: 'csv',
    value: 'POLICY',
    choices: ['error', 'skip'],
    help: 'what to do with a row that has too many cells',
  },

  sql: { section: 'spark', value: 'QUERY', help: 'run this query on the sc:// input' },
  token: { value: 'TOKEN', help: 'the token for an sc:// address that has none' },
};
