// Rows that csv-parse has split are written out again as plain CSV, so that the kernel can type them like any others.
import { CellBits } from '../../wasm/csv-codes.js';

/** A null cell is empty and unquoted. */
export interface SplitRow {
  readonly cells: readonly (string | null)[];
  readonly line: number;
}

/** The text of all the cells, with one byte after each, and the grid's entry for each. */
export function joinCells(rows: readonly SplitRow[]): { bytes: Buffer; entries: number[] } {
  const cells = rows.flatMap((row) => row.cells.map(asCsvCell));
  let end = -1;
  const entries = cells.map((cell) => {
    end += Buffer.byteLength(cell) + 1;
    return cell.startsWith('"') ? end | CellBits.Quoted | CellBits.Escapes : end;
  });
  return { bytes: Buffer.from(`${cells.join(',')}\n`), entries };
}

/** A cell gets quotes only if it would otherwise be taken for null, for a blank cell or for a quoted one. */
function asCsvCell(cell: string | null): string {
  if (cell === null) return '';
  return /^(?:"|[ \t]*$)/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell;
}
