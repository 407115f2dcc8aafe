import { RowNumbers } from '../../encode/row-numbers.js';
import { Kernel } from '../../wasm/kernel.js';
import { SpillFile } from '../spill-file.js';
import { writeByColumn, writePartition } from './columns.js';
import { commaSeparated, type Document } from './document.js';
import { KeyedPartitions, memberOf } from './keyed.js';

export function writeDict(document: Document): Promise<void> {
  const { frame, options } = document;
  // Row numbers cannot repeat, so nothing need be remembered of them.
  const isNumbered = frame.index.length === 0 && options.duplicates !== 'group';
  const write = !isNumbered ? writeLabelled : options.omitNulls ? writeSparse : writeNumbered;
  return SpillFile.use((spill) => write(document, spill));
}

/** The keys would be half of what is set aside, so a line feed stands for each until its value comes back. */
async function writeNumbered(document: Document, spill: SpillFile): Promise<void> {
  const { encoder, fields, mapping, sink } = document;
  for await (const batch of document.batches()) {
    const members = fields.map((_, position) => ['\n', document.cells(batch, position), mapping.afterValue]);
    await spill.addRows(encoder, members, batch.length);
  }
  const kernel = new Kernel('cells');
  const quote = document.keysAreText ? '"' : '';
  await writeByColumn(document, async (position) => {
    const [before, after] = [`,${mapping.beforeKey}${quote}`, quote + mapping.afterKey];
    await sink.write(mapping.open);
    const rowNumbers = new RowNumbers(kernel, before, after, commaSeparated(sink));
    await spill.replay(position, rowNumbers, rowNumbers.inbox);
    await rowNumbers.flush();
    await sink.write(mapping.close);
  });
}

async function writeSparse(document: Document, spill: SpillFile): Promise<void> {
  const { encoder, fields, mapping } = document;
  for await (const batch of document.batches()) {
    const [numbers] = document.levels(batch);
    const templates = fields.map((_, position) => {
      const cells = document.cells(batch, position);
      const members = encoder.collect(memberOf(document, numbers, [cells]), batch.length, cells.valid);
      return [{ prefix: '', cells: members }];
    });
    await spill.addRows(encoder, templates, batch.length);
  }
  await writeByColumn(document, (position) =>
    writePartition(document, spill, position, mapping.open, mapping.close),
  );
}

async function writeLabelled(document: Document, spill: SpillFile): Promise<void> {
  const { frame, fields, options } = document;
  const partitions = new KeyedPartitions(
    document,
    spill,
    frame.index.length || 1,
    'last',
    options.omitNulls === true,
  );
  for await (const batch of document.batches()) {
    await partitions.add(
      document.levels(batch),
      fields.map((_, position) => [document.cells(batch, position)]),
      batch.length,
    );
  }
  await writeByColumn(document, (position) => partitions.write(position));
}
