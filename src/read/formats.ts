import type { ReadContext } from './context.js';
import type { Format, InputOptions } from './input-options.js';
import type { InputFile } from './source/source.js';
import type { Table } from './table.js';

/** Gives a table for each file, in order. It gets all of its files at once so that it can type them together. */
type OpenTables = (files: readonly InputFile[], context: ReadContext) => Promise<Table[]>;

export interface Reader {
  /** What messages call the format. */
  readonly title: string;
  readonly extensions: readonly string[];
  /** Matches the first bytes of a file, read as Latin-1. It outranks the extension. */
  readonly magic?: RegExp;
  /** The options that have an effect on this format. */
  readonly options: readonly (keyof InputOptions)[];
  /** Formats that share a `load` are opened together, and this tells their files apart. */
  readonly variant?: InputFile['variant'];
  readonly load: () => Promise<OpenTables>;
}

const LAYOUT_OPTIONS = [
  'names',
  'header',
  'headerRows',
  'skipRows',
  'skipFooter',
  'comment',
  'keepEmptyRows',
  'keepNoise',
  'table',
] as const;
const CELL_OPTIONS = ['trim', 'null', 'infer'] as const;
const DIALECT_OPTIONS = [
  'encoding',
  'delimiter',
  'quote',
  'escape',
  'decimal',
  'unwrap',
  'unescape',
  'badLines',
] as const;

const DELIMITED_TEXT: Pick<Reader, 'options' | 'load'> = {
  options: [...LAYOUT_OPTIONS, ...CELL_OPTIONS, ...DIALECT_OPTIONS],
  load: async () => (await import('./csv/read.js')).openCsv,
};

const STRICT_JSON: Pick<Reader, 'options' | 'load'> = {
  options: ['encoding', 'names', 'headerRows', 'infer', 'fromOrient', 'path'],
  load: async () => (await import('./json/read.js')).openJson,
};

const RELAXED_JSON: Pick<Reader, 'options' | 'load'> = {
  options: STRICT_JSON.options,
  load: async () => (await import('./json/relaxed.js')).openRelaxedJson,
};

/** Every format that can be read. To add one, put its name in `Format` and its entry here. */
export const READERS: Readonly<Record<Format, Reader>> = {
  csv: { title: 'CSV', extensions: ['csv'], ...DELIMITED_TEXT },
  tsv: { title: 'TSV', extensions: ['tsv', 'tab'], variant: 'tsv', ...DELIMITED_TEXT },
  json: { title: 'JSON', extensions: ['json'], ...STRICT_JSON },
  jsonl: { title: 'JSON Lines', extensions: ['jsonl', 'ndjson'], variant: 'jsonl', ...STRICT_JSON },
  json5: { title: 'JSON5', extensions: ['json5', 'jsonc'], ...RELAXED_JSON },
  python: { title: 'Python', extensions: [], ...RELAXED_JSON },
  parquet: {
    title: 'Parquet',
    extensions: ['parquet', 'parq', 'pq'],
    // A CSV file may start with `PAR1` too, but then more text follows.
    magic: /^PAR[1E](?![\t\n\r -~])/,
    options: [],
    load: async () => (await import('./parquet/read.js')).openParquet,
  },
  arrow: {
    title: 'Arrow',
    extensions: ['arrow', 'arrows', 'feather', 'ipc'],
    magic: /^ARROW1\0|^\xff{4}/,
    options: [],
    load: async () => (await import('./arrow/read.js')).openArrow,
  },
  xlsx: {
    title: 'Excel',
    // A workbook is known by the entries of its zip archive. Many a file called `.xlsx` is really CSV.
    extensions: [],
    options: [...LAYOUT_OPTIONS, ...CELL_OPTIONS, 'sheet'],
    load: async () => (await import('./excel/read.js')).openExcel,
  },
};

export const FORMATS = Object.keys(READERS) as readonly Format[];
