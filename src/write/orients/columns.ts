import type { SpillFile } from '../spill-file.js';
import { commaSeparated, type OrientContext } from './context.js';

/** Writes a mapping from each data column's name to whatever `writeValue` writes for it. */
export async function writeByColumn(
  context: OrientContext,
  writeValue: (position: number) => Promise<void>,
): Promise<void> {
  const { sink, mapping, keyPrefixes } = context;
  await sink.write(mapping.open);
  for (const [position, key] of keyPrefixes.entries()) {
    await sink.write(position > 0 ? `,${key}` : key);
    await writeValue(position);
    await sink.write(mapping.afterValue);
  }
  await sink.write(mapping.close);
}

/** Writes a partition between `open` and `close`. Each of its items must start with a comma. */
export async function writePartition(
  context: OrientContext,
  spill: SpillFile,
  partition: number,
  open = '[',
  close = ']',
): Promise<void> {
  await context.sink.write(open);
  await spill.replay(partition, commaSeparated(context.sink));
  await context.sink.write(close);
}
