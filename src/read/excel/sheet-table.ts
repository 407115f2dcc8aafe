import { DataError } from '../../errors/errors.js';
import { uniqueNames } from '../../frame/names.js';
import type { ReadContext } from '../context.js';
import { filledCells } from '../layout/row.js';
import { findTable } from '../layout/table.js';
import type { TableTop } from '../layout/top.js';
import type { TableRows } from './batches.js';
import { cleaned, stringOfCell } from './cell-text.js';
import { CellKind, cellReference, isText, textLength } from './cells.js';
import { ColumnStats } from './columns.js';
import { LayoutRows } from './layout-rows.js';
import type { SpooledSheet } from './spooled-sheet.js';

export interface SheetColumn {
  readonly name: string;
  /** Its column in the sheet, where A is 0. */
  readonly position: number;
  readonly stats: ColumnStats;
  /** The first cell of each kind of error, by its code. */
  readonly errors: ReadonlyMap<string, string>;
}

/** The table in a sheet, without its titles, its header and the empty columns around it. */
export interface SheetTable {
  readonly name: string;
  /** The number of the table's first row. */
  readonly firstLine: number;
  readonly columns: readonly SheetColumn[];
  rows(): AsyncIterable<TableRows>;
}

interface ColumnNotes extends Omit<SheetColumn, 'name'> {
  readonly errors: Map<string, string>;
  /** It has a name or a value. */
  isUsed: boolean;
}

/** The numbers of the first and last of some rows. */
interface RowRange {
  readonly first: number;
  last: number;
}

/** Excel has about fifteen error codes, but a file may hold any text as one. */
const MAX_ERROR_CODES = 20;

export async function findSheetTable(sheet: SpooledSheet, context: ReadContext): Promise<SheetTable> {
  if (sheet.columnCount === 0) throw new DataError(`${sheet.name} is empty`);
  const { top, ranges } = await findRows(sheet, context);
  const rows = (): AsyncIterable<TableRows> => rowsIn(sheet, ranges, context);

  const all: ColumnNotes[] = Array.from({ length: sheet.columnCount }, (_, at) => ({
    position: sheet.firstColumn + at,
    stats: new ColumnStats(),
    errors: new Map<string, string>(),
    isUsed: top.header.some(({ cells }) => cells[at].trim() !== ''),
  }));
  for await (const some of rows()) noteCells(some, all, sheet.firstColumn);

  const start = Math.max(
    0,
    all.findIndex(({ isUsed }) => isUsed),
  );
  const used = all.slice(start, all.findLastIndex(({ isUsed }) => isUsed) + 1);
  const names = nameColumns(top, start, used.length, sheet.name, context);
  const columns = names.map(
    (name, at): SheetColumn => ({
      name,
      ...(used[at] ?? { position: -1, stats: new ColumnStats(), errors: new Map() }),
    }),
  );
  return { name: sheet.name, firstLine: top.line, columns, rows };
}

function noteCells(
  { block, indexes, numbers }: TableRows,
  notes: readonly ColumnNotes[],
  firstColumn: number,
): void {
  const { rowOffsets, columns, kinds } = block;
  for (let at = 0; at < indexes.length; at++) {
    const row = indexes[at];
    if (row < 0) continue;
    for (let cell = rowOffsets[row]; cell < rowOffsets[row + 1]; cell++) {
      const column = notes[columns[cell] - firstColumn];
      column.stats.add(block, cell);
      column.isUsed ||= !isText(kinds[cell]) || textLength(block, cell) > 0;
      if (kinds[cell] !== CellKind.Error || column.errors.size === MAX_ERROR_CODES) continue;
      const code = stringOfCell(block, cell);
      if (!column.errors.has(code)) column.errors.set(code, cellReference(column.position, numbers[at]));
    }
  }
}

async function findRows(
  sheet: SpooledSheet,
  context: ReadContext,
): Promise<{ top: TableTop; ranges: RowRange[] }> {
  const layoutRows = new LayoutRows(sheet, context);
  // The rows are as wide as the sheet, which may be wider than the table, so `--names` is applied afterwards.
  const options = {
    ...context,
    names: undefined,
    declared: undefined,
    header: context.names ? false : context.header,
  };
  const { name } = sheet;
  const input = { options, name, warn: context.warn, place: (line: number) => `${name}, row ${line}` };
  const { top, blocks } = await findTable(layoutRows.chunks(), input);
  layoutRows.headerStarts = new Set(top.header.map((row) => filledCells(row)[0]));

  const ranges: RowRange[] = [];
  for await (const rows of blocks) {
    for (const { line, previousLine } of rows) {
      const range = ranges.at(-1);
      if (range?.last === previousLine) range.last = line;
      else ranges.push({ first: line, last: line });
    }
  }
  return { top, ranges };
}

/** A range spans rows that the sheet lacks only under `--keep-empty-rows`. */
async function* rowsIn(
  sheet: SpooledSheet,
  ranges: readonly RowRange[],
  context: ReadContext,
): AsyncGenerator<TableRows> {
  let range = 0;
  let next = ranges[0]?.first;
  for await (const stored of sheet.blocks()) {
    const [indexes, numbers]: number[][] = [[], []];
    for (let index = 0; index < stored.rowNumbers.length; index++) {
      const line = stored.rowNumbers[index];
      while (next <= line) {
        indexes.push(next === line ? index : -1);
        numbers.push(next);
        next = next < ranges[range].last ? next + 1 : ranges[++range]?.first;
      }
    }
    if (indexes.length > 0)
      yield { block: cleaned(stored, context.trim === true, context.null ?? []), indexes, numbers };
    if (range === ranges.length) return;
  }
}

/** The names of `count` columns from `start` on. Those that go by position are counted from `start`. */
function nameColumns(
  top: TableTop,
  start: number,
  count: number,
  place: string,
  context: ReadContext,
): readonly string[] {
  const { names, declared, warn } = context;
  if (names && names.length < count)
    throw new DataError(`${place}: the table has ${count} columns, but --names gives ${names.length}`);
  const nameAt = (at: number): string => {
    if (top.header.length === 0) return declared?.[at] ?? String(at);
    return top.names[start + at] === `Unnamed: ${start + at}` ? `Unnamed: ${at}` : top.names[start + at];
  };
  return uniqueNames(names ?? Array.from({ length: count }, (_, at) => nameAt(at)), place, warn);
}
