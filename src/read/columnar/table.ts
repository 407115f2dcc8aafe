import { DataError, UsageError } from '../../errors/errors.js';
import { MAX_COLUMNS, tooManyColumns } from '../../errors/limits.js';
import { quote, visible } from '../../errors/quote.js';
import type { Warn } from '../../errors/warnings.js';
import { countingColumn } from '../../frame/build.js';
import { type Batch, type Frame, type IndexLevel, storedLevel, unnamedLevel } from '../../frame/frame.js';
import { uniqueNames } from '../../frame/names.js';
import { BIGINT, type Field } from '../../frame/types.js';
import type { ScanRequest, Table } from '../table.js';

/** Batches this long keep a column's cells in the processor's cache. */
export const BATCH_ROWS = 8192;

export interface PlacedBatch extends Batch {
  /** The rows before it in the file, skipped ones included. */
  readonly firstRow: number;
}

/** A Parquet or Arrow file whose schema has been read. */
export interface ColumnarFile {
  readonly name: string;
  readonly fields: readonly Field[];
  /** The JSON that pandas stores about its index. */
  readonly pandas: string | undefined;
  readonly rowCount?: number;
  readonly repeatable: boolean;
  /** The columns at `positions`, in that order. */
  batches(positions: readonly number[], request: ScanRequest): AsyncIterable<PlacedBatch>;
}

interface Range {
  readonly start: number;
  readonly stop: number;
  readonly step: number;
  readonly name: unknown;
}

/** The file as a table, with the index that pandas stored in it. */
export function columnarTable(file: ColumnarFile, warn: Warn): Table {
  if (file.fields.length > MAX_COLUMNS) throw tooManyColumns(file.name);
  const ownNames = uniqueNames(
    file.fields.map(({ name }) => name),
    file.name,
    warn,
  );
  const fields = file.fields.map((field, at) => ({ ...field, name: ownNames[at] }));
  const { levels, range, periods = [] } = storedIndex(file, ownNames);
  const rangeName =
    range &&
    (range.name === null || ownNames.includes(String(range.name)) ? unnamedLevel(0) : String(range.name));
  const rangeFields = rangeName === undefined ? [] : [{ name: rangeName, type: BIGINT }];
  const indexPositions = levels.map(({ position }) => position);
  const dataPositions = [...fields.keys()].filter((position) => !indexPositions.includes(position));
  const indexNames =
    rangeName === undefined ? indexPositions.map((position) => ownNames[position]) : [rangeName];

  return {
    names: [...indexNames, ...dataPositions.map((position) => ownNames[position])],
    indexNames,
    async frame(request: ScanRequest): Promise<Frame> {
      const positions = [
        ...indexPositions,
        ...dataPositions.filter((position) => request.columns.has(ownNames[position])),
      ];
      const period = positions.map((position) => ownNames[position]).find((name) => periods.includes(name));
      if (period !== undefined) {
        warn(
          'period',
          `${file.name}: column ${quote(period)} holds pandas periods, which are stored as counts from 1970; to_timestamp() in pandas makes dates of them`,
        );
      }
      let skippedRows = 0;
      return {
        origin: (row) => `${file.name}, row ${skippedRows + row + 1}`,
        fields: [...rangeFields, ...positions.map((position) => fields[position])],
        index: rangeName === undefined ? levels : [storedLevel(rangeName)],
        repeatable: file.repeatable,
        async *batches(): AsyncIterable<Batch> {
          let given = 0;
          for await (const { length, columns, firstRow } of file.batches(positions, request)) {
            if (length === 0) continue;
            skippedRows = firstRow - given;
            given += length;
            yield {
              length,
              columns: range
                ? [countingColumn(range.start + firstRow * range.step, length, range.step), ...columns]
                : columns,
            };
          }
        },
      };
    },
  };
}

function storedIndex(
  file: ColumnarFile,
  names: readonly string[],
): { levels: (IndexLevel & { position: number })[]; range?: Range; periods?: string[] } {
  try {
    const stored: {
      index_columns: (string | Range)[];
      columns: { name: unknown; field_name: string; numpy_type: unknown }[];
    } = JSON.parse(file.pandas ?? '');
    const periods = stored.columns
      .filter((column) => String(column.numpy_type).startsWith('period['))
      .map((column) => column.field_name);
    const [first] = stored.index_columns;
    if (typeof first === 'object') {
      const isDefault = first.start === 0 && first.step === 1 && first.name === null;
      const count = Math.max(Math.ceil((first.stop - first.start) / first.step), 0);
      // As in pandas, a range that does not fit the rows is left over from another table.
      const fits =
        [first.start, first.step, count].every(Number.isSafeInteger) && count === (file.rowCount ?? count);
      return { levels: [], periods, range: fits && !isDefault ? first : undefined };
    }
    const levels = [...new Set(stored.index_columns as string[])].map((field) => {
      const name = stored.columns.find((column) => column.field_name === field)?.name ?? field;
      return { ...storedLevel(String(name)), position: names.indexOf(field) };
    });
    return { levels: levels.filter(({ position }) => position >= 0), periods };
  } catch {
    // No metadata, or none that pandas would understand: then there is no index.
    return { levels: [] };
  }
}

/** Whatever a decoder throws at bad bytes, as a message about the file. */
export function damaged(name: string, format: string, error: unknown): Error {
  if (error instanceof DataError || error instanceof UsageError) return error;
  // What the language itself says of a bad index or length would tell the user nothing.
  const isTelling = error instanceof Error && !(error instanceof TypeError || error instanceof RangeError);
  const reason = isTelling ? ` (${visible(error.message.slice(0, 200))})` : '';
  return new DataError(`${name}: the ${format} data is damaged or cut short${reason}`, { cause: error });
}
