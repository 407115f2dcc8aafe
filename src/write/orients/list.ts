import { Shelf } from '../shelf.js';
import { writeByColumn, writeLane } from './columns.js';
import type { Document } from './document.js';

export function writeList(document: Document): Promise<void> {
  return Shelf.use(async (shelf) => {
    await document.render(
      (batch) => document.fields.map((_, position) => [',', document.cells(batch, position)]),
      shelf.add,
    );
    await writeByColumn(document, (position) => writeLane(document, shelf, position));
  });
}
