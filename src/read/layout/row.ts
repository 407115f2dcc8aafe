// What can be said of a cell or a row by itself, before anything is known of the table around it.

/** A row of any format that is a sheet of cells. Numbers and dates are given as their text. */
export interface Row {
  readonly cells: readonly string[];
  /** The line, or the row of a sheet, on which it starts, from 1. */
  readonly line: number;
  /** A quoted cell is never blank, a comment or a rule. */
  readonly quoted?: readonly boolean[];
}

export type RowKind =
  | 'blank'
  /** It starts with a comment mark, as a header such as `#id,name` does too. */
  | 'comment'
  /** Dashes, as under a header or around a grid. */
  | 'rule'
  /** What a database client or a chat window prints around a table, such as `(2 rows affected)`. */
  | 'status'
  /** One filled cell, which is a title or a note unless the table has one column. */
  | 'lone'
  /** Several cells without a number or a date, apart from years. It could be a header. */
  | 'words'
  | 'data';

const LONGEST_NUMBER = 64;
const NUMBER = /^[-+]?[\d.,]*\d[\d.,]*(?:e[-+]?\d+)?%?$/i;
/** The signs are those of the dollar, the pound, the euro, the yen and the rupee. */
const AMOUNT =
  /^[-+(]?[$\u00a3\u20ac\u00a5\u20b9] ?-?\d[\d., ]*\)?$|^-?\d[\d., ]*[$\u00a3\u20ac\u00a5\u20b9]$|^\(\d[\d.,]*[.,]\d+\)$|^\d[\d.,]*-$|^\u2212\d[\d.,]*$/;
const DATE = /^\d{4}[-/]\d\d[-/]\d\d|^\d\d?[/.]\d\d?[/.]\d{2,4}/;
const YEAR = /^(?:1[89]|2[01])\d\d$/;
const NO_VALUE = /^(?:|na|n\/a|#n\/a|nan|null|none|\\n|-)$/i;
const COMMENT = /^(?:#|\/\/|(?:%+|--) \w)/;
const RULE = /^[:+]?[-=][-=+ ]*:?$/;
const STATUS = [
  /^\(\d+ (?:rows?|row\(s\))(?: affected)?\)$/i,
  /^\d+ (?:rows?|row\(s\)|record\(s\)) (?:in set|selected|affected|returned)\b/i,
  /^only showing top \d+ rows?$/,
  /^Completion time: \d{4}-/,
  /^```\w*$/,
];
/** DOS programs end a file with this character. */
export const END_OF_FILE_MARK = '\x1a';

export function kindOf(row: Row): RowKind {
  if (isBlank(row)) return 'blank';
  const filled = filledCells(row);
  if (!row.quoted?.includes(true)) {
    if (filled.length === row.cells.length && filled.every((cell) => RULE.test(cell))) return 'rule';
    // Where spaces separate the cells, `(2 rows affected)` is split too.
    const text = filled.length === 1 || row.cells[0].startsWith('(') ? row.cells.join(' ').trim() : '';
    if (text !== '' && STATUS.some((pattern) => pattern.test(text))) return 'status';
  }
  if (!row.quoted?.[0] && COMMENT.test(row.cells[0])) return 'comment';
  if (filled.length <= 1) return 'lone';
  return filled.some(isMeasure) ? 'data' : 'words';
}

export function isBlank({ cells, quoted }: Row): boolean {
  if (cells.length === 1 && cells[0] === END_OF_FILE_MARK) return true;
  return cells.every((cell, at) => cell.trim() === '' && !quoted?.[at]);
}

/** The cells that hold something, trimmed. */
export function filledCells(row: Row): string[] {
  return row.cells.map((cell) => cell.trim()).filter((cell) => cell !== '');
}

/** A cell, trimmed. One that the row lacks is empty. */
export function cellAt(row: Row, column: number): string {
  return row.cells[column]?.trim() ?? '';
}

export function isNumberLike(cell: string): boolean {
  return cell.length < LONGEST_NUMBER && NUMBER.test(cell.trim());
}

export function isDateLike(cell: string): boolean {
  return DATE.test(cell.trim());
}

/** A number with a currency, or with its sign written as in accounts or in print. */
export function isAmountLike(cell: string): boolean {
  return cell.length < LONGEST_NUMBER && AMOUNT.test(cell.trim());
}

/** A number, an amount of money or a date. */
export function isFigure(cell: string): boolean {
  return isNumberLike(cell) || isDateLike(cell) || isAmountLike(cell);
}

/** A figure that is not a year. Years are common as the names of columns, and other figures are not. */
export function isMeasure(cell: string): boolean {
  return isFigure(cell) && !YEAR.test(cell.trim());
}

/** The cell is neither empty nor a usual word for null. */
export function hasValue(cell: string): boolean {
  return !NO_VALUE.test(cell.trim());
}

export function isWord(cell: string): boolean {
  return hasValue(cell) && !isFigure(cell);
}

/** A comment that is set off from its mark by a space. `# of items` is the name of a column. */
export function isSpacedComment(row: Row): boolean {
  return COMMENT.test(row.cells[0]) && !row.quoted?.[0] && /^(?!# of )\S+ /i.test(row.cells[0]);
}

/** Whether two rows have the same cells. Files that were joined keep a byte-order mark, which `trim` removes. */
export function sameCells(a: Row, b: Row): boolean {
  return a.cells.length === b.cells.length && a.cells.every((cell, at) => cell.trim() === cellAt(b, at));
}
