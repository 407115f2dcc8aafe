import { MAX_COLUMNS, tooManyColumns } from '../../errors/limits.js';
import { quote } from '../../errors/quote.js';
import type { Warn } from '../../errors/warnings.js';
import { countingColumn } from '../../frame/build.js';
import { type Batch, type Frame, storedLevel, unnamedLevel } from '../../frame/frame.js';
import { uniqueNames } from '../../frame/names.js';
import { BIGINT, type Field } from '../../frame/types.js';
import type { ScanRequest, Table } from '../table.js';
import type { PandasMetadata } from './pandas.js';
import { columnLabels } from './pandas-labels.js';

export { damaged } from './damage.js';

/** Batches this long keep a column's cells in the processor's cache. */
export const BATCH_ROWS = 8192;

export interface PlacedBatch extends Batch {
  /** The number of rows before the batch in the file, including those that were skipped. */
  readonly firstRow: number;
}

/** A Parquet or Arrow file whose schema has been read. */
export interface ColumnarFile {
  readonly name: string;
  readonly fields: readonly Field[];
  readonly pandas: PandasMetadata;
  readonly repeatable: boolean;
  /** An Arrow file has to be scanned for this, so it is asked for only when it matters. */
  rowCount(): Promise<number>;
  /** The columns at `positions`, in that order. */
  batches(positions: readonly number[], request: ScanRequest): AsyncIterable<PlacedBatch>;
}

/** The file as a table, with the index and the column labels that pandas stored in it. */
export async function columnarTable(file: ColumnarFile, warn: Warn): Promise<Table> {
  if (file.fields.length > MAX_COLUMNS) throw tooManyColumns(file.name);
  const { pandas } = file;
  const names = uniqueNames(
    file.fields.map(({ name }) => name),
    file.name,
    warn,
  );
  const indexPositions = pandas.indexFields
    .map((name) => names.indexOf(name))
    .filter((position) => position >= 0);
  const dataPositions = [...names.keys()].filter((position) => !indexPositions.includes(position));
  const fields = file.fields.map((field, at) => ({ ...field, name: names[at] }));
  const labels = columnLabels(
    dataPositions.map((position) => file.fields[position].name),
    pandas.columnIndexes,
  );
  for (const [at, label] of labels?.entries() ?? []) fields[dataPositions[at]].metadata = { label };

  // As in pandas, a range that does not have the file's number of rows is left over from another table.
  const hasRange =
    pandas.range && indexPositions.length === 0 && pandas.range.length === (await file.rowCount());
  const range = hasRange ? pandas.range : undefined;
  const rangeName = range?.name === undefined || names.includes(range.name) ? unnamedLevel(0) : range.name;
  const indexNames = range ? [rangeName] : indexPositions.map((position) => names[position]);
  const index = indexNames.map((name) => storedLevel((!range && pandas.columns.get(name)?.name) || name));

  return {
    names: [...indexNames, ...dataPositions.map((position) => names[position])],
    indexNames,
    async frame(request: ScanRequest): Promise<Frame> {
      const positions = [
        ...indexPositions,
        ...dataPositions.filter((position) => request.columns.has(names[position])),
      ];
      const read = positions.map((position) => fields[position]);
      warnOfPeriods(file, read, warn);
      let skippedRows = 0;
      return {
        origin: (row) => `${file.name}, row ${skippedRows + row + 1}`,
        fields: range ? [{ name: rangeName, type: BIGINT }, ...read] : read,
        index,
        repeatable: file.repeatable,
        async *batches(): AsyncIterable<Batch> {
          let given = 0;
          for await (const { length, columns, firstRow } of file.batches(positions, request)) {
            skippedRows = firstRow - given;
            given += length;
            const rowLabels = range
              ? [countingColumn(range.start + firstRow * range.step, length, range.step)]
              : [];
            yield { length, columns: [...rowLabels, ...columns] };
          }
        },
      };
    },
  };
}

function warnOfPeriods(file: ColumnarFile, fields: readonly Field[], warn: Warn): void {
  const period = fields.find(({ name }) => file.pandas.columns.get(name)?.numpyType.startsWith('period['));
  if (!period) return;
  warn(
    'period',
    `${file.name}: column ${quote(period.name)} holds pandas periods, which are stored as counts from 1970; to_timestamp() in pandas makes dates of them`,
  );
}
