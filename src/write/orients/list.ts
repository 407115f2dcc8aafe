import { SpillFile } from '../spill-file.js';
import { writeByColumn, writePartition } from './columns.js';
import type { OrientContext } from './context.js';

export function writeList(context: OrientContext): Promise<void> {
  return SpillFile.use(async (spill) => {
    for await (const batch of context.batches()) {
      const items = context.fields.map((_, position) => [',', context.cells(batch, position)]);
      await spill.addRows(context.encoder, items, batch.length);
    }
    await writeByColumn(context, (position) => writePartition(context, spill, position));
  });
}
