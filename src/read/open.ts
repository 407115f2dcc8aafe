import { DataError } from '../errors/errors.js';
import { MAX_COLUMNS, tooManyColumns } from '../errors/limits.js';
import type { Batch, Frame } from '../frame/frame.js';
import type { Field } from '../frame/types.js';
import type { ReadContext } from './context.js';
import { listFiles } from './inputs.js';
import { partitionKeys, typedPartitions, withPartition } from './partitions.js';
import { openFiles } from './readers.js';
import type { ScanRequest, Table } from './table.js';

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
