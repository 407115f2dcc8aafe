import { TypeStats } from '../../cast/type-stats.js';
import { type Column, jsonColumn } from '../../frame/column.js';
import { mapBatches, storedLevel, unnamedLevel } from '../../frame/frame.js';
import { valuesOf } from '../../frame/values.js';
import { parseJson } from '../../json/parse.js';
import { type Json, jsonText } from '../../json/tree.js';
import { EVERYTHING, type Table } from '../table.js';

/**
 * Python's keys can be numbers or tuples, which the translation to JSON has turned into text. If every key that labels
 * a row is among `unquotedKeys`, this gives the labels their types back, with a level for each item of a tuple.
 */
export async function withTypedLabels(
  table: Table,
  unquotedKeys: ReadonlySet<string>,
  isMap: boolean,
): Promise<Table> {
  if (!isMap && table.indexNames.length !== 1) return table;
  const [labelName, ...otherNames] = table.names;
  const levelsOf = (key: string): Json[] => {
    const label = parseJson(key);
    return Array.isArray(label) && !isMap ? label : [label];
  };

  let stats: TypeStats[] = [];
  const labels = await table.frame({ ...EVERYTHING, columns: new Set([labelName]) });
  if (labels.fields[0].type.kind !== 'string') return table;
  for await (const { columns } of labels.batches()) {
    for (const key of valuesOf(columns[0]) as string[]) {
      const levels = unquotedKeys.has(key) ? levelsOf(key) : [];
      if (stats.length === 0) stats = levels.map(() => new TypeStats());
      if (levels.length === 0 || levels.length !== stats.length) return table;
      for (const [at, level] of levels.entries()) stats[at].inspect(Buffer.from(jsonText(level)));
    }
  }

  const fields = stats.map(({ type }, at) => ({ name: at === 0 ? labelName : unnamedLevel(at), type }));
  const names = fields.map(({ name }) => name);
  const indexNames = isMap ? [] : names;
  const typed = (keys: Column): Column[] => {
    const rows = (valuesOf(keys) as string[]).map(levelsOf);
    return fields.map(({ type }, at) =>
      jsonColumn(
        type,
        rows.map((levels) => (levels[at] === null ? null : jsonText(levels[at]))),
      ),
    );
  };
  return {
    names: [...names, ...otherNames],
    indexNames,
    async frame(request) {
      const frame = await table.frame(request);
      if (frame.fields[0]?.name !== labelName) return frame;
      const shape = { fields: [...fields, ...frame.fields.slice(1)], index: indexNames.map(storedLevel) };
      return mapBatches(frame, shape, ({ length, columns: [keys, ...others] }) => ({
        length,
        columns: [...typed(keys), ...others],
      }));
    },
  };
}
