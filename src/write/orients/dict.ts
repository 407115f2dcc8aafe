import { asKey } from '../../cells/stitcher.js';
import { Shelf } from '../shelf.js';
import { writeByColumn, writeLane } from './columns.js';
import type { Document } from './document.js';
import { KeyedLanes, memberOf } from './keyed.js';

export function writeDict(document: Document): Promise<void> {
  const { frame, options } = document;
  const isNumbered = frame.index.length === 0 && options.duplicates !== 'group';
  return Shelf.use((shelf) => (isNumbered ? writeNumbered : writeLabelled)(document, shelf));
}

/** Row numbers cannot repeat, so nothing need be remembered of them. */
async function writeNumbered(document: Document, shelf: Shelf): Promise<void> {
  const { encoder, fields, mapping, options } = document;
  for await (const batch of document.batches()) {
    const [numbers] = document.levels(batch);
    // Every column has the same keys, so they are put together just once.
    const key = document.keysAreText ? asKey(numbers) : numbers;
    const keys = encoder.collect([`,${mapping.beforeKey}`, key, mapping.afterKey], batch.length);
    for (const position of fields.keys()) {
      const cells = document.cells(batch, position);
      const member = options.omitNulls
        ? [
            {
              prefix: '',
              cells: encoder.collect(memberOf(document, numbers, [cells]), batch.length, cells.valid),
            },
          ]
        : [keys, cells, mapping.afterValue];
      await shelf.add(position, encoder.chunks(member, batch.length));
    }
  }
  await writeByColumn(document, (position) =>
    writeLane(document, shelf, position, mapping.open, mapping.close),
  );
}

async function writeLabelled(document: Document, shelf: Shelf): Promise<void> {
  const { frame, fields, options } = document;
  const lanes = new KeyedLanes(document, shelf, frame.index.length || 1, 'last', options.omitNulls === true);
  for await (const batch of document.batches()) {
    await lanes.add(
      document.levels(batch),
      fields.map((_, position) => [document.cells(batch, position)]),
      batch.length,
    );
  }
  await writeByColumn(document, (position) => lanes.write(position));
}
