// Goes through the rows under a header, a block at a time, and picks out the data. A row that can only be judged by
// what follows it is left for the next block, so the result never depends on where a block happens to end.
import { DataError } from '../../errors/errors.js';
import { MAX_COLUMNS, tooManyColumns } from '../../errors/limits.js';
import { quote } from '../../errors/quote.js';
import { continuesTable, findNextHeader, ROWS_AFTER_BREAK } from './breaks.js';
import { type Ending, endingOf, footerLength, MAX_FOOTER_ROWS } from './footer.js';
import { counted, type LayoutInput, tableNumber } from './input.js';
import { cellAt, END_OF_FILE_MARK, filledCells, isBlank, kindOf, type Row, sameCells } from './row.js';
import type { TableTop } from './top.js';

/** A totals row needs at least this many rows to add up. */
const MIN_ROWS_ABOVE_TOTALS = 2;
const LONG_BLOCK_ROWS = 20 * MAX_FOOTER_ROWS;

export interface RowBlock {
  readonly rowCount: number;
  /** No row comes after these. */
  readonly isLast: boolean;
  row(index: number): Row;
  width(index: number): number;
  /** The row as the file has it, for a message. */
  source(index: number): string;
  isBlank(index: number): boolean;
  /** The first row from `from` on that may be blank, noise or of another width; `rowCount` if there is none. */
  nextUnusual(from: number): number;
  /** Advice for a row of the wrong width, if the format can explain it. */
  explain?(index: number): string | undefined;
}

export interface Verdict {
  /** The rows from here on are not data, or not yet. Unless the table has ended, the next block starts with them. */
  readonly end: number;
  /** The rows before `end` that are not data, in rising order. */
  readonly dropped: readonly number[];
  /** The blank rows that are kept as rows of nulls. */
  readonly emptied: readonly number[];
  readonly hasEnded: boolean;
  /** The row at which the next table starts, if that is what ended this one. */
  readonly nextTable?: number;
}

export interface BodyStyle {
  /** Rules and row counts are expected, and are left out without a warning. */
  readonly isGrid?: boolean;
  /** The format writes a row of nulls as empty cells, so such a row is data. */
  readonly hasNullRows?: boolean;
  /** Nobody waits for each row, so the last rows of a long block can be left for the next one without a look. */
  readonly isUnhurried?: boolean;
}

interface Extent {
  readonly end: number;
  readonly hasEnded: boolean;
  readonly nextTable?: number;
}

export class BodyScanner {
  private readonly width: number;
  private dataRows = 0;
  private hasShortRows = false;
  /** How many rows of the header have just been repeated. The rest of it, or its rule, may come next. */
  private repeatedRows = 0;
  /** The line of a skipped row that, if more data follows, may have been a row of nulls. */
  private emptyLine: number | undefined;
  /** The line of another table whose rows are being read as part of this one. */
  private secondTableLine = Number.POSITIVE_INFINITY;

  constructor(
    private readonly top: TableTop,
    private readonly input: LayoutInput,
    private readonly style: BodyStyle = {},
  ) {
    this.width = top.names.length;
  }

  /** Judges a block, and stops after `maxRows` rows of data. */
  scan(block: RowBlock, maxRows = Number.POSITIVE_INFINITY): Verdict {
    const extent = this.findExtent(block, maxRows);
    const skipped = this.skippedFrom(block, extent.end);
    const defers = !extent.hasEnded && this.style.isUnhurried && skipped > LONG_BLOCK_ROWS;
    const endings = defers ? [] : this.endingsBefore(block, skipped);
    const undecided = defers ? MAX_FOOTER_ROWS : endings.length;
    const footerStart = skipped - (extent.hasEnded ? footerLength(endings) : undecided);
    const end = extent.hasEnded ? skipped : footerStart;

    const dropped: number[] = [];
    const emptied: number[] = [];
    const limit = (): number => Math.min(end, maxRows + dropped.length);
    for (let at = 0; at < limit(); at++) {
      const unusual = this.repeatedRows > 0 ? at : Math.min(block.nextUnusual(at), limit());
      if (at >= footerStart) this.emptyLine = undefined;
      if (unusual > at) this.countData(unusual - at);
      at = unusual;
      if (at === limit()) break;
      const fate = this.judge(block, at, at >= footerStart);
      if (fate === 'drop') dropped.push(at);
      else this.countData(1);
      if (fate === 'empty') emptied.push(at);
    }
    if (footerStart < limit()) this.warnOfFooter(block, footerStart, extent.end, endings);
    return {
      ...extent,
      end: limit(),
      dropped,
      emptied,
      hasEnded: extent.hasEnded || limit() - dropped.length === maxRows,
    };
  }

  /** Where the table ends in this block, or from which row on that is not known yet. */
  findExtent(block: RowBlock, maxRows = Number.POSITIVE_INFINITY): Extent {
    const { rowCount, isLast } = block;
    const whole = { end: rowCount, hasEnded: isLast };
    if (this.top.isDoubleSpaced) return whole;
    let unusualRows = 0;
    for (let at = block.nextUnusual(0); at < rowCount - 1; at = block.nextUnusual(at + 1)) {
      if (at - unusualRows++ > maxRows + MAX_FOOTER_ROWS + (this.input.options.skipFooter ?? 0)) break;
      if (!block.isBlank(at) || block.isBlank(at + 1)) continue;
      const isExpected = this.input.options.table !== undefined;
      const second = !isExpected && at + 2 < rowCount ? block.row(at + 2) : undefined;
      if (continuesTable(block.row(at + 1), second, this.top.columns)) continue;
      const count = Math.min(ROWS_AFTER_BREAK, rowCount - at - 1);
      if (count < ROWS_AFTER_BREAK && !isLast) return { end: at, hasEnded: false };
      const rows = Array.from({ length: count }, (_, offset) => block.row(at + 1 + offset));
      const header = findNextHeader(rows, this.top.columns, isExpected);
      if (header < 0 || !this.endsAt(rows, header)) continue;
      const hasRuleAbove = header > 0 && kindOf(rows[header - 1]) === 'rule';
      return { end: at, hasEnded: true, nextTable: at + 1 + header - Number(hasRuleAbove) };
    }
    return whole;
  }

  /** Decides whether to stop before another table, and warns if no flag has decided that. */
  private endsAt(rows: readonly Row[], headerAt: number): boolean {
    const { options, warn, place } = this.input;
    const header = rows[headerAt];
    if (tableNumber(options) !== undefined) return true;
    const isRepeat = this.top.header.some((row) => sameCells(row, header));
    if ((isRepeat && headerAt === 0) || header.line > this.secondTableLine) return false;
    // The rows of a wider table cannot be kept.
    const isLeftOut = header.cells.length > this.width || this.style.isGrid === true;
    this.secondTableLine = rows[0].line;
    warn(
      'second table',
      `${place(header.line)}: another table starts with ${quote(filledCells(header).join(', '))}, and is ${isLeftOut ? 'left out' : 'read as rows of the first'}; --table 1 reads only the first, and --table 2 the second`,
    );
    return isLeftOut;
  }

  /** The first of the rows before `end` that `--skip-footer` leaves out. Blank rows at the very end do not count. */
  private skippedFrom(block: RowBlock, end: number): number {
    const { skipFooter } = this.input.options;
    return skipFooter ? Math.max(0, endOfFilled(block, end) - skipFooter) : end;
  }

  /** What the rows before `end` are, from the last one up, as far as they could belong to a footer. */
  private endingsBefore(block: RowBlock, end: number): Ending[] {
    const endings: Ending[] = [];
    for (let at = end - 1; at >= Math.max(0, end - MAX_FOOTER_ROWS); at--) {
      const ending = endingOf(block.row(at), this.top.columns);
      if (ending === 'data' || (ending === 'totals' && this.dataRows + at < MIN_ROWS_ABOVE_TOTALS)) break;
      if (ending === 'stray' && this.hasOnlyUnnamedMissing(block.row(at))) break;
      endings.push(ending === 'rule' && this.style.isGrid ? 'status' : ending);
    }
    return endings;
  }

  private warnOfFooter(block: RowBlock, start: number, tableEnd: number, endings: readonly Ending[]): void {
    const { options, warn, place } = this.input;
    const { line } = block.row(start);
    if (options.skipFooter === 0 || line > this.secondTableLine) return;
    const length = footerLength(endings);
    const what = endings[length - 1] === 'totals' ? 'a totals row' : 'a footer';
    const rows = Array.from({ length }, (_, offset) => block.row(start + offset));
    const fate = rows.some((row) => row.cells.length > this.width)
      ? 'only what fits the columns is kept'
      : 'it is kept';
    warn(
      'footer',
      `${place(line)}: ${quote(block.source(start))} looks like ${what}; ${fate}, and --skip-footer ${endOfFilled(block, tableEnd) - start} leaves it out`,
    );
  }

  private countData(count: number): void {
    const { warn, place } = this.input;
    this.dataRows += count;
    if (this.emptyLine === undefined) return;
    if (this.emptyLine < this.secondTableLine - ROWS_AFTER_BREAK)
      warn(
        'empty row',
        `${place(this.emptyLine)}: skipped an empty row; --keep-empty-rows keeps it as a row of nulls`,
      );
    this.emptyLine = undefined;
  }

  private judge(block: RowBlock, at: number, isInFooter: boolean): 'keep' | 'drop' | 'empty' {
    const { options, warn, place } = this.input;
    // Some files have a blank line after every row, so those are dropped without a closer look.
    if (this.width > 1 && block.width(at) === 1 && block.isBlank(at) && !options.keepEmptyRows) return 'drop';
    const row = block.row(at);
    const found = row.cells.length;
    if (found > MAX_COLUMNS) throw tooManyColumns(place(row.line));
    if (!options.keepNoise && this.isNoise(row)) return 'drop';
    if (isBlank(row)) {
      if (found === this.width && this.style.hasNullRows) return 'keep';
      if (options.keepEmptyRows && row.cells[0] !== END_OF_FILE_MARK) return 'empty';
      if (found === this.width && this.dataRows > 0 && !isInFooter) this.emptyLine ??= row.line;
      return 'drop';
    }
    if (found === this.width || this.hasOnlyUnnamedMissing(row)) return 'keep';
    if (isInFooter) return found < this.width ? 'keep' : 'drop';

    const explanation = block.explain?.(at) ?? this.top.misreading;
    const problem = (): string =>
      `${place(row.line)}: ${quote(block.source(at))} has ${counted(found, 'cell')}, but the table has ${this.width}`;
    if (found < this.width) {
      if (!this.hasShortRows && row.line < this.secondTableLine && !this.top.misreading)
        warn('short row', `${problem()}; ${explanation ?? 'short rows are filled with nulls'}`);
      this.hasShortRows = true;
      return 'keep';
    }
    if (options.badLines === 'skip') {
      warn('long row', `${problem()}; such rows are skipped`);
      return 'drop';
    }
    const remedy = row.line > this.secondTableLine ? '--table 1 reads only the first table' : explanation;
    throw new DataError(`${problem()}; ${remedy ?? '--bad-lines skip leaves such rows out'}`);
  }

  private hasOnlyUnnamedMissing({ cells }: Row): boolean {
    return cells.length < this.width && cells.length >= this.width - this.top.unnamedTail;
  }

  /** Whether the row is the header again, a rule or a status line. It warns of those that are not expected. */
  private isNoise(row: Row): boolean {
    const { top, style, input, repeatedRows } = this;
    const leaveOut = (cause: string, what: string): void =>
      input.warn(cause, `${input.place(row.line)}: left out ${what}; --keep-noise keeps it`);
    const expected = top.header[repeatedRows] ?? top.header[0];
    this.repeatedRows =
      top.headerIsDistinct && sameCells(expected, row) ? top.header.indexOf(expected) + 1 : 0;
    if (this.repeatedRows > 0) {
      leaveOut('repeated header', 'a repeat of the header');
      return true;
    }
    const kind = kindOf(row);
    const text = cellAt(row, 0);
    if (kind === 'status' && !style.isGrid)
      leaveOut('status', text.startsWith('```') ? 'a code fence' : quote(text));
    if (kind !== 'rule') return kind === 'status';
    const isBorder = style.isGrid === true && row.cells.length === 1 && text.startsWith('+-');
    return isBorder || (repeatedRows > 0 && row.cells.join('').length > row.cells.length);
  }
}

function endOfFilled(block: RowBlock, end: number): number {
  let at = end;
  while (at > 0 && block.isBlank(at - 1)) at--;
  return at;
}
