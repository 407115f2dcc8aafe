import type { Warn } from '../../errors/warnings.js';
import type { ReadContext } from '../context.js';
import { BodyScanner, type RowBlock } from '../layout/body.js';
import type { LayoutInput } from '../layout/input.js';
import { END_OF_FILE_MARK } from '../layout/row.js';
import type { Access, InputFile } from '../source/source.js';
import { placeOf } from '../text/lines.js';
import { blockBytesFor } from '../text/window.js';
import { adviceForRow, DumpWatcher } from './advice.js';
import type { Dialect } from './dialect.js';
import type { Grid } from './grid.js';
import { checkEscape } from './mismatch.js';
import { tokenize } from './tokenize.js';

/** The first block is short because that is often enough for a `--limit`. */
const SHORT_BLOCK_BYTES = 8 * 1024;

export interface RowScan {
  readonly access: Access;
  readonly maxRows: number;
  readonly warn: Warn;
}

export function layoutInput(file: InputFile, options: ReadContext, warn: Warn): LayoutInput {
  return { options, warn, name: file.name, place: (line) => placeOf(file, line) };
}

/** Fills the grid with the file's rows of data, a block at a time. */
export async function* dataRows(
  dialect: Dialect,
  grid: Grid,
  options: ReadContext,
  { access, maxRows, warn }: RowScan,
): AsyncGenerator<Grid> {
  if (maxRows === 0) return;
  const scanner = scannerFor(dialect, grid, options, warn);
  const dumps = new DumpWatcher(dialect, warn);
  const blockBytes = blockBytesFor(dialect.top.names.length);
  // In a single pass the first block decides how numbers are read, so it should not be short.
  const firstBytes = options.singlePass ? blockBytes : SHORT_BLOCK_BYTES;
  const source = dialect.text.part.open(access);
  try {
    let left = maxRows;
    for await (const block of tokenize(source, dialect, grid, warn, blockBytes, firstBytes)) {
      dumps.add(block.text);
      const verdict = scanner.scan(rowBlock(grid, dialect, block.isLast), left);
      block.usedRows = verdict.end;
      for (const row of verdict.emptied) grid.clearRow(row);
      grid.keepRows(verdict.end, verdict.dropped);
      left -= grid.rowCount;
      if (grid.rowCount > 0) yield grid;
      if (verdict.hasEnded) return;
    }
  } finally {
    source.close();
  }
}

/** The line on which the table after this one starts, if there is one. */
export async function findNextTable(
  dialect: Dialect,
  grid: Grid,
  options: ReadContext,
): Promise<number | undefined> {
  const ignore: Warn = () => {};
  const scanner = scannerFor(dialect, grid, options, ignore);
  const source = dialect.text.part.open('forward');
  try {
    for await (const block of tokenize(
      source,
      dialect,
      grid,
      ignore,
      blockBytesFor(dialect.top.names.length),
    )) {
      const { end, hasEnded, nextTable } = scanner.findExtent(rowBlock(grid, dialect, block.isLast));
      if (hasEnded) return nextTable === undefined ? undefined : grid.line(nextTable);
      // The last row may be the blank one of a break.
      block.usedRows = Math.max(0, end - 1);
    }
    return undefined;
  } finally {
    source.close();
  }
}

function scannerFor(dialect: Dialect, grid: Grid, options: ReadContext, warn: Warn): BodyScanner {
  grid.watchFor(headerCells(dialect), dialect.quote || dialect.delimiter);
  const isGrid = dialect.drawing !== undefined;
  const style = { isGrid, hasNullRows: isGrid || dialect.unescape, isUnhurried: !options.singlePass };
  return new BodyScanner(dialect.top, layoutInput(dialect.text.part, options, warn), style);
}

/** The cells of the header's first row, as the tokenizer would find them if that row came again. */
function headerCells({ top, trim }: Dialect): readonly string[] {
  if (!top.headerIsDistinct) return [];
  const { cells, quoted } = top.header[0];
  return cells.map((cell, at) => (trim === 'both' && !quoted?.[at] ? cell.trim() : cell));
}

function rowBlock(grid: Grid, dialect: Dialect, isLast: boolean): RowBlock {
  const width = dialect.top.names.length;
  return {
    rowCount: grid.rowCount,
    isLast,
    row: (index) => grid.row(index),
    width: (index) => grid.width(index),
    source: (index) => grid.source(index),
    isBlank: (index) =>
      grid.isBlankFrom(index, 0) || (grid.width(index) === 1 && grid.source(index) === END_OF_FILE_MARK),
    // In a grid of one column, the rules are as wide as the rows.
    nextUnusual: (from) => (dialect.drawing && width === 1 ? from : grid.nextUnusualRow(from, width)),
    explain(index) {
      checkEscape(Buffer.from(grid.source(index)), dialect, grid.line(index));
      return dialect.advice ?? adviceForRow(grid.source(index), dialect);
    },
  };
}
