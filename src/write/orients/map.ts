import { DataError } from '../../errors/errors.js';
import { quoteSome } from '../../errors/quote.js';
import { dataFields, type Frame } from '../../frame/frame.js';
import { SpillFile } from '../spill-file.js';
import type { OrientContext } from './context.js';
import { KeyedMappings } from './keyed-mappings.js';
import { columnKeys, labelKeys } from './keys.js';

/** Whether `map` takes its keys from the index, and not from the first of two columns. */
export function isKeyedByIndex(frame: Frame): boolean {
  const [level] = frame.index;
  return level !== undefined && (dataFields(frame).length === 1 || !(level.stored || level.kept));
}

export function writeMap(context: OrientContext): Promise<void> {
  const { frame, fields, options } = context;
  const byIndex = isKeyedByIndex(frame);
  if (fields.length !== (byIndex ? 1 : 2)) {
    const needs = byIndex ? 'one column beside the index' : 'two columns, a key and a value';
    const found =
      fields.length === 0 ? 'none' : `${fields.length}: ${quoteSome(fields.map((field) => field.name))}`;
    throw new DataError(`map needs ${needs}, but the table has ${found}; choose with --select`);
  }
  return SpillFile.use(async (spill) => {
    const mappings = new KeyedMappings(context, spill, 'last', options.omitNulls === true);
    for await (const batch of context.batches()) {
      const keys = byIndex
        ? labelKeys(context, batch)
        : [columnKeys(context, batch.columns[frame.index.length], fields[0].name)];
      await mappings.add(keys, [[context.cells(batch, fields.length - 1)]], batch.length);
    }
    await mappings.write(0);
  });
}
