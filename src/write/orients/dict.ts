import { Numberer } from '../../encode/row-numbers.js';
import { Kernel } from '../../wasm/kernel.js';
import { Shelf } from '../spill-file.js';
import { writeByColumn, writeLane } from './columns.js';
import { commaSeparated, type Document } from './document.js';
import { KeyedLanes, memberOf } from './keyed.js';

export function writeDict(document: Document): Promise<void> {
  const { frame, options } = document;
  // Row numbers cannot repeat, so nothing need be remembered of them.
  const isNumbered = frame.index.length === 0 && options.duplicates !== 'group';
  const write = !isNumbered ? writeLabelled : options.omitNulls ? writeSparse : writeNumbered;
  return Shelf.use((shelf) => write(document, shelf));
}

/** The keys would be half of what is set aside, so a line feed stands for each until its value comes back. */
async function writeNumbered(document: Document, shelf: Shelf): Promise<void> {
  const { encoder, fields, mapping, sink } = document;
  for await (const batch of document.batches()) {
    const members = fields.map((_, position) => ['\n', document.cells(batch, position), mapping.afterValue]);
    await shelf.addRows(encoder, members, batch.length);
  }
  const kernel = new Kernel('cells');
  const quote = document.keysAreText ? '"' : '';
  await writeByColumn(document, async (position) => {
    const [before, after] = [`,${mapping.beforeKey}${quote}`, quote + mapping.afterKey];
    await sink.write(mapping.open);
    const numberer = new Numberer(kernel, before, after, commaSeparated(sink));
    await shelf.replay(position, numberer, numberer.inbox);
    await numberer.flush();
    await sink.write(mapping.close);
  });
}

async function writeSparse(document: Document, shelf: Shelf): Promise<void> {
  const { encoder, fields, mapping } = document;
  for await (const batch of document.batches()) {
    const [numbers] = document.levels(batch);
    const templates = fields.map((_, position) => {
      const cells = document.cells(batch, position);
      const members = encoder.collect(memberOf(document, numbers, [cells]), batch.length, cells.valid);
      return [{ prefix: '', cells: members }];
    });
    await shelf.addRows(encoder, templates, batch.length);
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
