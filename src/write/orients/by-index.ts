import { SpillFile } from '../spill-file.js';
import type { Document } from './document.js';
import { KeyIndex } from './key-index.js';
import { arrange, KeyedPartitions, memberOf } from './keyed.js';

export async function writeIndex(document: Document): Promise<void> {
  const { frame, sink, mapping } = document;
  const { duplicates = 'error' } = document.options;
  const levels = frame.index.length;
  if (levels > 1 || duplicates === 'group' || (levels === 1 && duplicates !== 'error'))
    return writeSpilled(document);

  // No later row can change an earlier one, so each leaves as it comes.
  const keyIndex = new KeyIndex(1, 'error', document.placeOf, undefined);
  await sink.write(mapping.open);
  await document.writeRows((batch) => {
    const keys = document.levels(batch);
    if (levels > 0) arrange(document, keyIndex, keys, batch.length);
    return memberOf(document, keys[0], document.record(batch), '');
  });
  await sink.write(mapping.close);
}

function writeSpilled(document: Document): Promise<void> {
  return SpillFile.use(async (spill) => {
    const partitions = new KeyedPartitions(document, spill, document.frame.index.length || 1, 'error', false);
    for await (const batch of document.batches()) {
      await partitions.add(document.levels(batch), [document.record(batch)], batch.length);
    }
    await partitions.write(0);
  });
}
