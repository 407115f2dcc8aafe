import { MAX_COLUMNS, recordTooLong, tooManyColumns } from '../../errors/limits.js';
import type { Warn } from '../../errors/warnings.js';
import type { Source } from '../source/source.js';
import { CR, LF, placeOf } from '../text/lines.js';
import { type Block, type Dialect, unclosedQuote } from './dialect.js';
import type { Grid } from './grid.js';
import { kernelReads } from './kernel.js';
import { checkEncoding, checkEscape } from './mismatch.js';

const ROWS_PER_BLOCK = 32768;

/** Fills the grid with the rows under the header, a block at a time: by the kernel where it can, else by csv-parse. */
export async function* tokenize(
  source: Source,
  dialect: Dialect,
  grid: Grid,
  warn: Warn,
  blockBytes: number,
  firstBlockBytes = blockBytes,
): AsyncGenerator<Block> {
  grid.window.seek(source, dialect.dataStart);
  await grid.window.refill(firstBlockBytes);
  const suitsKernel = kernelReads(dialect);
  for (let line: number | undefined = dialect.dataLine; line !== undefined; ) {
    if (suitsKernel) line = yield* byKernel(dialect, grid, line, blockBytes);
    if (line === undefined) return;
    const { byCsvParse } = await import('./fallback.js');
    line = yield* byCsvParse(dialect, grid, line, warn, blockBytes, suitsKernel);
  }
}

/** At a row that it cannot read it returns the line that the window starts on, so that csv-parse can go on from there. */
async function* byKernel(
  dialect: Dialect,
  grid: Grid,
  firstLine: number,
  blockBytes: number,
): AsyncGenerator<Block, number | undefined> {
  const { window, kernel } = grid;
  let line = firstLine;
  let unusedRows = 0;
  while (window.length > 0 || !window.ended) {
    const last = window.bytes().at(-1);
    let length = window.length;
    // The last line may lack its end, and a CR at the end of a block may be half of a CRLF.
    if (window.ended && last !== LF && last !== CR) window.bytes(++length)[length - 1] = LF;
    else if (!window.ended && last === CR) length--;

    const enoughRows = ROWS_PER_BLOCK + 2 * unusedRows;
    grid.tokenize(length, dialect, line, enoughRows);
    const { rowCount } = grid;
    const text = window.bytes(Math.min(kernel.call.consumedBytes(), window.length));
    const rest = window.bytes().subarray(text.length);
    const restLine = line + kernel.call.consumedLines();
    const declined = kernel.call.hasDeclined();
    const unfinishedCells = kernel.call.unfinishedCells();
    const block = { isLast: window.ended && rest.length === 0, usedRows: rowCount, text };
    checkEncoding(text, dialect, line);
    if (rowCount > 0) yield block;
    if (block.isLast) return undefined;

    unusedRows = rowCount - block.usedRows;
    window.start += unusedRows > 0 ? grid.offset(block.usedRows) : text.length;
    line = unusedRows > 0 ? grid.line(block.usedRows) : restLine;
    if (rowCount >= enoughRows) continue;

    const place = placeOf(dialect.text.part, restLine);
    if (declined || window.isOverfull || (window.ended && rest.length > 0)) {
      checkEscape(rest, dialect, restLine);
      if (declined) return line;
      throw window.ended ? unclosedQuote(place) : recordTooLong(place, '; a quote may not be closed');
    }
    if (unfinishedCells > MAX_COLUMNS) throw tooManyColumns(place);
    await window.refill(blockBytes);
  }
  return undefined;
}
