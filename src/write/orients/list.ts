import { Shelf } from '../shelf.js';
import { writeByColumn, writeLane } from './columns.js';
import type { Document } from './document.js';

export function writeList(document: Document): Promise<void> {
  return Shelf.use(async (shelf) => {
    for await (const batch of document.batches()) {
      for (const position of document.fields.keys()) {
        await shelf.add(
          position,
          document.encoder.chunks([',', document.cells(batch, position)], batch.length),
        );
      }
    }
    await writeByColumn(document, (position) => writeLane(document, shelf, position));
  });
}
