import type { ReadContext } from '../context.js';
import type { Dialect } from './dialect.js';
import { usualWidth } from './header.js';
import type { SampleRow } from './sample.js';

/** The columns, from the header's rows or the options. `table` starts with the header. */
export function nameColumns(
  header: readonly SampleRow[],
  table: readonly SampleRow[],
  options: ReadContext,
): Pick<Dialect, 'names' | 'unnamedTail' | 'tailLooksEmpty'> {
  const body = table.slice(header.length).filter((row) => !row.unclosed);
  const numbered = (): string[] =>
    Array.from(
      { length: Math.max(table[0]?.cells.length ?? 0, body.length && usualWidth(body)) },
      (_, at) => options.declared?.[at] ?? String(at),
    );
  const given = options.names ? [...options.names] : header.length > 0 ? joinedCells(header) : numbered();
  // A separator at the end of every data row, and not of the header, makes one more column with no name.
  const endsEmpty = (row: SampleRow): boolean =>
    row.cells.length === given.length + 1 && row.cells[given.length].trim() === '';
  if (body.length > 0 && body.every(endsEmpty)) given.push('');
  const named =
    Math.max(
      given.findLastIndex((name) => name !== ''),
      0,
    ) + 1;
  return {
    names: given.map((name, at) => name || `Unnamed: ${at}`),
    unnamedTail: Math.max(given.length - named, 0),
    tailLooksEmpty: body.every((row) => row.cells.slice(named).every((cell) => cell === '')),
  };
}

function joinedCells(header: readonly SampleRow[]): string[] {
  const width = Math.max(...header.map((row) => row.cells.length));
  return Array.from({ length: width }, (_, at) =>
    header
      .map((row) => row.cells[at]?.trim() ?? '')
      .filter((cell) => cell !== '')
      .join(' '),
  );
}
