import { usualWidth } from './columns.js';
import type { LayoutInput } from './input.js';
import { cellAt, isFigure, isWord, type Row } from './row.js';

export interface ColumnNames {
  /** None is blank, but they may repeat. */
  readonly names: readonly string[];
  /** How many of the last columns have no name, and so exist only if they hold something. */
  readonly unnamedTail: number;
  /** Those columns hold nothing in the first rows. */
  readonly tailLooksEmpty: boolean;
  /** The header has no cell for the first column, which is how R writes row names. */
  readonly hasRowNames: boolean;
}

/** Names the columns from the options, or else from the header, or else by number. */
export function nameColumns(
  header: readonly Row[],
  body: readonly Row[],
  options: LayoutInput['options'],
  mayHaveRowNames: boolean,
): ColumnNames {
  const numbered = (): string[] =>
    Array.from(
      { length: body.length && Math.max(body[0].cells.length, usualWidth(body)) },
      (_, at) => options.declared?.[at] ?? String(at),
    );
  const given = options.names ? [...options.names] : header.length > 0 ? joinedCells(header) : numbered();
  const hasExtraCell = body.length > 0 && body.every((row) => row.cells.length === given.length + 1);
  const endsInSeparator = hasExtraCell && body.every((row) => cellAt(row, given.length) === '');
  const hasRowNames =
    hasExtraCell &&
    !endsInSeparator &&
    mayHaveRowNames &&
    header.length > 0 &&
    (given.length > 1 || body.every(labelsValue));
  if (endsInSeparator) given.push('');
  if (hasRowNames) given.unshift('');

  const lastNamed = given.findLastIndex((name) => name !== '');
  const named = Math.max(lastNamed, 0) + 1;
  return {
    names: given.map((name, at) => name || `Unnamed: ${at}`),
    unnamedTail: Math.max(given.length - named, 0),
    tailLooksEmpty: body.every((row) => row.cells.slice(named).every((cell) => cell === '')),
    hasRowNames,
  };
}

/** Under a header of one cell, a row of two may be one value with a comma in it, such as `Li, Ana` or `1,5`. */
export function labelsValue(row: Row): boolean {
  return (
    row.cells.length === 2 &&
    (row.quoted?.[0] === true || (isWord(row.cells[0]) && isFigure(row.cells[1]) && row.cells[1][0] !== ' '))
  );
}

function joinedCells(header: readonly Row[]): string[] {
  const width = Math.max(...header.map((row) => row.cells.length));
  return Array.from({ length: width }, (_, at) =>
    header
      .map((row) => cellAt(row, at))
      .filter((cell) => cell !== '')
      .join(' '),
  );
}
