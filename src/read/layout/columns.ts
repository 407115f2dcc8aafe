// What some rows show about their columns. A header, a footer or another table stands out against that.
import { cellAt, hasValue, isBlank, isFigure, isSpacedComment, isWord, type Row } from './row.js';

const ROWS_UNDER_HEADER = 20;
/** A column of figures may hold a few words, such as `pending`. */
const MIN_SHARE_OF_FIGURES = 0.8;

export interface ColumnShape {
  readonly holds: 'figures' | 'words' | 'both' | 'nothing';
  readonly isAlwaysFilled: boolean;
}

export function columnShapes(rows: readonly Row[], width: number): ColumnShape[] {
  return Array.from({ length: width }, (_, column) => {
    const values = valuesOf(rows, column);
    return { holds: contentOf(values), isAlwaysFilled: values.length === rows.length };
  });
}

/** The commonest width. Rows of one cell may be titles and notes, so they count only if there is no other. */
export function usualWidth(rows: readonly Row[]): number {
  const counts = new Map<number, number>();
  for (const row of rows) {
    if (row.cells.length > 1 && !isBlank(row) && !isSpacedComment(row))
      counts.set(row.cells.length, (counts.get(row.cells.length) ?? 0) + 1);
  }
  return [...counts].reduce((best, next) => (next[1] > best[1] ? next : best), [1, 0])[0];
}

/** Whether the row has a word directly above a column of figures, which is how a header differs from data. */
export function headsFigures(rows: readonly Row[], at: number): boolean {
  const below = rows.slice(at + 1, at + 1 + ROWS_UNDER_HEADER);
  return rows[at].cells.some((name, column) => {
    const values = isWord(name) ? valuesOf(below, column) : [];
    return contentOf(values) === 'figures' && isFigure(values[0]);
  });
}

/** The cells of a row that are in columns of figures, leaving out those without a value. */
export function cellsAmongFigures(row: Row, columns: readonly ColumnShape[]): string[] {
  return row.cells.filter((cell, at) => columns[at]?.holds === 'figures' && hasValue(cell));
}

export function valuesOf(rows: readonly Row[], column: number): string[] {
  return rows.map((row) => cellAt(row, column)).filter(hasValue);
}

function contentOf(values: readonly string[]): ColumnShape['holds'] {
  if (values.length === 0) return 'nothing';
  const figures = values.filter(isFigure).length;
  if (figures === 0) return 'words';
  return figures >= MIN_SHARE_OF_FIGURES * values.length ? 'figures' : 'both';
}
