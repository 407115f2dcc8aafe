import { usualWidth } from './columns.js';
import type { LayoutInput } from './input.js';
import { cellAt, type Row } from './row.js';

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
): ColumnNames {
  const numbered = (): string[] =>
    Array.from(
      { length: body.length && Math.max(body[0].cells.length, usualWidth(body)) },
      (_, at) => options.declared?.[at] ?? String(at),
    );
  const given = options.names ? [...options.names] : header.length > 0 ? joinedCells(header) : numbered();
  const hasExtraCell = body.length > 0 && body.every((row) => row.cells.length === given.length + 1);
  const endsInSeparator = hasExtraCell && body.every((row) => cellAt(row, given.length) === '');
  const hasRowNames = hasExtraCell && !endsInSeparator && header.length > 0;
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

function joinedCells(header: readonly Row[]): string[] {
  const width = Math.max(...header.map((row) => row.cells.length));
  return Array.from({ length: width }, (_, at) =>
    header
      .map((row) => cellAt(row, at))
      .filter((cell) => cell !== '')
      .join(' '),
  );
}
