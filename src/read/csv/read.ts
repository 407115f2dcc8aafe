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
import { AS_TEXT, showsDecimalComma, typeColumn } from './typing.js';

/** A table for each part. They are typed together. */
export async function openCsv(parts: readonly InputFile[], options: ReadContext): Promise<Table[]> {
  const grid = new Grid(options.null);
  const files: CsvFile[] = [];
  for (const part of parts) files.push({ part, dialect: await detectDialect(part, options) });

  const inferences = new WeakMap<ScanRequest, Promise<SchemaInference>>();
  return files.map((file) => ({
    names: file.dialect.names,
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

/** Every field is text. A column that a declared type will read comes as numbers or booleans while it can. */
function streamedFrame(dialect: Dialect, grid: Grid, options: ReadContext, request: ScanRequest): Frame {
  for (const [cause, message] of dialect.warnings) options.warn(cause, message);
  const width = dialect.names.length - (dialect.tailLooksEmpty ? dialect.unnamedTail : 0);
  const columns = wantedColumns(dialect, request).filter(({ column }) => column < width);
  const profiles = columns.map(({ name }) =>
    request.isDeclared(name) && !request.asText(name) ? new Profile() : undefined,
  );
  const semicolons = dialect.delimiter === ';';
  const decimals = columns.map(() => options.decimal);
  const plan = (rows: Grid): ColumnPlan[] => {
    for (const [at, { column }] of columns.entries()) profiles[at]?.add(rows, column, dialect.text.part);
    const commasSeen = semicolons && profiles.some((profile) => profile && showsDecimalComma(profile));
    return columns.map(({ name, column }, at) => {
      const profile = profiles[at];
      const typing = profile
        ? typeColumn(name, profile, { decimal: decimals[at], semicolons, commasSeen })
        : AS_TEXT;
      // Once a fraction has left with one decimal mark, a later row cannot switch to the other.
      if (typing.type.kind === 'float') decimals[at] ??= typing.reading & ParseMode.DecimalComma ? ',' : '.';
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
        if (width < dialect.names.length) requireEmptyTail(rows, width, dialect);
        yield { length: rows.rowCount, columns: rows.columns(plan(rows)) };
      }
    },
  };
}

function requireEmptyTail(rows: Grid, width: number, dialect: Dialect): void {
  for (let row = 0; row < rows.rowCount; row++) {
    if (rows.isBlankFrom(row, width)) continue;
    const place = placeOf(dialect.text.part, rows.line(row));
    throw new DataError(
      `${place}: ${quote(rows.source(row, width))} is in a column that has no name and was empty at first; name it with --names and --skip-rows`,
    );
  }
}
