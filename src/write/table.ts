import { eastAsianWidth } from 'get-east-asian-width';
import { displayTexts } from '../encode/display.js';
import { visible } from '../errors/quote.js';
import type { Frame } from '../frame/frame.js';
import { sliceBatch } from '../frame/take.js';
import type { Sink } from '../io/buffered-writer.js';
import { flatColumns } from './flat-columns.js';
import type { WriterOptions } from './options.js';
import { SpillFile } from './spill-file.js';

const MIN_COLUMN_WIDTH = 3;
const MAX_CELL_CHARACTERS = 20;
/** No more of a long text is looked at. It is enough for a cell of characters that each take two code units. */
const MAX_CELL_UNITS = 2 * MAX_CELL_CHARACTERS + 2;
const ELLIPSIS = '...';
const graphemes = new Intl.Segmenter();

/** The positions of the columns that are left out, from `start` up to `end`. */
interface Gap {
  readonly start: number;
  readonly end: number;
}

/** Spark's `show()` grid of the first `maxRows` rows, with a note if rows or columns are left out. */
export function writeTable(frame: Frame, sink: Sink, options: WriterOptions): Promise<void> {
  const { maxRows = Number.POSITIVE_INFINITY, terminalWidth } = options;
  const columns = flatColumns(frame);
  const header = columns.map((column) => shortened(column.header));
  const widths = header.map((name) => Math.max(displayWidth(name), MIN_COLUMN_WIDTH));

  // The widths are not known until the last row, so each batch is first spilled to a partition of its own.
  return SpillFile.use(async (spill) => {
    let rowCount = 0;
    let partitions = 0;
    for await (const whole of frame.batches()) {
      const batch = sliceBatch(whole, 0, maxRows - rowCount);
      rowCount += whole.length;
      const texts = columns.map(({ position }) =>
        displayTexts(batch.columns[position]).map((text) => shortened(text ?? 'NULL')),
      );
      for (const [at, cells] of texts.entries())
        for (const cell of cells) widths[at] = Math.max(widths[at], displayWidth(cell));
      const rows = Array.from({ length: batch.length }, (_, row) => texts.map((cells) => cells[row]));
      await spill.add(partitions++, Buffer.from(JSON.stringify(rows)));
      if (rowCount > maxRows) break;
    }

    const gap = terminalWidth ? gapFor(widths, terminalWidth) : undefined;
    const shown = <Item>(items: readonly Item[], filler: Item): readonly Item[] =>
      gap ? [...items.slice(0, gap.start), filler, ...items.slice(gap.end)] : items;
    const shownWidths = shown(widths, ELLIPSIS.length);
    const padded = (cell: string, at: number): string =>
      ' '.repeat(shownWidths[at] - displayWidth(cell)) + cell;
    const line = (cells: readonly string[]): string => `|${shown(cells, ELLIPSIS).map(padded).join('|')}|\n`;
    const rule = `+${shownWidths.map((width) => '-'.repeat(width)).join('+')}+\n`;

    await sink.write(rule + line(header) + rule);
    for (let partition = 0; partition < partitions; partition++) {
      const pieces: Buffer[] = [];
      await spill.replay(partition, { write: async (piece) => void pieces.push(Buffer.from(piece)) });
      const rows: string[][] = JSON.parse(Buffer.concat(pieces).toString());
      await sink.write(rows.map(line).join(''));
    }
    await sink.write(rule);
    if (rowCount > maxRows) await sink.write(`only showing top ${maxRows} rows\n`);
    if (gap) {
      const count = widths.length - (gap.end - gap.start);
      await sink.write(`only showing ${count} of ${widths.length} columns; --select chooses others\n`);
    }
  });
}

/** Keeps columns from the left and the right in turn, while they fit. The first is kept even if it does not. */
function gapFor(widths: readonly number[], terminalWidth: number): Gap | undefined {
  // Each column has a bar on its right, and the grid has one more on its left.
  const fullWidth = widths.reduce((sum, width) => sum + width + 1, 1);
  if (fullWidth <= terminalWidth || widths.length < 2) return undefined;
  let [start, end] = [1, widths.length];
  let spare = terminalWidth - 1 - (widths[0] + 1) - (ELLIPSIS.length + 1);
  for (;;) {
    const [leftFits, rightFits] = [widths[start] < spare, widths[end - 1] < spare];
    if (!leftFits && !rightFits) return { start, end };
    const takesRight = rightFits && (!leftFits || widths.length - end < start);
    spare -= widths[takesRight ? --end : start++] + 1;
  }
}

function shortened(text: string): string {
  const shown = visible(text.slice(0, MAX_CELL_UNITS));
  if (shown.length <= MAX_CELL_CHARACTERS) return shown;
  const characters = Array.from(shown);
  return characters.length <= MAX_CELL_CHARACTERS
    ? shown
    : characters.slice(0, MAX_CELL_CHARACTERS - ELLIPSIS.length).join('') + ELLIPSIS;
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
