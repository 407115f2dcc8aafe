import { quote } from '../../errors/quote.js';
import type { Batch, Frame } from '../../frame/frame.js';
import { STRING } from '../../frame/types.js';
import type { ReadContext } from '../context.js';
import { shellWord } from '../layout/input.js';
import type { InputFile } from '../source/source.js';
import { SpoolCache } from '../source/spool-cache.js';
import type { ScanRequest, Table } from '../table.js';
import { gridsOf } from './batches.js';
import { MAX_SHEET_COLUMNS } from './cells.js';
import { chooseSheet } from './choose-sheet.js';
import { ColumnStats } from './columns.js';
import { findSheetTable, type SheetColumn, type SheetTable } from './sheet-table.js';
import { spoolSheet } from './spooled-sheet.js';
import { readSharedStrings } from './strings.js';
import { readStyles } from './styles.js';
import { openWorkbook } from './workbook.js';

/** A table for each workbook, from one of its sheets. They are typed together. */
export async function openExcel(files: readonly InputFile[], context: ReadContext): Promise<Table[]> {
  const cache = new SpoolCache();
  context.defer(() => cache.close());
  const tables: SheetTable[] = [];
  for (const file of files) tables.push(await openSheet(file, cache, context));

  const united = new Map<string, ColumnStats>();
  const statsOf = (name: string): ColumnStats => {
    const stats = united.get(name) ?? new ColumnStats();
    united.set(name, stats);
    return stats;
  };
  for (const { columns } of tables) for (const { name, stats } of columns) statsOf(name).merge(stats);
  return tables.map((table) => ({
    names: table.columns.map(({ name }) => name),
    indexNames: [],
    async frame(request: ScanRequest): Promise<Frame> {
      const wanted = table.columns.filter(({ name }) => request.columns.has(name));
      warnOfErrors(table, wanted, context);
      const columns = wanted.map((column) => ({
        ...column,
        stats: statsOf(column.name),
        asText: context.infer === false || request.asText(column.name),
      }));
      return frameOf(table, columns);
    },
  }));
}

async function openSheet(file: InputFile, cache: SpoolCache, context: ReadContext): Promise<SheetTable> {
  const workbook = await openWorkbook(file);
  const sheet = await chooseSheet(workbook, context);
  const cellContext = {
    isDate1904: workbook.isDate1904,
    styles: await readStyles(workbook.styles),
    sharedStrings: await readSharedStrings(workbook.sharedStrings),
  };
  const table = await findSheetTable(await spoolSheet(sheet.part(), cellContext, cache), context);
  const skipRows = context.table === undefined ? ['--skip-rows', String(table.firstLine - 1)] : [];
  context.explain?.(file.name, ['--sheet', sheet.name, ...skipRows]);
  return table;
}

function warnOfErrors({ name }: SheetTable, columns: readonly SheetColumn[], { warn }: ReadContext): void {
  for (const [code, reference] of columns.flatMap(({ errors }) => [...errors])) {
    const fault =
      code === ''
        ? 'is a formula with no stored result, and is read as null; saving the workbook in Excel stores the results'
        : `holds the error ${quote(code)}, which is read as null; --null ${shellWord(code)} confirms it`;
    warn(`error cell ${code}`, `${name}, cell ${reference} ${fault}`);
  }
}

function frameOf(table: SheetTable, columns: readonly (SheetColumn & { readonly asText: boolean })[]): Frame {
  const positions = new Int32Array(MAX_SHEET_COLUMNS).fill(-1);
  for (const [at, { position }] of columns.entries()) if (position >= 0) positions[position] = at;
  let current: { firstRow: number; rowNumbers: readonly number[] } = { firstRow: 0, rowNumbers: [] };
  return {
    fields: columns.map(({ name, stats, asText }) => ({ name, type: asText ? STRING : stats.type })),
    index: [],
    repeatable: true,
    origin(row: number): string {
      const number = current.rowNumbers[row - current.firstRow];
      return number === undefined
        ? `${table.name}, row ${row + 1} of the table`
        : `${table.name}, row ${number}`;
    },
    async *batches(): AsyncIterable<Batch> {
      let firstRow = 0;
      for await (const rows of table.rows()) {
        for (const { rowNumbers, cells } of gridsOf(rows, positions, columns.length)) {
          current = { firstRow, rowNumbers };
          firstRow += rowNumbers.length;
          yield {
            length: rowNumbers.length,
            columns: columns.map(({ stats, asText }, at) => stats.column(rows.block, cells[at], asText)),
          };
        }
      }
    },
  };
}
