import { Shelf } from '../spill-file.js';
import { Arrangement } from './key-index.js';
import type { Document } from './document.js';
import { arrange, KeyedLanes, memberOf } from './keyed.js';

export async function writeIndex(document: Document): Promise<void> {
  const { frame, sink, mapping } = document;
  const { duplicates = 'error' } = document.options;
  const levels = frame.index.length;
  if (levels > 1 || duplicates === 'group' || (levels === 1 && duplicates !== 'error'))
    return writeShelved(document);

  // No later row can change an earlier one, so each leaves as it comes.
  const arrangement = new Arrangement(1, 'error', document.placeOf, undefined);
  await sink.write(mapping.open);
  await document.writeRows((batch) => {
    const keys = document.levels(batch);
    if (levels > 0) arrange(document, arrangement, keys, batch.length);
    return memberOf(document, keys[0], document.record(batch), '');
  });
  await sink.write(mapping.close);
}

function writeShelved(document: Document): Promise<void> {
  return Shelf.use(async (shelf) => {
    const lanes = new KeyedLanes(document, shelf, document.frame.index.length || 1, 'error', false);
    for await (const batch of document.batches()) {
      await lanes.add(document.levels(batch), [document.record(batch)], batch.length);
    }
    await lanes.write(0);
  });
}
