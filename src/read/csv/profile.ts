import { CellClass, ProfileField } from '../../wasm/csv-codes.js';
import { placeOf } from '../text/lines.js';
import type { Grid } from './grid.js';

/** With more words than this, and more words than numbers, a column is text whatever follows, and is no longer looked at. */
const FEW_WORDS = 1000;

export function classBits(...classes: CellClass[]): number {
  return classes.reduce((bits, cellClass) => bits | (1 << cellClass), 0);
}

export interface Example {
  readonly text: string;
  readonly place: string;
  /** Whether it is in the first row of the column. */
  readonly isFirst: boolean;
}

/** What the cells of a column have looked like so far. */
export class Profile {
  /** A bit for each `CellClass`. */
  classes = 0;
  /** The count of cells that are words, or numbers with padding. */
  words = 0;
  /** The count of cells that are neither words nor blank. */
  figures = 0;
  longestWhole = 0;
  readonly examples = new Map<CellClass, Example>();
  private rows = 0;

  copy(): Profile {
    return Object.assign(new Profile(), this, { examples: new Map(this.examples) });
  }

  has(bits: number): boolean {
    return (this.classes & bits) !== 0;
  }

  /** Returns whether the column has shown a class that it had not shown before. */
  add(grid: Grid, column: number, file: { readonly name: string }): boolean {
    if (this.has(1 << CellClass.Code) || (this.words > FEW_WORDS && this.words > this.figures)) return false;
    const found = grid.profile(column);
    const unseen = found[ProfileField.Classes] & ~this.classes;
    for (
      let cellClass = CellClass.PointTriple;
      unseen >> cellClass && cellClass < CellClass.NullWord;
      cellClass++
    ) {
      if (!(unseen & (1 << cellClass))) continue;
      const row = found[ProfileField.FirstRows + cellClass];
      const isFirst = this.rows + row === 0;
      this.examples.set(cellClass, {
        text: grid.cell(row, column).slice(0, 100),
        place: placeOf(file, grid.line(row)),
        isFirst,
      });
    }
    this.classes |= unseen;
    this.words += found[ProfileField.Words];
    this.figures += grid.rowCount - found[ProfileField.Words] - found[ProfileField.Blanks];
    this.longestWhole = Math.max(this.longestWhole, found[ProfileField.LongestWhole]);
    this.rows += grid.rowCount;
    return unseen !== 0;
  }
}
