import { SpillFile } from '../spill-file.js';
import { writePartition } from './columns.js';
import { commaSeparated, type Document } from './document.js';

export function writeSplit(document: Document): Promise<void> {
  return writeParts(document, []);
}

export function writeTight(document: Document): Promise<void> {
  const { index } = document.frame;
  const indexNames = index.length > 0 ? index.map((level) => level.name) : [null];
  const names: [string, unknown][] = document.options.index === false ? [] : [['index_names', indexNames]];
  return writeParts(document, [...names, ['column_names', [null]]]);
}

async function writeParts(
  document: Document,
  lastParts: readonly [key: string, value: unknown][],
): Promise<void> {
  const { sink, encoder, mapping } = document;
  const part = (key: string, value: unknown): string =>
    document.key(key) + JSON.stringify(value) + mapping.afterValue;
  const beforeData = `${part(
    'columns',
    document.fields.map((field) => field.name),
  )},${document.key('data')}[`;

  await sink.write(mapping.open);
  if (document.options.index === false) {
    await sink.write(beforeData);
    await document.writeRows((batch) => document.tuple(batch));
    await sink.write(']');
  } else {
    await SpillFile.use(async (spill) => {
      await sink.write(`${document.key('index')}[`);
      const labels = commaSeparated(sink);
      for await (const batch of document.batches()) {
        for (const chunk of encoder.chunks([',', ...document.label(batch)], batch.length))
          await labels.write(chunk);
        await spill.addRows(encoder, [[',', ...document.tuple(batch)]], batch.length);
      }
      await writePartition(document, spill, 0, `]${mapping.afterValue},${beforeData}`);
    });
  }
  await sink.write(
    mapping.afterValue + lastParts.map(([key, value]) => `,${part(key, value)}`).join('') + mapping.close,
  );
}
