import { eastAsianWidth } from 'get-east-asian-width';
import { displayTexts } from '../encode/display.js';
import { visible } from '../errors/quote.js';
import { type Frame, fieldNames } from '../frame/frame.js';
import { sliceBatch } from '../frame/take.js';
import type { Sink } from '../io/buffered-writer.js';
import { SpillFile } from './spill-file.js';

const NARROWEST_COLUMN = 3;
const LONGEST_CELL = 20;
const ELLIPSIS = '...';
const graphemes = new Intl.Segmenter();

/** Spark's `show()` grid of the first `maxRows` rows, with a note if there are more. */
export function writeTable(frame: Frame, sink: Sink, maxRows: number): Promise<void> {
  const header = fieldNames(frame).map((name, at) => (frame.index[at]?.name === null ? '' : shortened(name)));
  const widths = header.map((name) => Math.max(displayWidth(name), NARROWEST_COLUMN));
  const line = (cells: readonly string[]): string =>
    `|${cells.map((cell, at) => ' '.repeat(widths[at] - displayWidth(cell)) + cell).join('|')}|\n`;

  // The widths depend on the last row, so the rows wait on a shelf, a batch to a lane.
  return SpillFile.use(async (spill) => {
    let rowCount = 0;
    let partitions = 0;
    for await (const whole of frame.batches()) {
      const batch = sliceBatch(whole, 0, maxRows - rowCount);
      rowCount += whole.length;
      const columns = batch.columns.map((column) =>
        displayTexts(column).map((text) => shortened(text ?? 'NULL')),
      );
      for (const [at, cells] of columns.entries())
        for (const cell of cells) widths[at] = Math.max(widths[at], displayWidth(cell));
      const rows = Array.from({ length: batch.length }, (_, row) => columns.map((cells) => cells[row]));
      await spill.add(partitions++, Buffer.from(JSON.stringify(rows)));
      if (rowCount > maxRows) break;
    }

    const rule = `+${widths.map((width) => '-'.repeat(width)).join('+')}+\n`;
    await sink.write(rule + line(header) + rule);
    for (let partition = 0; partition < partitions; partition++) {
      const pieces: Buffer[] = [];
      await spill.replay(partition, { write: async (piece) => void pieces.push(Buffer.from(piece)) });
      const rows: string[][] = JSON.parse(Buffer.concat(pieces).toString());
      await sink.write(rows.map(line).join(''));
    }
    await sink.write(rowCount > maxRows ? `${rule}only showing top ${maxRows} rows\n` : rule);
  });
}

function shortened(text: string): string {
  const shown = visible(text.slice(0, 16 * LONGEST_CELL));
  if (shown.length <= LONGEST_CELL) return shown;
  const characters = Array.from(shown);
  return characters.length <= LONGEST_CELL
    ? shown
    : characters.slice(0, LONGEST_CELL - ELLIPSIS.length).join('') + ELLIPSIS;
}

function displayWidth(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length;
  let width = 0;
  for (const { segment } of graphemes.segment(text)) {
    if (/^[\p{M}\p{Cf}]+$/u.test(segment)) continue;
    width += /\p{Emoji_Presentation}|\ufe0f/u.test(segment)
      ? 2
      : eastAsianWidth(segment.codePointAt(0) as number);
  }
  return width;
}
