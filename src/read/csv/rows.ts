import { DataError } from '../../errors/errors.js';
import { MAX_COLUMNS, tooManyColumns } from '../../errors/limits.js';
import { quote } from '../../errors/quote.js';
import type { Warn } from '../../errors/warnings.js';
import type { ReadContext } from '../context.js';
import type { Access } from '../source/source.js';
import { placeOf } from '../text/lines.js';
import { blockBytesFor } from '../text/window.js';
import type { Dialect } from './dialect.js';
import type { Grid } from './grid.js';
import { checkEscape } from './mismatch.js';
import { tokenize } from './tokenize.js';

const TOTALS = /^\s*(?:(?:grand |sub-?)?totals?|sum|summe|gesamt|totaal|totale)\s*:?\s*$/i;
const CODE_FENCE = '```';
/** What DOS programs put at the end of a file. */
const END_OF_FILE_MARK = '\x1a';

/** Often enough for a `--limit`. A single pass takes a whole block, since its first rows stand for the rest. */
const SHORT_BLOCK_BYTES = 8 * 1024;

export interface RowScan {
  readonly access: Access;
  readonly maxRows: number;
  readonly warn: Warn;
}

/** The file's data rows, a block at a time, with blank and ragged ones dealt with. */
export async function* dataRows(
  dialect: Dialect,
  grid: Grid,
  options: ReadContext,
  pass: RowScan,
): AsyncGenerator<Grid> {
  if (pass.maxRows === 0) return;
  const source = dialect.text.part.open(pass.access);
  const validator = new RowValidator(dialect, grid, options, pass.warn);
  const blockBytes = blockBytesFor(dialect.names.length);
  const firstBytes = options.singlePass ? blockBytes : SHORT_BLOCK_BYTES;
  try {
    let left = pass.maxRows;
    for await (const _ of tokenize(source, dialect, grid, pass.warn, blockBytes, firstBytes)) {
      validator.clean(left);
      left -= grid.rowCount;
      if (grid.rowCount > 0) yield grid;
      if (left === 0) return;
    }
    validator.finish();
  } finally {
    source.close();
  }
}

class RowValidator {
  private readonly width: number;
  private rowsSeen = 0;
  private hasData = false;
  /** The line of a skipped row that, if more data follows, may have been a row of nulls. */
  private emptyLine: number | undefined;
  private lastRow = { line: 0, firstCell: '' };

  constructor(
    private readonly dialect: Dialect,
    private readonly grid: Grid,
    private readonly options: ReadContext,
    private readonly warn: Warn,
  ) {
    this.width = dialect.names.length;
  }

  /** Drops from the grid what is not data, and all after `maxRows` rows that are. */
  clean(maxRows: number): void {
    const { grid } = this;
    const dropped: number[] = [];
    for (let row = 0; row < grid.rowCount; row++) {
      const odd = grid.nextOddRow(row, this.width);
      if (odd > row) this.sawData();
      row = odd;
      if (row === grid.rowCount || row - dropped.length >= maxRows) break;
      if (this.keeps(row)) this.sawData();
      else dropped.push(row);
    }
    grid.dropRows(dropped);
    grid.rowCount = Math.min(grid.rowCount, maxRows);
    if (grid.rowCount === 0) return;
    this.rowsSeen += grid.rowCount;
    const last = grid.rowCount - 1;
    this.lastRow = { line: grid.line(last), firstCell: grid.cell(last, 0) || grid.cell(last, 1) };
  }

  finish(): void {
    const { line, firstCell } = this.lastRow;
    const isFence = firstCell === CODE_FENCE;
    if (!isFence && (this.rowsSeen < 3 || this.width < 2 || !TOTALS.test(firstCell))) return;
    const what = isFence ? 'a code fence' : 'a totals row';
    this.warn(
      'last row',
      `${this.place(line)}: the last row, ${quote(firstCell)}, looks like ${what}; it is kept, and --limit ${this.rowsSeen - 1} leaves it out`,
    );
  }

  private sawData(): void {
    this.hasData = true;
    if (this.emptyLine === undefined) return;
    this.warn(
      'empty row',
      `${this.place(this.emptyLine)}: skipped an empty row; --keep-empty-rows keeps it as a row of nulls`,
    );
    this.emptyLine = undefined;
  }

  private keeps(row: number): boolean {
    const { grid, width, options } = this;
    const found = grid.width(row);
    const line = grid.line(row);
    if (grid.isBlankFrom(row, 0)) {
      if (options.keepEmptyRows) grid.clearRow(row);
      else if (found === width && this.hasData) this.emptyLine ??= line;
      return options.keepEmptyRows === true;
    }
    if (found < width && found >= width - this.dialect.unnamedTail) return true;
    if (found > MAX_COLUMNS) throw tooManyColumns(this.place(line));

    const source = grid.source(row);
    if (source === END_OF_FILE_MARK) return false;
    if (source === CODE_FENCE) {
      this.warn('code fence', `${this.place(line)}: skipped a code fence`);
      return false;
    }
    checkEscape(Buffer.from(source), this.dialect, line);
    const problem = `${this.place(line)}: ${quote(source)} has ${found} cell${found === 1 ? '' : 's'}, but the table has ${width}`;
    if (found < width) {
      this.warn('short row', `${problem}; short rows are filled with nulls`);
      return true;
    }
    if (options.badLines !== 'skip') {
      throw new DataError(
        `${problem}; --bad-lines skip leaves such rows out, or --delimiter, --skip-rows or --names may suit the file`,
      );
    }
    this.warn('long row', `${problem}; such rows are skipped`);
    return false;
  }

  private place(line: number): string {
    return placeOf(this.dialect.text.part, line);
  }
}
