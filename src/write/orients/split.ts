import { SpillFile } from '../spill-file.js';
import { writePartition } from './columns.js';
import { commaSeparated, type OrientContext } from './context.js';

export function writeSplit(context: OrientContext): Promise<void> {
  return writeMembers(context, []);
}

export function writeTight(context: OrientContext): Promise<void> {
  const { index } = context.frame;
  const indexNames = index.length > 0 ? index.map((level) => level.name) : [null];
  const names: [string, unknown][] = context.options.index === false ? [] : [['index_names', indexNames]];
  return writeMembers(context, [...names, ['column_names', context.columnLevelNames]]);
}

/** Writes the members of `split`, and then any others. */
async function writeMembers(
  context: OrientContext,
  others: readonly [key: string, value: unknown][],
): Promise<void> {
  const { sink, encoder, mapping } = context;
  const keyPrefix = (key: string): string => context.keyPrefix(JSON.stringify(key));
  const member = (key: string, json: string): string => keyPrefix(key) + json + mapping.afterValue;
  const beforeData = `${member('columns', `[${context.columnLabels.join(',')}]`)},${keyPrefix('data')}[`;

  await sink.write(mapping.open);
  if (context.options.index === false) {
    await sink.write(beforeData);
    await context.writeRows((batch) => context.array(batch));
    await sink.write(']');
  } else {
    await SpillFile.use(async (spill) => {
      await sink.write(`${keyPrefix('index')}[`);
      const labels = commaSeparated(sink);
      for await (const batch of context.batches()) {
        for (const chunk of encoder.chunks([',', ...context.label(batch)], batch.length))
          await labels.write(chunk);
        await spill.addRows(encoder, [[',', ...context.array(batch)]], batch.length);
      }
      await writePartition(context, spill, 0, `]${mapping.afterValue},${beforeData}`);
    });
  }
  await sink.write(
    mapping.afterValue +
      others.map(([key, value]) => `,${member(key, JSON.stringify(value))}`).join('') +
      mapping.close,
  );
}
