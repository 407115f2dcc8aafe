import type { Column, Owned } from '../frame/column.js';
import { type Batch, type Frame, mapBatches } from '../frame/frame.js';
import { copyBatch, repeatRow, sliceBatch } from '../frame/take.js';
import type { Field } from '../frame/types.js';
import type { ReadContext } from './context.js';
import { openCsv } from './csv/read.js';
import type { PartitionedFile } from './inputs.js';
import { memoryFile } from './source/memory.js';
import { EVERYTHING, type PartitionFilter, type ScanRequest } from './table.js';

/** The columns that `key=value` folders make, with a batch of one row for each file. */
interface Partitions {
  readonly fields: readonly Field[];
  readonly rows: ReadonlyMap<PartitionedFile, Owned<Batch>>;
}

export function partitionKeys(files: readonly PartitionedFile[]): string[] {
  return [...new Set(files.flatMap(({ partition }) => [...partition.keys()]))];
}

/** The folders' values are typed as CSV values are, by being read as a CSV. */
export async function typedPartitions(
  files: readonly PartitionedFile[],
  context: ReadContext,
  asText: ScanRequest['asText'],
): Promise<Partitions> {
  const names = partitionKeys(files);
  const rows = new Map<PartitionedFile, Owned<Batch>>();
  if (names.length === 0) return { fields: [], rows };

  const cell = (value: string | null | undefined): string =>
    typeof value === 'string' ? `"${value.replaceAll('"', '""')}"` : '';
  const lines = files.map(({ partition }) => `${names.map((name) => cell(partition.get(name))).join(',')}\n`);
  const [table] = await openCsv([memoryFile('the partition folders', Buffer.from(lines.join('')))], {
    ...{ names, delimiter: ',', quote: '"', escape: '"', skipRows: 0, skipFooter: 0 },
    ...{ keepEmptyRows: true, keepNoise: true, null: context.null },
    ...{ warn: () => {}, rowLimit: Number.POSITIVE_INFINITY, singlePass: false, defer: context.defer },
  });
  const frame = await table.frame({
    ...EVERYTHING,
    columns: new Set(names),
    asText: (name) => context.infer === false || asText(name),
  });
  for await (const batch of frame.batches()) {
    for (let row = 0; row < batch.length; row++)
      rows.set(files[rows.size], copyBatch(sliceBatch(batch, row, row + 1)));
  }
  return { fields: frame.fields, rows };
}

/** The files that their folders rule out. A key that is also a column inside the files rules out nothing. */
export function excludedFiles(
  { fields, rows }: Partitions,
  storedNames: ReadonlySet<string>,
  filter: PartitionFilter | undefined,
): Set<PartitionedFile> {
  const isDecisive = (_: unknown, at: number): boolean => !storedNames.has(fields[at].name);
  const decisive = fields.filter(isDecisive);
  const excluded = new Set<PartitionedFile>();
  for (const [file, { columns }] of rows)
    if (filter?.mayMatchPartition(decisive, { length: 1, columns: columns.filter(isDecisive) }) === false)
      excluded.add(file);
  return excluded;
}

/** A file's frame with the wanted ones of these values beside each row. A column that the file has stays its own. */
export function withConstants(
  frame: Frame,
  fields: readonly Field[],
  values: readonly Column[],
  wanted: ReadonlySet<string>,
): Frame {
  const added = [...fields.keys()].filter(
    (at) => wanted.has(fields[at].name) && !frame.fields.some(({ name }) => name === fields[at].name),
  );
  if (added.length === 0) return frame;
  return mapBatches(
    frame,
    { fields: [...frame.fields, ...added.map((at) => fields[at])] },
    ({ length, columns }) => ({
      length,
      columns: [...columns, ...added.map((at) => repeatRow(values[at], length))],
    }),
  );
}
