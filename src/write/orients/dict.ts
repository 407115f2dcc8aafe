import { RowNumbers } from '../../encode/row-numbers.js';
import { Kernel } from '../../wasm/kernel.js';
import { SpillFile } from '../spill-file.js';
import { writeByColumn, writePartition } from './columns.js';
import { commaSeparated, type OrientContext } from './context.js';
import { KeyedMappings } from './keyed-mappings.js';
import { labelKeys } from './keys.js';

export function writeDict(context: OrientContext): Promise<void> {
  const { frame, options } = context;
  // Row numbers cannot repeat, so they need no index of keys.
  const isNumbered = frame.index.length === 0 && options.duplicates !== 'group';
  const write = !isNumbered ? writeLabelled : options.omitNulls ? writeSparse : writeNumbered;
  return SpillFile.use((spill) => write(context, spill));
}

/** The keys would double the spill file, so a line feed stands for each, and `RowNumbers` replaces it on the way out. */
async function writeNumbered(context: OrientContext, spill: SpillFile): Promise<void> {
  const { encoder, fields, mapping, sink } = context;
  for await (const batch of context.batches()) {
    const members = fields.map((_, position) => ['\n', context.cells(batch, position), mapping.afterValue]);
    await spill.addRows(encoder, members, batch.length);
  }
  const kernel = new Kernel('cells');
  const quote = context.keysAreText ? '"' : '';
  await writeByColumn(context, async (position) => {
    const [before, after] = [`,${mapping.beforeKey}${quote}`, quote + mapping.afterKey];
    await sink.write(mapping.open);
    const rowNumbers = new RowNumbers(kernel, before, after, commaSeparated(sink));
    await spill.replay(position, rowNumbers);
    await rowNumbers.flush();
    await sink.write(mapping.close);
  });
}

/** Numbered rows without their nulls. */
async function writeSparse(context: OrientContext, spill: SpillFile): Promise<void> {
  const { encoder, fields, mapping } = context;
  for await (const batch of context.batches()) {
    const [{ spelling: numbers }] = labelKeys(context, batch);
    const templates = fields.map((_, position) => {
      const cells = context.cells(batch, position);
      const members = encoder.collect([',', ...context.member(numbers, [cells])], batch.length, cells.valid);
      return [{ prefix: '', cells: members }];
    });
    await spill.addRows(encoder, templates, batch.length);
  }
  await writeByColumn(context, (position) =>
    writePartition(context, spill, position, mapping.open, mapping.close),
  );
}

async function writeLabelled(context: OrientContext, spill: SpillFile): Promise<void> {
  const { fields, options } = context;
  const mappings = new KeyedMappings(context, spill, 'last', options.omitNulls === true);
  for await (const batch of context.batches()) {
    await mappings.add(
      labelKeys(context, batch),
      fields.map((_, position) => [context.cells(batch, position)]),
      batch.length,
    );
  }
  await writeByColumn(context, (position) => mappings.write(position));
}
