import type { Warn } from '../../errors/warnings.js';
import { type ReadContext, typingRows } from '../context.js';
import { NOT_DATA_CAUSES } from '../layout/input.js';
import type { Access, InputFile } from '../source/source.js';
import type { ScanRequest } from '../table.js';
import { type DialectOverrides, detectDialect, overridesAfter } from './detect.js';
import type { Dialect } from './dialect.js';
import type { Grid } from './grid.js';
import { Profile } from './profile.js';
import { dataRows } from './rows.js';
import { type NumberStyle, numberStyle, type Typing, typeColumn } from './typing.js';

export interface CsvFile {
  readonly input: InputFile;
  /** Revised when a late row shows that it was wrong. */
  dialect: Dialect;
  overrides?: DialectOverrides;
}

export function wantedColumns(
  { top }: Dialect,
  request: Pick<ScanRequest, 'columns'>,
): { name: string; column: number }[] {
  return top.names.map((name, column) => ({ name, column })).filter(({ name }) => request.columns.has(name));
}

/** Reads files for the types of their columns. */
export class SchemaInference {
  /** By column name. */
  readonly profiles = new Map<string, Profile>();
  readonly rowCounts = new Map<CsvFile, number>();
  private readonly semicolons: boolean;
  private readonly profiled: Pick<ScanRequest, 'columns'>;
  /** They are held back until the whole file has confirmed its dialect. */
  private warnings = new Map<string, string>();
  /** Some rows are probably not data, which explains any words among numbers better than a warning of those would. */
  private hasForeignRows = false;
  /** Kept once all files are read, because the frame of each one asks for them. */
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
      ? { columns: new Set(files.flatMap((file) => file.dialect.top.names)) }
      : request;
  }

  /** Reads all the files, and gives their warnings. */
  async complete(): Promise<this> {
    let rowsLeft = typingRows(this.options);
    for (const file of this.files) {
      await this.addFile(file, rowsLeft);
      this.warnOfRows();
      rowsLeft -= this.rowCounts.get(file) as number;
    }
    this.finalTypings = this.typings(this.options.warn);
    this.explain();
    return this;
  }

  /** Adds the first blocks of a file, or all, starting over if it turns out to have another dialect. */
  async addFile(file: CsvFile, maxRows: number, maxBlocks = Number.POSITIVE_INFINITY): Promise<void> {
    const before = Array.from(this.profiles, ([name, profile]) => [name, profile.copy()] as const);
    try {
      let blocks = 0;
      for await (const _ of this.blocks(file, maxRows)) if (++blocks === maxBlocks) break;
    } catch (error) {
      file.overrides = overridesAfter(error, file.overrides);
      file.dialect = await detectDialect(file.input, this.grid, this.options, file.overrides);
      this.profiles.clear();
      for (const [name, profile] of before) this.profiles.set(name, profile);
      await this.addFile(file, maxRows, maxBlocks);
    }
  }

  /** Adds a file a block at a time. While a block is in the grid, it yields whether that held a new class of cell. */
  async *blocks(file: CsvFile, maxRows: number, access: Access = 'forward'): AsyncGenerator<boolean> {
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
      access,
      maxRows,
      warn,
    })) {
      let hasNewClass = false;
      for (const { column, profile } of columns)
        hasNewClass = profile.add(rows, column, file.input) || hasNewClass;
      count += rows.rowCount;
      this.rowCounts.set(file, count);
      yield hasNewClass;
    }
  }

  /** Gives the warnings about the rows of the file that was added last. */
  warnOfRows(): void {
    this.hasForeignRows ||= NOT_DATA_CAUSES.some((cause) => this.warnings.has(cause));
    for (const [cause, message] of this.warnings) this.options.warn(cause, message);
  }

  /** Reports what was detected in each file, for `--explain`. */
  explain(): void {
    const { decimal, semicolons, commasSeen, pointsSeen } = this.style();
    // Where columns differ in their decimal mark, no one flag gives the same result.
    const mark = decimal ?? (semicolons && commasSeen !== pointsSeen ? (commasSeen ? ',' : '.') : undefined);
    for (const { input, dialect } of this.files)
      this.options.explain?.(input.name, [...dialect.flags, ...(mark ? ['--decimal', mark] : [])]);
  }

  /** By column name, going by the rows so far. */
  typings(warn?: Warn): Map<string, Typing> {
    if (this.finalTypings) return this.finalTypings;
    const { profiles, request } = this;
    const style = this.style();
    const typings = new Map<string, Typing>();
    for (const [name, profile] of profiles) {
      if (!request.columns.has(name) || request.asText(name)) continue;
      const typing = typeColumn(name, profile, style);
      const isExplained = this.hasForeignRows && typing.warning?.[0].startsWith('words ');
      if (typing.warning && !isExplained && !request.isDeclared(name)) warn?.(...typing.warning);
      typings.set(name, typing);
    }
    return typings;
  }

  private style(): NumberStyle {
    return numberStyle([...this.profiles.values()], this.semicolons, this.options.decimal);
  }
}
