import type { SpillFile } from '../spill-file.js';
import { commaSeparated, type Document } from './document.js';

/** Writes a mapping from each data column's name to whatever `writeValue` writes for it. */
export async function writeByColumn(
  document: Document,
  writeValue: (position: number) => Promise<void>,
): Promise<void> {
  const { sink, mapping, keys } = document;
  await sink.write(mapping.open);
  for (const [position, key] of keys.entries()) {
    await sink.write(position > 0 ? `,${key}` : key);
    await writeValue(position);
    await sink.write(mapping.afterValue);
  }
  await sink.write(mapping.close);
}

/** Writes a lane of items, which each start with a comma, inside brackets. */
export async function writePartition(
  document: Document,
  spill: SpillFile,
  partition: number,
  open = '[',
  close = ']',
): Promise<void> {
  await document.sink.write(open);
  await spill.replay(partition, commaSeparated(document.sink));
  await document.sink.write(close);
}
