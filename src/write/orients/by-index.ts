import { SpillFile } from '../spill-file.js';
import type { OrientContext } from './context.js';
import { KeyIndex } from './key-index.js';
import { KeyedMappings } from './keyed-mappings.js';
import { labelKeys } from './keys.js';

export async function writeIndex(context: OrientContext): Promise<void> {
  const { frame, sink, mapping } = context;
  const { duplicates = 'error', nestKeys } = context.options;
  const levels = frame.index.length;
  const isFlat = levels === 1 && !nestKeys;
  const canStream = levels === 0 ? duplicates !== 'group' : isFlat && duplicates === 'error';
  if (!canStream) return writeSpilled(context);

  // No later row can change an earlier one, so each is written as it comes.
  const keyIndex = new KeyIndex(context, 'error');
  await sink.write(mapping.open);
  await context.writeRows((batch) => {
    const keys = labelKeys(context, batch);
    if (levels > 0) keyIndex.add(keys, batch.length);
    return context.member(keys[0].spelling, context.record(batch));
  });
  await sink.write(mapping.close);
}

function writeSpilled(context: OrientContext): Promise<void> {
  return SpillFile.use(async (spill) => {
    const mappings = new KeyedMappings(context, spill, 'error', false);
    for await (const batch of context.batches())
      await mappings.add(labelKeys(context, batch), [context.record(batch)], batch.length);
    await mappings.write(0);
  });
}
