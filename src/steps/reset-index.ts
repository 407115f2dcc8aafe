import { DataError } from '../errors/errors.js';
import { quote } from '../errors/quote.js';
import { countingColumn } from '../frame/build.js';
import { type Frame, mapBatches, storedLevel } from '../frame/frame.js';
import { BIGINT } from '../frame/types.js';
import { type Columns, dataNames, type Operator, type Step } from './step.js';

interface ResetIndex extends Operator {
  readonly kind: 'resetIndex';
}

/** `--reset-index` makes the index, or else the row numbers, into columns. */
export function resetIndexSteps({ resetIndex }: { readonly resetIndex?: boolean }): Step<ResetIndex>[] {
  return resetIndex ? [{ resolve, keepsRows: true }] : [];
}

function resolve(input: Columns): ResetIndex {
  const data = dataNames(input);
  const names = columnNames(input.names.slice(0, input.indexLevels), data);
  return {
    kind: 'resetIndex',
    output: { names: [...names, ...data], indexLevels: 0 },
    run: (frame) => (frame.index.length > 0 ? withoutIndex(frame, names) : withRowNumbers(frame, names[0])),
    lineage: { sourceOf: (name) => (names.includes(name) ? undefined : name), reads: () => [] },
  };
}

/** The names that pandas gives the columns of an index. */
function columnNames(levels: readonly string[], data: readonly string[]): string[] {
  const lone = data.includes('index') ? 'level_0' : 'index';
  const names =
    levels.length === 0
      ? [lone]
      : levels.map((name, level) => storedLevel(name).name ?? (levels.length > 1 ? `level_${level}` : lone));
  const taken = names.find((name) => data.includes(name));
  if (taken !== undefined) throw new DataError(`--reset-index: there is a column ${quote(taken)} already`);
  return names;
}

function withoutIndex(frame: Frame, names: readonly string[]): Frame {
  const fields = frame.fields.map((field, at) => ({ ...field, name: names[at] ?? field.name }));
  return { ...frame, index: [], fields };
}

function withRowNumbers(frame: Frame, name: string): Frame {
  return mapBatches(
    frame,
    { fields: [{ name, type: BIGINT }, ...frame.fields] },
    ({ length, columns }, firstRow) => ({
      length,
      columns: [countingColumn(firstRow, length), ...columns],
    }),
  );
}
