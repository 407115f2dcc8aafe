import { DataError } from '../../errors/errors.js';
import { quoteSome } from '../../errors/quote.js';
import { SpillFile } from '../spill-file.js';
import type { Document } from './document.js';
import { KeyedPartitions } from './keyed.js';

export function writeMap(document: Document): Promise<void> {
  const { frame, fields, options } = document;
  const byIndex = frame.index.length > 0 && (fields.length === 1 || !frame.index[0].stored);
  if (fields.length !== (byIndex ? 1 : 2)) {
    const needs = byIndex ? 'one column beside the index' : 'two columns, a key and a value';
    const found =
      fields.length === 0 ? 'none' : `${fields.length}: ${quoteSome(fields.map((field) => field.name))}`;
    throw new DataError(`map needs ${needs}, but the table has ${found}; choose with --select`);
  }
  return SpillFile.use(async (spill) => {
    const partitions = new KeyedPartitions(
      document,
      spill,
      byIndex ? frame.index.length : 1,
      'last',
      options.omitNulls === true,
    );
    for await (const batch of document.batches()) {
      const keys = byIndex ? document.levels(batch) : [document.cells(batch, 0)];
      await partitions.add(keys, [[document.cells(batch, fields.length - 1)]], batch.length);
    }
    await partitions.write(0);
  });
}
