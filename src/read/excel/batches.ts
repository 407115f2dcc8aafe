import { type CellBlock, isText, textLength } from './cells.js';

/** A sparse sheet has far more positions than cells, and a long shared string may fill any number of cells. */
const MAX_BATCH_POSITIONS = 256 * 1024;
const MAX_BATCH_TEXT_BYTES = 4 * 1024 * 1024;

/** The rows of a block that are rows of the table. */
export interface TableRows {
  readonly block: CellBlock;
  /** The index of each in the block, or -1 for an empty row that is kept. */
  readonly indexes: readonly number[];
  /** The number of each, as Excel shows it. */
  readonly numbers: readonly number[];
}

/** Some rows, turned into columns. */
export interface CellGrid {
  readonly rowNumbers: readonly number[];
  /** For each wanted column, its cell in each row, or -1 where it has none. */
  readonly cells: readonly Int32Array[];
}

/** Cuts the rows into batches of a bounded size. `positions` maps a sheet's column to a wanted one, or to -1. */
export function* gridsOf(
  { block, indexes, numbers }: TableRows,
  positions: Int32Array,
  width: number,
): Generator<CellGrid> {
  const { rowOffsets, columns, kinds } = block;
  for (let first = 0; first < indexes.length; ) {
    const capacity = Math.min(indexes.length - first, Math.ceil(MAX_BATCH_POSITIONS / Math.max(width, 1)));
    const grid = new Int32Array(capacity * width).fill(-1);
    let length = 0;
    for (let textBytes = 0; length < capacity && textBytes < MAX_BATCH_TEXT_BYTES; length++) {
      const row = indexes[first + length];
      if (row < 0) continue;
      for (let cell = rowOffsets[row]; cell < rowOffsets[row + 1]; cell++) {
        const position = positions[columns[cell]];
        if (position < 0) continue;
        grid[position * capacity + length] = cell;
        if (isText(kinds[cell])) textBytes += textLength(block, cell);
      }
    }
    yield {
      rowNumbers: numbers.slice(first, first + length),
      cells: Array.from({ length: width }, (_, at) => grid.subarray(at * capacity, at * capacity + length)),
    };
    first += length;
  }
}
