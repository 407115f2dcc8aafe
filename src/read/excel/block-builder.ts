import type { DataError } from '../../errors/errors.js';
import { MAX_RECORD_BYTES, recordTooLong } from '../../errors/limits.js';
import { quote } from '../../errors/quote.js';
import type { InputFile } from '../source/source.js';
import { type CellBlock, CellKind, cellReference, MAX_SHEET_COLUMNS } from './cells.js';
import { type DateCell, dateOfIsoText, dateOfSerial } from './dates.js';
import type { RowSink } from './sheet-xml.js';
import { type Strings, StringsBuilder } from './strings.js';
import type { NumberStyle } from './styles.js';
import { damagedPart } from './xml.js';

/** Excel stops at 1,048,576, but some libraries write past that. */
const MAX_ROW_NUMBER = 2 ** 24;
const BLOCK_CELLS = 32 * 1024;
const BLOCK_TEXT_BYTES = 1024 * 1024;
/** A block ends with the row that fills it. */
const CELL_CAPACITY = BLOCK_CELLS + MAX_SHEET_COLUMNS;
const BEFORE_A = 0x40;

/** What a workbook says about the cells of all its sheets. */
export interface CellContext {
  readonly sharedStrings: Strings;
  readonly styles: readonly NumberStyle[];
  readonly isDate1904: boolean;
}

/** Types the cells of a sheet's XML, and gathers them into blocks. */
export class BlockBuilder implements RowSink {
  /** The blocks that are complete. The caller empties this. */
  readonly blocks: CellBlock[] = [];
  private readonly rowNumbers: number[] = [];
  private readonly rowOffsets = [0];
  private readonly columns = new Uint16Array(CELL_CAPACITY);
  private readonly kinds = new Uint8Array(CELL_CAPACITY);
  private readonly values = new Float64Array(CELL_CAPACITY);
  private strings = new StringsBuilder();
  private cellCount = 0;
  private lastRowNumber = 0;
  private rowNumber = 0;
  private column = -1;

  constructor(
    private readonly part: InputFile,
    private readonly context: CellContext,
  ) {}

  startRow(number: string | undefined): void {
    this.rowNumber = number === undefined ? this.lastRowNumber + 1 : Number(number);
    this.column = -1;
    if (
      !Number.isInteger(this.rowNumber) ||
      this.rowNumber <= this.lastRowNumber ||
      this.rowNumber > MAX_ROW_NUMBER
    )
      throw damagedPart(
        this.part,
        `the row after row ${this.lastRowNumber} has the number ${quote(String(number))}`,
      );
  }

  cell(
    column: string | undefined,
    style: string | undefined,
    type: string | undefined,
    value: string | undefined,
  ): void {
    this.moveTo(column);
    if (value === undefined || (value === '' && type !== 'str')) return;
    const numberStyle = style === undefined ? 'number' : (this.context.styles[Number(style)] ?? 'number');
    if (type === undefined || type === 'n') this.addNumber(value, numberStyle);
    else if (type === 's') this.addSharedText(value);
    else if (type === 'b') this.addBoolean(value.trim());
    else if (type === 'e') this.addText(CellKind.Error, value);
    else if (type === 'd') this.addIsoDate(value.trim(), numberStyle);
    else if (type === 'str' || type === 'inlineStr') this.addText(CellKind.Text, value);
    else throw this.damagedCell(`has the unknown type ${quote(type)}`);
  }

  uncomputed(column: string | undefined): void {
    this.moveTo(column);
    this.addText(CellKind.Error, '');
  }

  endRow(): void {
    this.lastRowNumber = this.rowNumber;
    if (this.cellCount === this.rowStart) return;
    this.rowNumbers.push(this.rowNumber);
    this.rowOffsets.push(this.cellCount);
    if (this.cellCount >= BLOCK_CELLS || this.strings.byteLength >= BLOCK_TEXT_BYTES) this.endBlock();
  }

  abandonRow(): void {
    this.cellCount = this.rowStart;
  }

  endBlock(): void {
    const { cellCount } = this;
    if (cellCount === 0) return;
    this.blocks.push({
      rowNumbers: new Int32Array(this.rowNumbers.splice(0)),
      rowOffsets: new Int32Array(this.rowOffsets),
      columns: this.columns.slice(0, cellCount),
      kinds: this.kinds.slice(0, cellCount),
      values: this.values.slice(0, cellCount),
      strings: this.strings.view(),
      sharedStrings: this.context.sharedStrings,
    });
    this.rowOffsets.length = 1;
    this.cellCount = 0;
    this.strings = new StringsBuilder();
  }

  private get rowStart(): number {
    return this.rowOffsets[this.rowOffsets.length - 1];
  }

  /** A cell with no reference follows the one before it. */
  private moveTo(letters: string | undefined): void {
    let number = letters === undefined ? this.column + 2 : 0;
    for (let at = 0; letters !== undefined && at < letters.length; at++) {
      const digit = letters.charCodeAt(at) - BEFORE_A;
      number = digit >= 1 && digit <= 26 ? number * 26 + digit : Number.NaN;
    }
    if (!(number >= 1 && number <= MAX_SHEET_COLUMNS))
      throw damagedPart(this.part, `a cell of row ${this.rowNumber} is outside the columns A to XFD`);
    this.column = number - 1;
  }

  private add(kind: CellKind, value: number): void {
    const { column, columns, kinds, values, rowStart } = this;
    let at = this.cellCount++;
    // A few writers give a row's cells out of order.
    for (; at > rowStart && columns[at - 1] >= column; at--) {
      if (columns[at - 1] === column) throw this.damagedCell('is given twice');
      [columns[at], kinds[at], values[at]] = [columns[at - 1], kinds[at - 1], values[at - 1]];
    }
    columns[at] = column;
    kinds[at] = kind;
    values[at] = value;
  }

  private addText(kind: CellKind, text: string): void {
    this.add(kind, this.strings.add(text));
    if (this.strings.byteLength > MAX_RECORD_BYTES)
      throw recordTooLong(`${this.part.name}, row ${this.rowNumber}`);
  }

  private addSharedText(text: string): void {
    const index = Number(text);
    if (index === 0 && text.trim() === '') return;
    if (!Number.isInteger(index) || index < 0 || index >= this.context.sharedStrings.offsets.length - 1)
      throw this.damagedCell('refers to a shared string that is not there');
    this.add(CellKind.SharedText, index);
  }

  private addBoolean(text: string): void {
    const isTrue = text === '1' || text.toLowerCase() === 'true';
    if (!isTrue && text !== '0' && text.toLowerCase() !== 'false')
      throw this.damagedCell(`has ${quote(text)} as a boolean`);
    this.add(CellKind.Boolean, Number(isTrue));
  }

  private addNumber(text: string, style: NumberStyle): void {
    const number = Number(text);
    if (number === 0 && text.trim() === '') return;
    // Some writers leave out the type of text, or store NaN and infinity, which Excel does not have.
    if (!Number.isFinite(number))
      this.addText(/^-?(?:nan|inf(?:inity)?)$/i.test(text) ? CellKind.Error : CellKind.Text, text);
    else if (typeof style === 'number') this.addText(CellKind.Text, zeroPadded(number, text, style));
    else if (style !== 'number' && this.addDate(dateOfSerial(number, style, this.context.isDate1904))) return;
    else if (Number.isSafeInteger(number)) this.add(CellKind.Whole, number === 0 ? 0 : number);
    else if (/^-?\d+$/.test(text) || (Number.isInteger(number) && Math.abs(number) < 2 ** 63))
      this.addText(CellKind.LongWhole, digitsOf(number, text));
    else this.add(CellKind.Fraction, number);
  }

  private addIsoDate(text: string, style: NumberStyle): void {
    const dateStyle = typeof style === 'number' || style === 'number' ? undefined : style;
    if (!this.addDate(dateOfIsoText(text, dateStyle))) this.addText(CellKind.Text, text);
  }

  private addDate(date: DateCell | undefined): boolean {
    if (date) this.add(date.kind, date.milliseconds);
    return date !== undefined;
  }

  private damagedCell(fault: string): DataError {
    return damagedPart(this.part, `cell ${cellReference(this.column, this.rowNumber)} ${fault}`);
  }
}

/** A whole number's digits: those in the file if it has them all, and else those that Excel shows. */
function digitsOf(whole: number, text: string): string {
  if (/^-?\d+$/.test(text)) return BigInt(text).toString();
  return Math.abs(whole) < 1e21 ? String(whole) : BigInt(whole).toString();
}

/** Excel rounds halves away from zero. */
function zeroPadded(number: number, text: string, width: number): string {
  const digits = digitsOf(Math.round(Math.abs(number)), text.replace('-', ''));
  return (number < 0 && digits !== '0' ? '-' : '') + digits.padStart(width, '0');
}
