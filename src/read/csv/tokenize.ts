import { MAX_COLUMNS, recordTooLong, tooManyColumns } from '../../errors/limits.js';
import type { Warn } from '../../errors/warnings.js';
import type { Source } from '../source/source.js';
import { CR, LF, placeOf } from '../text/lines.js';
import { type Dialect, type Syntax, unclosedQuote } from './dialect.js';
import { ENOUGH_ROWS, type Grid } from './grid.js';
import { checkEncoding, checkEscape } from './mismatch.js';

/** Fills the grid with the data rows, a block at a time: by the kernel where it can, and else by csv-parse. */
export async function* tokenize(
  source: Source,
  dialect: Dialect,
  grid: Grid,
  warn: Warn,
  blockBytes: number,
  firstBlockBytes = blockBytes,
): AsyncGenerator<Grid> {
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

function kernelReads({ delimiter, quote, escape: escapeMark, comment, trim }: Syntax): boolean {
  return (
    Buffer.byteLength(delimiter) === 1 &&
    Buffer.byteLength(quote) <= 1 &&
    (escapeMark === quote || (escapeMark === '\\' && quote !== '' && delimiter !== '\\')) &&
    comment === '' &&
    trim === 'none'
  );
}

/** Returns the line of the first row that it declines, which is then at the start of the window. */
async function* byKernel(
  dialect: Dialect,
  grid: Grid,
  firstLine: number,
  blockBytes: number,
): AsyncGenerator<Grid, number | undefined> {
  const { window, kernel } = grid;
  let line = firstLine;
  while (window.length > 0 || !window.ended) {
    const last = window.bytes().at(-1);
    let length = window.length;
    // The last line may lack its end, and a CR at the end of a block may be half of a CRLF.
    if (window.ended && last !== LF && last !== CR) window.bytes(++length)[length - 1] = LF;
    else if (!window.ended && last === CR) length--;

    grid.tokenize(length, dialect, line);
    const consumed = Math.min(kernel.call.consumedBytes(), window.length);
    const declined = kernel.call.hasDeclined();
    const needsText = grid.rowCount < ENOUGH_ROWS;
    if (grid.rowCount > 0) {
      checkEncoding(window.bytes(consumed), dialect, line);
      line += kernel.call.consumedLines();
      yield grid;
      window.start += consumed;
    }
    if (!needsText) continue;

    const place = placeOf(dialect.text.part, line);
    if (declined || window.isOverfull || (window.ended && window.length > 0)) {
      checkEscape(window.bytes(), dialect, line);
      if (declined) return line;
      throw window.ended ? unclosedQuote(place) : recordTooLong(place, '; a quote may not be closed');
    }
    if (kernel.call.unfinishedCells() > MAX_COLUMNS) throw tooManyColumns(place);
    if (!window.ended) await window.refill(blockBytes);
  }
  return undefined;
}
