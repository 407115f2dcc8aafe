import { SpillFile } from '../spill-file.js';
import { writeByColumn, writePartition } from './columns.js';
import type { Document } from './document.js';

export function writeList(document: Document): Promise<void> {
  return SpillFile.use(async (spill) => {
    for await (const batch of document.batches()) {
      const items = document.fields.map((_, position) => [',', document.cells(batch, position)]);
      await spill.addRows(document.encoder, items, batch.length);
    }
    await writeByColumn(document, (position) => writePartition(document, spill, position));
  });
}
