import type { Strings } from './strings.js';

/** Excel's last column is XFD. */
export const MAX_SHEET_COLUMNS = 16_384;

/** What a cell holds, which says how to read its number. */
export enum CellKind {
  Whole,
  Fraction,
  /** 0 or 1. */
  Boolean,
  /** Milliseconds since 1970, as for a timestamp. */
  Date,
  Timestamp,
  /** Milliseconds. */
  Time,
  Duration,
  /** An index into the workbook's shared strings. */
  SharedText,
  /** This and the next two are an index into the strings of the block. */
  Text,
  /** The digits of a whole number that a double does not hold exactly. */
  LongWhole,
  /** A code such as `#DIV/0!`, or the empty string for a formula that has no stored result. */
  Error,
  /** `--null` matched the cell, so its value means nothing. */
  Null,
}

/** Some rows of a sheet. Only the cells that hold something are there, and only the rows that have such a cell. */
export interface CellBlock {
  /** For each row, its number as Excel shows it. */
  readonly rowNumbers: Int32Array;
  /** The cells of row `i` are those from `rowOffsets[i]` up to `rowOffsets[i + 1]`. */
  readonly rowOffsets: Int32Array;
  /** For each cell, its column, where A is 0. */
  readonly columns: Uint16Array;
  readonly kinds: Uint8Array;
  readonly values: Float64Array;
  readonly strings: Strings;
  readonly sharedStrings: Strings;
}

export function isText(kind: CellKind): boolean {
  return kind === CellKind.SharedText || kind === CellKind.Text;
}

/** The strings that a cell's value is an index into. */
export function stringsOf(block: CellBlock, cell: number): Strings {
  return block.kinds[cell] === CellKind.SharedText ? block.sharedStrings : block.strings;
}

/** The length in bytes of a cell whose value is the index of a string. */
export function textLength(block: CellBlock, cell: number): number {
  const { offsets } = stringsOf(block, cell);
  return offsets[block.values[cell] + 1] - offsets[block.values[cell]];
}

/** A place as Excel writes it, such as `B7`. */
export function cellReference(column: number, rowNumber: number): string {
  let letters = '';
  for (let rest = column + 1; rest > 0; rest = Math.floor((rest - 1) / 26))
    letters = String.fromCharCode(0x41 + ((rest - 1) % 26)) + letters;
  return `${letters}${rowNumber}`;
}
