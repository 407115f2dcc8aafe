import type { BytesColumn, Column } from '../../frame/column.js';
import { spansOf } from '../../frame/column.js';
import type { DataType } from '../../frame/types.js';
import { CellBits, CellClass, ParseMode, ProfileField, RowField } from '../../wasm/csv-codes.js';
import { Kernel } from '../../wasm/kernel.js';
import type { Row } from '../layout/row.js';
import { CR } from '../text/lines.js';
import { TextWindow } from '../text/window.js';
import { SPACES, type Syntax } from './dialect.js';
import { type CsvKernel, isPlain, syntaxBits } from './kernel.js';
import { WATCHED_BYTES, watchForHeader } from './repeated-header.js';
import { joinCells, type SplitRow } from './split-rows.js';

type Quoting = Pick<Syntax, 'quote' | 'escape'>;

export interface ColumnPlan {
  /** Its position in the row. */
  readonly column: number;
  readonly type: DataType;
  readonly mode: ParseMode;
  readonly decimalMark?: BytesColumn['decimalMark'];
}

/** The kernel stops at the end of the 64 bytes in which it has found enough rows, so it may find this many more. */
const EXTRA_ROWS = 64;
const PROFILE_INTS = ProfileField.FirstRows + CellClass.Count;
const LONGEST_SOURCE = 64 * 1024;
const DOUBLED_QUOTES: Quoting = { quote: '"', escape: '"' };
/** A cell of one digit and its separator can become three bytes, as in `5.0`. */
const SPARE_PER_BYTE = 2;

/** A block of rows with the position of each cell. Every tokenizer fills it, and everything after them reads it. */
export class Grid {
  readonly kernel = new Kernel<CsvKernel>('csv');
  readonly window: TextWindow;
  rowCount = 0;
  private readonly profileAt = this.kernel.allocate(PROFILE_INTS * 4);
  private readonly watchedAt = this.kernel.allocate(WATCHED_BYTES);
  private text = 0;
  private spare = 0;
  // Views of the kernel's memory. `cells` starts with the entry before the first cell.
  private bytes: Buffer = Buffer.alloc(0);
  private cells: Int32Array = new Int32Array(0);
  private rows: Int32Array = new Int32Array(0);
  private firstLine = 0;
  private quoting: Quoting = DOUBLED_QUOTES;
  /** The cells are copies, and not ranges of the text that was tokenized. */
  private isCopy = false;

  constructor(nullWords: readonly string[] = []) {
    const { bytes, ends } = spansOf(nullWords);
    this.kernel.call.useNullWords(this.kernel.store(bytes), this.kernel.store(ends), nullWords.length);
    this.window = new TextWindow(this.kernel);
  }

  /** Finds the complete rows in the first `length` bytes of the window, and stops soon after `enoughRows`. */
  tokenize(length: number, syntax: Syntax, firstLine: number, enoughRows: number): void {
    this.window.reclaim();
    this.tokenizeAt(this.window.start, length, syntax, firstLine, enoughRows);
  }

  /** The first rows of some text, which need not be in the window. */
  sample(text: string, syntax: Syntax, firstLine: number, maxRows: number): (Row & { nextLine: number })[] {
    const bytes = Buffer.from(/[\r\n]$/.test(text) ? text : `${text}\n`);
    return this.kernel.scoped(() => {
      this.tokenizeAt(this.kernel.store(bytes), bytes.length, syntax, firstLine, maxRows);
      const endLine = firstLine + this.kernel.call.consumedLines();
      return Array.from({ length: this.rowCount }, (_, row) => ({
        ...this.row(row),
        nextLine: row + 1 < this.rowCount ? this.line(row + 1) : endLine,
      }));
    });
  }

  /** Takes rows that are split already. */
  load(rows: readonly SplitRow[]): void {
    const { bytes, entries } = joinCells(rows);
    this.window.reclaim();
    const text = this.kernel.store(bytes);
    this.prepare(text, bytes.length, rows.length, DOUBLED_QUOTES, 0);
    this.cells.set(entries, 1);
    this.rowCount = rows.length;
    const fields = this.rows;
    let firstCell = 0;
    rows.forEach((row, at) => {
      fields[at * RowField.Count + RowField.FirstCell] = firstCell;
      fields[at * RowField.Count + RowField.CellCount] = row.cells.length;
      fields[at * RowField.Count + RowField.Line] = row.line;
      firstCell += row.cells.length;
    });
  }

  line(row: number): number {
    return this.firstLine + this.kernel.call.lineOf(row);
  }

  width(row: number): number {
    return this.field(row, RowField.CellCount);
  }

  /** Where a row starts in the text that the kernel was given. */
  offset(row: number): number {
    return this.isCopy ? this.field(row, RowField.Offset) : startAfter(this.entries(row)[0]);
  }

  /** The text of the row's cells from `column` on, with their quotes, or its first 64 KiB. */
  source(row: number, column = 0): string {
    const entries = this.entries(row);
    return this.textOf(startAfter(entries[column]), entries[entries.length - 1] & CellBits.End);
  }

  /** A cell's value, for a message or a check. One that is long is cut short. */
  cell(row: number, column: number): string {
    return this.cellValue(this.entries(row), column);
  }

  row(row: number): Row {
    const entries = this.entries(row);
    const cells: string[] = [];
    const quoted: boolean[] = [];
    for (let column = 0; column + 1 < entries.length; column++) {
      cells.push(this.cellValue(entries, column));
      quoted.push((entries[column + 1] & CellBits.Quoted) !== 0);
    }
    return { cells, quoted, line: this.line(row) };
  }

  /** Makes `nextUnusualRow` stop at rows that may repeat this header, from the next block on. */
  watchFor(header: readonly string[], quote: string): void {
    watchForHeader(this.kernel, this.watchedAt, header, quote);
  }

  /** The first row from `from` on that is blank, is not `width` cells wide or may be noise; else `rowCount`. */
  nextUnusualRow(from: number, width: number): number {
    return this.kernel.call.nextUnusualRow(from, this.rowCount, width);
  }

  isBlankFrom(row: number, column: number): boolean {
    return this.kernel.call.isBlankFrom(row, column) !== 0;
  }

  /** Makes every cell of the row null. */
  clearRow(row: number): void {
    this.rows[row * RowField.Count + RowField.CellCount] = 0;
    this.kernel.call.useStride(0, false);
  }

  /** Keeps the rows before `end` but for those in `dropped`, which must be in rising order. */
  keepRows(end: number, dropped: readonly number[]): void {
    const fields = this.rows;
    if (dropped.length > 0) this.kernel.call.useStride(0, false);
    dropped.forEach((row, before) => {
      const nextDropped = dropped[before + 1] ?? end;
      fields.copyWithin(
        (row - before) * RowField.Count,
        (row + 1) * RowField.Count,
        nextDropped * RowField.Count,
      );
    });
    this.rowCount = end - dropped.length;
  }

  /** The integers of `ProfileField`, which are valid until the next call. */
  profile(column: number): Int32Array {
    const { kernel, rowCount, profileAt } = this;
    const size = 4 * paddedCount(rowCount);
    kernel.scoped(() => {
      const at = kernel.allocate(3 * size);
      kernel.call.useSpare(this.spare);
      kernel.call.profileColumn(column, rowCount, profileAt, at, at + size, at + 2 * size);
    });
    return kernel.ints(profileAt, PROFILE_INTS);
  }

  columns(plans: readonly ColumnPlan[]): Column[] {
    const { kernel, rowCount: length } = this;
    const size = 4 * paddedCount(length);
    const stride = 2 * size + paddedCount(length);
    const first = kernel.allocate(stride * plans.length);
    kernel.call.useSpare(this.spare);
    const nulls = plans.map(({ column, mode }, index) => {
      const at = first + index * stride;
      return kernel.call.takeColumn(column, length, mode, at, at + size, at + 2 * size);
    });
    const bytes = kernel.bytes(this.text, kernel.call.spareEnd() - this.text);
    return plans.map(({ type, mode, decimalMark }, index) => {
      const at = first + index * stride;
      const valid = nulls[index] > 0 ? kernel.bytes(at + 2 * size, length) : null;
      const layout = mode === ParseMode.Text ? 'bytes' : 'json';
      return {
        layout,
        kernel,
        decimalMark,
        type,
        length,
        valid,
        bytes,
        starts: kernel.ints(at, length),
        ends: kernel.ints(at + size, length),
      };
    });
  }

  private tokenizeAt(
    source: number,
    length: number,
    syntax: Syntax,
    firstLine: number,
    enoughRows: number,
  ): void {
    const { kernel } = this;
    this.isCopy = !isPlain(syntax, kernel.bytes(source, length));
    const text = this.isCopy ? kernel.allocate(length + 64) : source;
    this.prepare(text, length, Math.min(enoughRows + EXTRA_ROWS, length), syntax, firstLine);
    if (!this.isCopy) {
      const hasReturns = kernel.bytes(source, length).includes(CR);
      this.rowCount = kernel.call.tokenize(length, syntax.delimiter.charCodeAt(0), hasReturns, enoughRows);
      return;
    }
    const delimiter = Buffer.from(syntax.delimiter === SPACES ? ' ' : syntax.delimiter);
    const comment = Buffer.from(syntax.comment);
    kernel.call.useSyntax(
      syntaxBits(syntax),
      kernel.store(delimiter),
      delimiter.length,
      kernel.store(comment),
      comment.length,
    );
    this.rowCount = kernel.call.tokenizeCellByCell(source, length, enoughRows);
  }

  /** The entries of a row's cells, after the entry of the cell before them. */
  private entries(row: number): Int32Array {
    const firstCell = this.field(row, RowField.FirstCell);
    return this.cells.subarray(firstCell, firstCell + this.width(row) + 1);
  }

  private cellValue(entries: Int32Array, column: number): string {
    const entry = entries[column + 1];
    const quotes = entry & CellBits.Quoted ? 1 : 0;
    const text = this.textOf(startAfter(entries[column]) + quotes, (entry & CellBits.End) - quotes);
    if (!(entry & CellBits.Escapes)) return text;
    const { quote, escape: escapeMark } = this.quoting;
    return escapeMark === quote ? text.replaceAll(quote + quote, quote) : text.replace(/\\(.)/gs, '$1');
  }

  private textOf(start: number, end: number): string {
    return this.bytes.toString('utf8', start, Math.min(end, start + LONGEST_SOURCE));
  }

  private field(row: number, field: RowField): number {
    return this.rows[row * RowField.Count + field];
  }

  private prepare(text: number, length: number, maxRows: number, quoting: Quoting, firstLine: number): void {
    const { kernel } = this;
    this.text = text;
    this.quoting = quoting;
    this.firstLine = firstLine;
    this.spare = kernel.allocate(SPARE_PER_BYTE * length + 192);
    this.bytes = kernel.bytes(text, length);
    this.cells = kernel.ints(kernel.allocate(4 * length + 64), length + 1);
    this.rows = kernel.ints(kernel.allocate(4 * RowField.Count * maxRows), RowField.Count * maxRows);
    const [quote, escapeMark] = [quoting.quote, quoting.quote && quoting.escape].map(
      (mark) => mark.codePointAt(0) ?? -1,
    );
    kernel.call.useGrid(
      text,
      this.cells.byteOffset + 4,
      this.rows.byteOffset,
      kernel.allocate(4 * length + 64),
      quote,
      escapeMark,
    );
  }
}

function startAfter(entry: number): number {
  return (entry + 1) & CellBits.End;
}

/** The kernel writes four rows at a time, and puts a sentinel after the last. */
function paddedCount(rows: number): number {
  return 4 * Math.ceil((rows + 1) / 4);
}
