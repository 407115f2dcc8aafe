import { Shelf } from '../spill-file.js';
import { writeByColumn, writeLane } from './columns.js';
import type { Document } from './document.js';

export function writeList(document: Document): Promise<void> {
  return Shelf.use(async (shelf) => {
    for await (const batch of document.batches()) {
      const items = document.fields.map((_, position) => [',', document.cells(batch, position)]);
      await shelf.addRows(document.encoder, items, batch.length);
    }
    await writeByColumn(document, (position) => writeLane(document, shelf, position));
  });
}
