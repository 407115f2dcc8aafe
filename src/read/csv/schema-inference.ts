import { DataError } from '../../errors/errors.js';
import type { Warn } from '../../errors/warnings.js';
import { type ReadContext, typingRows } from '../context.js';
import type { InputFile } from '../source/source.js';
import type { ScanRequest } from '../table.js';
import { type DialectOverrides, detectDialect } from './detect.js';
import { type Dialect, DialectMismatch } from './dialect.js';
import type { Grid } from './grid.js';
import { Profile } from './profile.js';
import { dataRows } from './rows.js';
import { showsDecimalComma, type Typing, typeColumn } from './typing.js';

export interface CsvFile {
  readonly part: InputFile;
  /** Revised when a late row shows that it was wrong. */
  dialect: Dialect;
  overrides?: DialectOverrides;
}

export function wantedColumns(
  { names }: Dialect,
  request: Pick<ScanRequest, 'columns'>,
): { name: string; column: number }[] {
  return names.map((name, column) => ({ name, column })).filter(({ name }) => request.columns.has(name));
}

/** Reads files for the types of their columns. */
export class SchemaInference {
  /** By column name. */
  readonly profiles = new Map<string, Profile>();
  readonly rowCounts = new Map<CsvFile, number>();
  private readonly semicolons: boolean;
  private readonly profiled: Pick<ScanRequest, 'columns'>;
  /** Held until a file has borne its dialect out. */
  private warnings = new Map<string, string>();
  /** Those of a complete survey, which every file's frame asks for. */
  private finalTypings: Map<string, Typing> | undefined;

  constructor(
    private readonly files: readonly CsvFile[],
    private readonly grid: Grid,
    private readonly options: ReadContext,
    private readonly request: ScanRequest,
  ) {
    this.semicolons = files.every((file) => file.dialect.delimiter === ';');
    // Between semicolons, how `1.234` reads depends on the other columns too.
    this.profiled = this.semicolons
      ? { columns: new Set(files.flatMap((file) => file.dialect.names)) }
      : request;
  }

  /** Reads all the files, and tells what was odd in them. */
  async complete(): Promise<this> {
    let rowsLeft = typingRows(this.options);
    for (const file of this.files) {
      await this.addFile(file, rowsLeft);
      this.tellOfRows();
      rowsLeft -= this.rowCounts.get(file) as number;
    }
    this.finalTypings = this.typings(this.options.warn);
    return this;
  }

  /** Adds the first blocks of a file, or all, starting over if it turns out to have another dialect. */
  async addFile(file: CsvFile, maxRows: number, maxBlocks = Number.POSITIVE_INFINITY): Promise<void> {
    const before = Array.from(this.profiles, ([name, profile]) => [name, profile.copy()] as const);
    try {
      let blocks = 0;
      for await (const _ of this.blocks(file, maxRows)) if (++blocks === maxBlocks) break;
    } catch (error) {
      if (!(error instanceof DialectMismatch) || file.overrides?.[error.about] !== undefined) throw error;
      const override =
        error.about === 'escape' ? { escape: '\\' } : { encoding: new DataError(error.message) };
      file.overrides = { ...file.overrides, ...override };
      file.dialect = await detectDialect(file.part, this.options, file.overrides);
      this.profiles.clear();
      for (const [name, profile] of before) this.profiles.set(name, profile);
      await this.addFile(file, maxRows, maxBlocks);
    }
  }

  /** Adds a file a block at a time. The block is in the grid, and what is yielded is whether it held a new class. */
  async *blocks(file: CsvFile, maxRows: number): AsyncGenerator<boolean> {
    const warnings = new Map(file.dialect.warnings);
    this.warnings = warnings;
    const warn: Warn = (cause, message) => void (warnings.has(cause) || warnings.set(cause, message));
    const columns = wantedColumns(file.dialect, this.profiled).map(({ name, column }) => {
      const profile = this.profiles.get(name) ?? new Profile();
      this.profiles.set(name, profile);
      return { column, profile };
    });
    let count = 0;
    this.rowCounts.set(file, count);
    for await (const rows of dataRows(file.dialect, this.grid, this.options, {
      access: 'forward',
      maxRows,
      warn,
    })) {
      let hasNews = false;
      for (const { column, profile } of columns) hasNews = profile.add(rows, column, file.part) || hasNews;
      count += rows.rowCount;
      this.rowCounts.set(file, count);
      yield hasNews;
    }
  }

  /** Gives the warnings about the rows of the file that was added last. */
  tellOfRows(): void {
    for (const [cause, message] of this.warnings) this.options.warn(cause, message);
  }

  /** By column name, going by the rows so far. */
  typings(warn?: Warn): Map<string, Typing> {
    if (this.finalTypings) return this.finalTypings;
    const { profiles, semicolons, request } = this;
    const commasSeen = semicolons && [...profiles.values()].some(showsDecimalComma);
    const typings = new Map<string, Typing>();
    for (const [name, profile] of profiles) {
      if (!request.columns.has(name) || request.asText(name)) continue;
      const typing = typeColumn(name, profile, { decimal: this.options.decimal, semicolons, commasSeen });
      if (typing.warning && !request.isDeclared(name)) warn?.(...typing.warning);
      typings.set(name, typing);
    }
    return typings;
  }
}
