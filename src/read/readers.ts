import type { ReadContext } from './context.js';
import { openCsv } from './csv/read.js';
import { identify } from './format.js';
import type { Format } from './formats.js';
import type { PartitionedFile } from './inputs.js';
import type { InputFile } from './source/source.js';
import type { Table } from './table.js';

type Reader = (parts: readonly InputFile[], options: ReadContext) => Promise<Table[]>;

/** Each of the rarer readers is loaded only when a file needs it. */
const READERS: Record<Exclude<Format, 'tsv' | 'jsonl'>, () => Promise<Reader>> = {
  csv: async () => openCsv,
  json: async () => (await import('./json/read.js')).openJson,
  parquet: async () => (await import('./parquet/read.js')).openParquet,
  arrow: async () => (await import('./arrow/read.js')).openArrow,
};

/** The table of each file that has any bytes, in order. Files of one format go to their reader together. */
export async function openFiles(
  files: readonly PartitionedFile[],
  options: ReadContext,
): Promise<Map<PartitionedFile, Table>> {
  const groups = new Map<keyof typeof READERS, Map<PartitionedFile, InputFile>>();
  for (const file of files) {
    const found = await identify(file.part, options);
    if (found === undefined) continue;
    const { part, format } = found;
    const reader = format === 'tsv' ? 'csv' : format === 'jsonl' ? 'json' : format;
    const variant = format === 'tsv' || format === 'jsonl' ? format : undefined;
    groups.set(reader, (groups.get(reader) ?? new Map()).set(file, { ...part, variant }));
  }
  const tables = new Map<PartitionedFile, Table>();
  for (const [reader, parts] of groups) {
    const opened = await (await READERS[reader]())([...parts.values()], options);
    for (const [at, file] of [...parts.keys()].entries()) tables.set(file, named(opened[at], file.part.name));
  }
  return new Map(files.flatMap((file) => (tables.has(file) ? [[file, tables.get(file) as Table]] : [])));
}

function named(table: Table, name: string): Table {
  return {
    ...table,
    frame: async (request) => ({
      origin: (row) => `${name}, row ${row + 1}`,
      ...(await table.frame(request)),
    }),
  };
}
