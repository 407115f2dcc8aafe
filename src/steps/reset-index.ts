import { DataError } from '../errors/errors.js';
import { quote } from '../errors/quote.js';
import { countingColumn } from '../frame/build.js';
import { type Frame, mapBatches, storedLevel } from '../frame/frame.js';
import { BIGINT } from '../frame/types.js';

/** The names that pandas gives the index's columns. `levels` are the names of the index's fields. */
export function resetNames(levels: readonly string[], dataNames: readonly string[]): string[] {
  const lone = dataNames.includes('index') ? 'level_0' : 'index';
  const names =
    levels.length === 0
      ? [lone]
      : levels.map((name, level) => storedLevel(name).name ?? (levels.length > 1 ? `level_${level}` : lone));
  const taken = names.find((name) => dataNames.includes(name));
  if (taken !== undefined) throw new DataError(`--reset-index: there is a column ${quote(taken)} already`);
  return names;
}

/** Makes the index, or else the row numbers, into columns with these names. */
export function resetIndex(frame: Frame, names: readonly string[]): Frame {
  if (frame.index.length > 0) {
    return {
      ...frame,
      index: [],
      fields: frame.fields.map((field, at) => ({ ...field, name: names[at] ?? field.name })),
    };
  }
  return mapBatches(
    frame,
    { fields: [{ name: names[0], type: BIGINT }, ...frame.fields] },
    ({ length, columns }, firstRow) => ({
      length,
      columns: [countingColumn(firstRow, length), ...columns],
    }),
  );
}
