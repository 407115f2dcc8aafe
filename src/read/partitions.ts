import type { Column, Owned } from '../frame/column.js';
import { type Batch, type Frame, mapBatches } from '../frame/frame.js';
import { copyBatch, repeatRow, sliceBatch } from '../frame/take.js';
import type { Field } from '../frame/types.js';
import type { ReadContext } from './context.js';
import { openCsv } from './csv/read.js';
import type { Partition } from './source/folder.js';
import { memoryFile } from './source/memory.js';
import { EVERYTHING, type ScanRequest } from './table.js';

/** The columns that `key=value` folders make, with a batch of one row for each file. */
export interface Partitions {
  readonly fields: readonly Field[];
  readonly rows: readonly Owned<Batch>[];
}

export function partitionKeys(partitions: readonly Partition[]): string[] {
  return [...new Set(partitions.flatMap((partition) => [...partition.keys()]))];
}

/** The folders' values are typed as CSV values are, by being read as a CSV. */
export async function typedPartitions(
  partitions: readonly Partition[],
  options: ReadContext,
  asText: ScanRequest['asText'],
): Promise<Partitions> {
  const names = partitionKeys(partitions);
  const cell = (value: string | null | undefined): string =>
    typeof value === 'string' ? `"${value.replaceAll('"', '""')}"` : '';
  const lines = partitions.map(
    (partition) => `${names.map((name) => cell(partition.get(name))).join(',')}\n`,
  );
  const [table] = await openCsv([memoryFile('the partition folders', Buffer.from(lines.join('')))], {
    ...{
      names,
      delimiter: ',',
      quote: '"',
      escape: '"',
      skipRows: 0,
      keepEmptyRows: true,
      null: options.null,
    },
    ...{ warn: () => {}, rowLimit: Number.POSITIVE_INFINITY, singlePass: false, defer: options.defer },
  });
  const frame = await table.frame({
    ...EVERYTHING,
    columns: new Set(names),
    asText: (name) => options.infer === false || asText(name),
  });
  const rows: Owned<Batch>[] = [];
  for await (const batch of frame.batches()) {
    for (let row = 0; row < batch.length; row++) rows.push(copyBatch(sliceBatch(batch, row, row + 1)));
  }
  return { fields: frame.fields, rows };
}

/** One file's frame with its folders' values beside each row. A column that the file has itself stays the file's. */
export function withPartition(
  frame: Frame,
  fields: readonly Field[],
  row: Batch,
  request: ScanRequest,
): Frame {
  const isAdded = fields.map(
    ({ name }) => request.columns.has(name) && !frame.fields.some((field) => field.name === name),
  );
  const repeated = (length: number): Column[] =>
    row.columns.filter((_, at) => isAdded[at]).map((column) => repeatRow(column, length));
  return mapBatches(
    frame,
    { fields: [...frame.fields, ...fields.filter((_, at) => isAdded[at])] },
    ({ length, columns }) => ({
      length,
      columns: [...columns, ...repeated(length)],
    }),
  );
}
