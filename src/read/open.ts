import { DataError } from '../errors/errors.js';
import { MAX_COLUMNS, tooManyColumns } from '../errors/limits.js';
import type { Batch, Frame } from '../frame/frame.js';
import type { Field } from '../frame/types.js';
import type { ReadContext } from './context.js';
import { openCsv } from './csv/read.js';
import { identify } from './format.js';
import type { Format } from './input-options.js';
import { listFiles, type PartitionedFile } from './inputs.js';
import { partitionKeys, typedPartitions, withPartition } from './partitions.js';
import type { InputFile } from './source/source.js';
import type { ScanRequest, Table } from './table.js';

type Reader = (parts: readonly InputFile[], options: ReadContext) => Promise<Table[]>;

/** Each of the rarer readers is loaded only when a file needs it. */
const READERS: Record<Exclude<Format, 'tsv' | 'jsonl'>, () => Promise<Reader>> = {
  csv: async () => openCsv,
  json: async () => (await import('./json/read.js')).openJson,
  parquet: async () => (await import('./parquet/read.js')).openParquet,
  arrow: async () => (await import('./arrow/read.js')).openArrow,
};

/** Given the partition columns, makes a test of whether a file with some values of them may hold wanted rows. */
export type PartitionFilter = (fields: readonly Field[]) => (values: Batch) => boolean;

/** The inputs as one table. */
export async function openInputs(
  inputs: readonly string[],
  options: ReadContext,
  filter?: PartitionFilter,
): Promise<Table> {
  const all = listFiles(inputs, options);
  const partitions = all.map((file) => file.partition);
  const keys = partitionKeys(partitions);
  let matching = all;
  if (keys.length > 0 && filter) {
    const { fields, rows } = await typedPartitions(partitions, options, () => false);
    const mayMatch = filter(fields);
    matching = all.filter((_, at) => mayMatch(rows[at]));
  }

  let opened = await openFiles(matching, options);
  // With no matching file, another still has to tell the columns. The filter will drop its rows.
  for (let at = 0; opened.size === 0 && matching !== all && at < all.length; at++)
    opened = await openFiles([all[at]], options);
  if (opened.size === 0)
    throw new DataError(`${all.length === 1 ? all[0].part.name : 'every input'} is empty`);
  const tables = [...opened.values()];
  if (tables.length === 1 && keys.length === 0) return tables[0];

  const sharesIndex = tables.every(
    ({ indexNames }) => indexNames.join('\0') === tables[0].indexNames.join('\0'),
  );
  const indexNames = sharesIndex ? tables[0].indexNames : [];
  const names = [...new Set([...tables.flatMap((table) => table.names), ...keys])];
  if (names.length > MAX_COLUMNS) throw tooManyColumns('the inputs together');
  return {
    names,
    indexNames,
    async frame(request: ScanRequest): Promise<Frame> {
      const typed = keys.length > 0 ? await typedPartitions(partitions, options, request.asText) : undefined;
      const frames: Frame[] = [];
      for (const [at, file] of all.entries()) {
        const frame = await opened.get(file)?.frame(request);
        if (frame) frames.push(typed ? withPartition(frame, typed.fields, typed.rows[at], request) : frame);
      }
      return (await import('./union-by-name.js')).unionByName(frames, names, indexNames, options.warn);
    },
  };
}

/** The table of each file that has any bytes, in order. Files of one format go to their reader together. */
async function openFiles(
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
