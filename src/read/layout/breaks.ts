// A blank row may be a gap inside a table, or the break between two tables. The rows after it tell which.
import {
  type ColumnShape,
  cellsAmongFigures,
  columnShapes,
  headsFigures,
  usualWidth,
  valuesOf,
} from './columns.js';
import {
  cellAt,
  filledCells,
  isBlank,
  isDateLike,
  isFigure,
  isNumberLike,
  isWord,
  kindOf,
  type Row,
} from './row.js';

/** The titles, the header and the first data of another table are looked for in this many rows after a break. */
export const ROWS_AFTER_BREAK = 12;
/** Fewer rows of two words are taken for details about the table below, such as `Currency,EUR`. */
const MIN_ROWS_OF_TWO_WORDS = 6;

/**
 * The position of the header of another table in the rows after a break, or -1 if the table above goes on. Between two
 * tables of words nothing but the break shows, and that is enough only if another table `isExpected`.
 */
export function findNextHeader(
  rows: readonly Row[],
  above: readonly ColumnShape[],
  isExpected = false,
): number {
  const firstRows = untilBlank(rows.slice(0, ROWS_AFTER_BREAK));
  if (above.length > 1 && hasOtherDelimiter(firstRows)) return 0;
  const at = rows.findIndex((row) => kindOf(row) === 'words' || kindOf(row) === 'data');
  if (at < 0) return -1;
  const table = untilBlank(rows.slice(at, ROWS_AFTER_BREAK));
  const [header, next] = table;
  if (next === undefined || kindOf(header) !== 'words') return -1;
  if (kindOf(next) === 'rule' && next.cells.join('').includes('---')) return at;
  if (next.cells.length < header.cells.length - 1) return -1;

  const width = header.cells.length;
  const amongFigures = cellsAmongFigures(header, above);
  const hasOtherWidth = width !== above.length && next.cells.length === width;
  const hasWordsAmongFigures = amongFigures.length > 0 && amongFigures.every(isWord);
  const hasFiguresAmongWords = columnShapes(table.slice(1), width).some(
    ({ holds }, column) =>
      holds === 'figures' && above[column]?.holds === 'words' && valuesOf(table.slice(1), column).length > 1,
  );
  const headsYears = header.cells.some(isWord) && header.cells.filter(isNumberLike).length > 1;
  const namesColumns =
    headsFigures(table, 0) || headsFigures([header, next], 0) || cellsAmongFigures(next, above).some(isWord);
  const isTable =
    (isExpected && above.every(({ holds }) => holds === 'words' || holds === 'nothing')) ||
    hasOtherWidth ||
    (hasWordsAmongFigures && namesColumns) ||
    (hasFiguresAmongWords && headsFigures(table, 0)) ||
    (headsYears && at > 0 && kindOf(next) === 'data');
  return isTable ? at : -1;
}

/** Whether the first two rows after a break are plainly more of the table above. Most breaks need no further look. */
export function continuesTable(first: Row, second: Row | undefined, above: readonly ColumnShape[]): boolean {
  const kind = kindOf(first);
  if (kind !== 'words' || second === undefined) return kind === 'data';
  const suits = (cell: string, column: number): boolean =>
    above[column].holds === 'figures' ? !isWord(cell) : !isFigure(cell) && !cell.includes('---');
  return [first, second].every((row) => row.cells.length === above.length && row.cells.every(suits));
}

/** The data rows at the top of a file, up to the break before any other table, without the blank ones. */
export function untilNextTable(body: readonly Row[], width: number): Row[] {
  const firstRows = untilBlank(body.slice(Math.max(0, body.findIndex(isFilled))));
  const shapes = body.some(isBlank) ? columnShapes(firstRows, width) : [];
  const end = body.findIndex(
    (_, at) => at > firstRows.length && followsBreak(body, at) && findNextHeader(body.slice(at), shapes) >= 0,
  );
  return body.slice(0, end < 0 ? body.length : end).filter(isFilled);
}

/** The rows at the top of a file, cut after the first table if another follows. That keeps it from being a title. */
export function withoutLaterTables<SomeRow extends Row>(rows: readonly SomeRow[]): readonly SomeRow[] {
  for (let start = 0, at = 1; at < rows.length; at++) {
    if (!followsBreak(rows, at)) continue;
    const table = tableIn(rows.slice(start, at));
    if (table && findNextHeader(rows.slice(at), columnShapes(table.slice(1), table[0].cells.length)) >= 0)
      return rows.slice(0, at);
    start = at;
  }
  return rows;
}

/** The header and data among some rows, or undefined if the rows read better as titles and details. */
export function tableIn(rows: readonly Row[]): Row[] | undefined {
  const width = usualWidth(rows);
  const table = rows.filter((row) => row.cells.length === width && ['words', 'data'].includes(kindOf(row)));
  const [header, ...body] = table;
  if (body.length === 0 || kindOf(header) !== 'words') return undefined;
  if (table.some((row) => /[:=]$/.test(cellAt(row, 0)))) return undefined;

  // In a table each column holds one kind of value. In a list of details, each row has a kind of its own.
  const columns = header.cells.map((_, column) => valuesOf(body, column));
  const isUniform = (values: readonly string[]): boolean =>
    values.length > 0 && (values.every(isNumberLike) || values.every(isDateLike));

  if (columns.some(isUniform)) return body.length > 1 || isUniform(columns[0]) ? table : undefined;
  if (filledCells(header).length > 2) return body.length > 1 ? table : undefined;
  if (table.length < MIN_ROWS_OF_TWO_WORDS) return undefined;
  return headsFigures(table, 0) || columns.every((values) => values.every(isWord)) ? table : undefined;
}

/** Whether rows of one cell are a table of figures that has another delimiter. */
function hasOtherDelimiter(rows: readonly Row[]): boolean {
  if (rows.length < 2 || rows.some((row) => row.cells.length > 1 || row.quoted?.[0])) return false;
  return [',', ';', '\t', '|'].some((delimiter) => {
    const split = rows.map((row) => ({ ...row, cells: row.cells[0].split(delimiter) }));
    return tableIn(split)?.length === rows.length && headsFigures(split, 0);
  });
}

function followsBreak(rows: readonly Row[], at: number): boolean {
  return isBlank(rows[at - 1]) && isFilled(rows[at]);
}

function untilBlank(rows: readonly Row[]): readonly Row[] {
  const end = rows.findIndex(isBlank);
  return end < 0 ? rows : rows.slice(0, end);
}

function isFilled(row: Row): boolean {
  return !isBlank(row);
}
