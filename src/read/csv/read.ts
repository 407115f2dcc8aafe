import { DataError } from '../../errors/errors.js';
import { quote } from '../../errors/quote.js';
import type { Batch, Frame } from '../../frame/frame.js';
import { ParseMode } from '../../wasm/csv-codes.js';
import type { ReadContext } from '../context.js';
import type { InputFile } from '../source/source.js';
import type { ScanRequest, Table } from '../table.js';
import { placeOf } from '../text/lines.js';
import { detectDialect } from './detect.js';
import type { Dialect } from './dialect.js';
import { type ColumnPlan, Grid } from './grid.js';
import { Profile } from './profile.js';
import { dataRows } from './rows.js';
import { type CsvFile, SchemaInference, wantedColumns } from './schema-inference.js';
import { inferredFrame, speculativeFrame } from './typed.js';
import { AS_TEXT, numberStyle, typeColumn, typesFlag } from './typing.js';

/** A table for each file. Their columns are typed together. */
export async function openCsv(inputs: readonly InputFile[], options: ReadContext): Promise<Table[]> {
  const grid = new Grid(options.null);
  const files: CsvFile[] = [];
  for (const input of inputs) files.push({ input, dialect: await detectDialect(input, grid, options) });

  const inferences = new WeakMap<ScanRequest, Promise<SchemaInference>>();
  return files.map((file) => ({
    names: file.dialect.top.names,
    indexNames: [],
    async frame(request: ScanRequest): Promise<Frame> {
      if (options.singlePass) return streamedFrame(file.dialect, grid, options, request);
      if (options.speculation?.take())
        return speculativeFrame(file, grid, options, request, options.speculation);
      const inference =
        inferences.get(request) ?? new SchemaInference(files, grid, options, request).complete();
      inferences.set(request, inference);
      return inferredFrame(file, grid, options, request, await inference);
    },
  }));
}

/** A frame for a single pass. Its fields are text, but a column with a declared type is parsed while its cells allow. */
function streamedFrame(dialect: Dialect, grid: Grid, options: ReadContext, request: ScanRequest): Frame {
  for (const [cause, message] of dialect.warnings) options.warn(cause, message);
  options.explain?.(dialect.text.part.name, dialect.flags);
  const { names, unnamedTail, tailLooksEmpty } = dialect.top;
  const named = names.length - (tailLooksEmpty ? unnamedTail : 0);
  const width = Math.max(named, names.findLastIndex((name) => request.isDeclared(name)) + 1);
  const wanted = wantedColumns(dialect, request);
  const columns = wanted.filter(({ column }) => column < width);
  const profiles = columns.map(({ name }) =>
    request.isDeclared(name) && !request.asText(name) ? new Profile() : undefined,
  );
  const semicolons = dialect.delimiter === ';';
  const decimals = columns.map(() => options.decimal);
  const plan = (rows: Grid): ColumnPlan[] => {
    for (const [at, { column }] of columns.entries()) profiles[at]?.add(rows, column, dialect.text.part);
    const style = numberStyle(
      profiles.filter((profile) => profile !== undefined),
      semicolons,
    );
    return columns.map(({ name, column }, at) => {
      const profile = profiles[at];
      const typing = profile ? typeColumn(name, profile, { ...style, decimal: decimals[at] }) : AS_TEXT;
      // Once a fraction has been written with one decimal mark, a later row cannot switch to the other.
      if (typing.type.kind === 'float') decimals[at] ??= typing.mode & ParseMode.DecimalComma ? ',' : '.';
      return { column, ...typing };
    });
  };
  return {
    fields: columns.map(({ name }) => ({ name, type: AS_TEXT.type })),
    index: [],
    repeatable: false,
    async *batches(): AsyncIterable<Batch> {
      const pass = { access: 'final', maxRows: options.rowLimit, warn: options.warn } as const;
      for await (const rows of dataRows(dialect, grid, options, pass)) {
        if (columns.length < wanted.length) requireEmptyTail(rows, width, dialect);
        yield { length: rows.rowCount, columns: rows.columns(plan(rows)) };
      }
    },
  };
}

function requireEmptyTail(rows: Grid, width: number, dialect: Dialect): void {
  for (let row = 0; row < rows.rowCount; row++) {
    if (rows.isBlankFrom(row, width)) continue;
    const place = placeOf(dialect.text.part, rows.line(row));
    const flag = typesFlag(dialect.top.names[dialect.top.names.length - 1], 'string');
    throw new DataError(
      `${place}: ${quote(rows.source(row, width))} is in a column that has no name and was empty at first; ${flag} keeps that column`,
    );
  }
}
