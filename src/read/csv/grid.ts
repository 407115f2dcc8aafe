import type { BytesColumn, Column } from '../../frame/column.js';
import { spansOf } from '../../frame/column.js';
import type { DataType } from '../../frame/types.js';
import { CellBits, CellClass, ParseMode, ProfileField, RowField } from '../../wasm/csv-codes.js';
import { Kernel } from '../../wasm/kernel.js';
import { CR } from '../text/lines.js';
import { TextWindow } from '../text/window.js';
import type { Syntax } from './dialect.js';

interface CsvKernel {
  useGrid(
    text: number,
    cells: number,
    rows: number,
    innerLines: number,
    quote: number,
    escapeMark: number,
  ): void;
  useStride(cells: number, withBlanks: boolean): void;
  tokenize(length: number, delimiter: number, hasReturns: boolean, enoughRows: number): number;
  lineOf(row: number): number;
  consumedBytes(): number;
  consumedLines(): number;
  unfinishedCells(): number;
  hasDeclined(): number;
  nextOddRow(from: number, count: number, width: number): number;
  isBlankFrom(row: number, column: number): number;
  useNullWords(bytes: number, ends: number, count: number): void;
  profileColumn(
    column: number,
    count: number,
    profile: number,
    starts: number,
    ends: number,
    valid: number,
  ): void;
  useSpare(address: number): void;
  spareEnd(): number;
  takeColumn(
    column: number,
    count: number,
    reading: ParseMode,
    starts: number,
    ends: number,
    valid: number,
  ): number;
}

/** A row that was split elsewhere. A null cell is empty and unquoted. */
export interface SplitRow {
  readonly cells: readonly (string | null)[];
  readonly line: number;
}

type Quoting = Pick<Syntax, 'quote' | 'escape'>;

export interface ColumnPlan {
  /** Its position in the row. */
  readonly column: number;
  readonly type: DataType;
  readonly reading: ParseMode;
  readonly decimalMark?: BytesColumn['decimalMark'];
}

/** The kernel stops with the 64 bytes in which it reaches this many. */
export const ENOUGH_ROWS = 32768;
const PROFILE_INTS = ProfileField.FirstRows + CellClass.Count;
const LONGEST_SOURCE = 64 * 1024;
const DOUBLE_QUOTE = 0x22;
const DOUBLED_QUOTES: Quoting = { quote: '"', escape: '"' };
/** A cell of one digit and its separator can become three bytes, as in `5.0`. */
const SPARE_PER_BYTE = 2;

/** Some rows of CSV with their cells found. Both tokenizers fill it, and all that follows reads it. */
export class Grid {
  readonly kernel = new Kernel<CsvKernel>('csv');
  readonly window: TextWindow;
  rowCount = 0;
  private readonly profileAt = this.kernel.allocate(PROFILE_INTS * 4);
  private text = 0;
  private spare = 0;
  private cells = 0;
  private rows = 0;
  private firstLine = 0;
  private quoting: Quoting = DOUBLED_QUOTES;

  constructor(nullWords: readonly string[] = []) {
    const { bytes, ends } = spansOf(nullWords);
    this.kernel.call.useNullWords(this.kernel.store(bytes), this.kernel.store(ends), nullWords.length);
    this.window = new TextWindow(this.kernel);
  }

  /** Finds the complete rows in the first `length` bytes of the window. */
  tokenize(length: number, syntax: Syntax, firstLine: number): void {
    this.window.reclaim();
    this.prepare(this.window.start, length, ENOUGH_ROWS + 64, syntax, firstLine);
    const hasReturns = this.window.bytes(length).includes(CR);
    this.rowCount = this.kernel.call.tokenize(
      length,
      syntax.delimiter.charCodeAt(0),
      hasReturns,
      ENOUGH_ROWS,
    );
  }

  /** Takes rows that are split already. */
  load(rows: readonly SplitRow[]): void {
    const cells: string[] = [];
    for (const row of rows) for (const cell of row.cells) cells.push(spelled(cell));
    const bytes = Buffer.from(`${cells.join(',')}\n`);
    this.window.reclaim();
    const text = this.kernel.store(bytes);
    this.prepare(text, bytes.length, rows.length, DOUBLED_QUOTES, 0);

    const entries = this.kernel.ints(this.cells, cells.length);
    for (let at = 0, end = -1; at < cells.length; at++) {
      end += byteLength(cells[at]) + 1;
      entries[at] = cells[at].charCodeAt(0) === DOUBLE_QUOTE ? end | CellBits.Quoted | CellBits.Escapes : end;
    }
    this.rowCount = rows.length;
    const fields = this.rowFields();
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
    return this.rowFields()[row * RowField.Count + RowField.CellCount];
  }

  /** The text of the cells from `column` up to `end`, as the file has it, or its first 64 KiB. */
  source(row: number, column = 0, end = this.width(row)): string {
    const firstCell = this.rowFields()[row * RowField.Count + RowField.FirstCell];
    const edges = this.kernel.ints(this.cells + 4 * (firstCell + column - 1), end - column + 1);
    if (end <= column) return '';
    const start = (edges[0] + 1) & CellBits.End;
    const length = (edges[end - column] & CellBits.End) - start;
    return this.kernel.bytes(this.text + start, length).toString('utf8', 0, LONGEST_SOURCE);
  }

  /** A cell's value, for a message or a check. One that is long is cut short. */
  cell(row: number, column: number): string {
    const source = column < this.width(row) ? this.source(row, column, column + 1) : '';
    const { quote, escape: escapeMark } = this.quoting;
    if (source[0] !== quote) return source;
    const inside = source.slice(1, -1);
    return escapeMark === quote ? inside.replaceAll(quote + quote, quote) : inside.replace(/\\(.)/gs, '$1');
  }

  /** The first row from `from` on that is blank or is not `width` cells wide; `rowCount` if there is none. */
  nextOddRow(from: number, width: number): number {
    return this.kernel.call.nextOddRow(from, this.rowCount, width);
  }

  isBlankFrom(row: number, column: number): boolean {
    return this.kernel.call.isBlankFrom(row, column) !== 0;
  }

  /** Makes every cell of the row null. */
  clearRow(row: number): void {
    this.rowFields()[row * RowField.Count + RowField.CellCount] = 0;
    this.kernel.call.useStride(0, true);
  }

  /** `dropped` is in rising order. */
  dropRows(dropped: readonly number[]): void {
    if (dropped.length === 0) return;
    this.kernel.call.useStride(0, true);
    const fields = this.rowFields();
    dropped.forEach((row, before) => {
      const nextDropped = dropped[before + 1] ?? this.rowCount;
      fields.copyWithin(
        (row - before) * RowField.Count,
        (row + 1) * RowField.Count,
        nextDropped * RowField.Count,
      );
    });
    this.rowCount -= dropped.length;
  }

  /** The integers of `ProfileField`, which hold until the next call. */
  profile(column: number): Int32Array {
    const { kernel, rowCount, profileAt } = this;
    const size = 4 * roomFor(rowCount);
    kernel.scoped(() => {
      const at = kernel.allocate(3 * size);
      kernel.call.useSpare(this.spare);
      kernel.call.profileColumn(column, rowCount, profileAt, at, at + size, at + 2 * size);
    });
    return kernel.ints(profileAt, PROFILE_INTS);
  }

  columns(plans: readonly ColumnPlan[]): Column[] {
    const { kernel, rowCount: length } = this;
    const size = 4 * roomFor(length);
    const stride = 2 * size + roomFor(length);
    const first = kernel.allocate(stride * plans.length);
    kernel.call.useSpare(this.spare);
    const nulls = plans.map(({ column, reading }, index) => {
      const at = first + index * stride;
      return kernel.call.takeColumn(column, length, reading, at, at + size, at + 2 * size);
    });
    const bytes = kernel.bytes(this.text, kernel.call.spareEnd() - this.text);
    return plans.map(({ type, reading, decimalMark }, index) => {
      const at = first + index * stride;
      const valid = nulls[index] > 0 ? kernel.bytes(at + 2 * size, length) : null;
      const layout = reading === ParseMode.Text ? 'bytes' : 'json';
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

  private rowFields(): Int32Array {
    return this.kernel.ints(this.rows, this.rowCount * RowField.Count);
  }

  private prepare(text: number, length: number, maxRows: number, quoting: Quoting, firstLine: number): void {
    const { kernel } = this;
    this.text = text;
    this.quoting = quoting;
    this.firstLine = firstLine;
    this.spare = kernel.allocate(SPARE_PER_BYTE * length + 192);
    this.cells = kernel.allocate(4 * length + 64) + 4;
    this.rows = kernel.allocate(4 * RowField.Count * maxRows);
    const [quote, escapeMark] = [quoting.quote, quoting.escape].map((mark) => mark.codePointAt(0) ?? -1);
    kernel.call.useGrid(text, this.cells, this.rows, kernel.allocate(4 * length + 64), quote, escapeMark);
  }
}

/** The kernel writes four rows at a time, and marks the one after the last. */
function roomFor(rows: number): number {
  return 4 * Math.ceil((rows + 1) / 4);
}

/** A cell is quoted only where the quotes tell it from an empty cell, a blank one or a quoted one. */
function spelled(cell: string | null): string {
  if (cell === null) return '';
  const mayNeedQuotes = !(cell.charCodeAt(0) > DOUBLE_QUOTE);
  return mayNeedQuotes && /^(?:"|[ \t]*$)/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell;
}

/** For short ASCII, a loop is several times quicker than a call into Node. */
function byteLength(text: string): number {
  for (let at = 0; at < text.length; at++) if (text.charCodeAt(at) > 0x7f) return Buffer.byteLength(text);
  return text.length;
}
