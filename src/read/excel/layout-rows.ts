// `findTable` takes rows of text, and turning every cell of a large sheet into text would double the time. So it is
// shown only the two ends of each long run of ordinary rows. The rows between are data if those at the ends are.

import type { Row } from '../layout/row.js';
import { cellsAsText, stringOfCell } from './cell-text.js';
import { type CellBlock, CellKind, isText } from './cells.js';
import type { SpooledSheet } from './spooled-sheet.js';

/** More than a title, a header or a footer can take up. */
const ROWS_AT_EACH_END = 128;
/** A longer gap is shown as this many blank rows, so that a million of them cost nothing. */
const MAX_BLANK_ROWS = 20;
const ROWS_AT_A_TIME = 128;
/** A formula with no stored result is shown as this, so that its row is not blank. */
const NO_RESULT = '#N/A';

export interface SheetRow extends Row {
  /** The number of the row that was shown before this one. */
  readonly previousLine: number;
}

/** A row of the sheet, which is blank if it has no block. */
interface RowReference {
  readonly line: number;
  readonly block?: CellBlock;
  readonly index: number;
}

export class LayoutRows {
  /** The first filled cell of each row of the header. Until these are known, every row is shown. */
  headerStarts: ReadonlySet<string> | undefined;
  private previousLine = 0;
  private readonly blank: readonly string[];

  constructor(
    private readonly sheet: SpooledSheet,
    private readonly options: { readonly skipFooter?: number; readonly comment?: string },
  ) {
    this.blank = new Array<string>(sheet.columnCount).fill('');
  }

  async *chunks(): AsyncGenerator<SheetRow[]> {
    const tailLength = ROWS_AT_EACH_END + (this.options.skipFooter ?? 0);
    const shown: RowReference[] = [];
    let tail: RowReference[] = [];
    let runLength = 0;
    let lastLine = 0;
    const endRun = (): void => {
      for (const row of tail.slice(-tailLength)) shown.push(row);
      tail = [];
      runLength = 0;
    };
    for await (const block of this.sheet.blocks()) {
      for (let index = 0; index < block.rowNumbers.length; index++) {
        const line = block.rowNumbers[index];
        if (line > lastLine + 1 || !this.isOrdinary(block, index)) endRun();
        for (let gap = lastLine + 1; gap < Math.min(line, lastLine + 1 + MAX_BLANK_ROWS); gap++)
          shown.push({ line: gap, index: -1 });
        (++runLength <= ROWS_AT_EACH_END ? shown : tail).push({ line, block, index });
        lastLine = line;
        if (tail.length > 2 * tailLength) tail = tail.slice(-tailLength);
        if (shown.length >= ROWS_AT_A_TIME) yield shown.splice(0).map((row) => this.asText(row));
      }
    }
    endRun();
    yield shown.map((row) => this.asText(row));
  }

  /** Whether the row's first cell shows that it is not blank, a comment, a rule, a status line or the header again. */
  private isOrdinary(block: CellBlock, index: number): boolean {
    const { headerStarts, options } = this;
    const first = block.rowOffsets[index];
    if (!headerStarts) return false;
    if (!isText(block.kinds[first])) return !headerStarts.has(String(block.values[first]));
    const text = stringOfCell(block, first).trim();
    const isComment = options.comment !== undefined && text.startsWith(options.comment);
    const isAlone = block.rowOffsets[index + 1] === first + 1;
    return !isComment && !isAlone && !headerStarts.has(text) && !/^(?:$|[-=+:])/.test(text);
  }

  private asText({ line, block, index }: RowReference): SheetRow {
    const { previousLine, blank } = this;
    this.previousLine = line;
    if (!block) return { line, previousLine, cells: blank };
    const first = block.rowOffsets[index];
    const filled = Array.from({ length: block.rowOffsets[index + 1] - first }, (_, at) => first + at);
    const cells = [...blank];
    const quoted: boolean[] = [];
    for (const [at, text] of cellsAsText(block, filled).entries()) {
      const column = block.columns[first + at] - this.sheet.firstColumn;
      cells[column] = text ?? (stringOfCell(block, first + at) || NO_RESULT);
      // Without this, the `#` of an error code would mark a comment.
      if (block.kinds[first + at] === CellKind.Error) quoted[column] = true;
    }
    return { line, previousLine, cells, quoted };
  }
}
