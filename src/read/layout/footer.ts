// Judges which rows at the bottom of a table are a footer: totals, notes and whatever else follows the data.
import { type ColumnShape, cellsAmongFigures, columnShapes, usualWidth } from './columns.js';
import { cellAt, filledCells, isFigure, isWord, kindOf, type Row } from './row.js';

export const MAX_FOOTER_ROWS = 50;

const TOTAL = /(?:(?:grand |sub-?)?totals?|sum|summe|gesamt|gesamtsumme|insgesamt|totaal|totale)/.source;
const TOTALS_LABEL = new RegExp(`^${TOTAL}(?:$| ?[:(]| (?:for|of|all)\\b)`, 'i');
const MENTIONS_TOTAL = new RegExp(`^${TOTAL}\\b|\\b${TOTAL}:?$`, 'i');
const NOTE =
  /^(?:(?:sources?|notes?|quelle|stand)\s*:|page \d|(?:report )?(?:generated|exported|printed|created|downloaded)\b|end of |copyright\b|\xa9|\*+ ?\w)/i;

/** What a row near the end is. A `stray` does not fit the table, but only its place can show that it is a note. */
export type Ending = 'data' | 'blank' | 'status' | 'rule' | 'stray' | 'note' | 'totals';

export function endingOf(row: Row, columns: readonly ColumnShape[]): Ending {
  const kind = kindOf(row);
  if (kind === 'blank' || kind === 'status') return kind;
  const width = columns.length;
  const isRagged = row.cells.length !== width;
  if (kind === 'rule' && (isRagged || (width > 1 && row.cells.join('').includes('---')))) return 'rule';

  const label = cellAt(row, 0) || cellAt(row, 1);
  const hasGap = columns.some(({ isAlwaysFilled }, at) => isAlwaysFilled && cellAt(row, at) === '');
  const isLabelAmongFigures = columns[0]?.holds === 'figures' && isWord(cellAt(row, 0));
  if (width < 2)
    return isLabelAmongFigures && (NOTE.test(label) || MENTIONS_TOTAL.test(label)) ? 'note' : 'data';
  if (TOTALS_LABEL.test(label) || (MENTIONS_TOTAL.test(label) && (hasGap || isLabelAmongFigures)))
    return 'totals';

  const amongFigures = cellsAmongFigures(row, columns);
  // A row with too many cells and a figure in its place is damaged data, which must not be dropped as a note.
  if (row.cells.length > width && amongFigures.some(isFigure) && !NOTE.test(label)) return 'data';
  const isSentence = filledCells(row).length === 1 && hasGap && cellAt(row, 0).includes(' ');
  if (isLabelAmongFigures && (isRagged || isSentence)) return 'note';
  if (NOTE.test(label) && (isRagged || isSentence || amongFigures.some(isWord))) return 'note';
  const isUnlabelledSum =
    columns[0].isAlwaysFilled && cellAt(row, 0) === '' && filledCells(row).every(isFigure);
  if (isUnlabelledSum) return 'stray';
  return (isRagged || isSentence) && !amongFigures.some(isFigure) ? 'stray' : 'data';
}

/** How many rows the footer has, given what the last rows are from the last one up. */
export function footerLength(endings: readonly Ending[]): number {
  // A stray row is part of the footer if a blank row, a rule, a total or a note separates it from the data.
  const separator = endings.findLastIndex((ending) => ending !== 'stray');
  const footer = endings.slice(0, separator + 1);
  return footer.findLastIndex((ending) => ending !== 'blank' && ending !== 'status') + 1;
}

/** The first rows of a table without what would be a footer if the table ended with them. */
export function withoutFooter(rows: readonly Row[], skipFooter = 0): readonly Row[] {
  const data = rows.filter(
    (row) => kindOf(row) !== 'status' && !(kindOf(row) === 'rule' && row.cells.length === 1),
  );
  const firstHalf = data.slice(0, Math.ceil(data.length / 2));
  const columns = columnShapes(firstHalf, usualWidth(firstHalf));
  const last = data.findLastIndex((row) => {
    const ending = endingOf(row, columns);
    return (
      ending === 'data' ||
      (ending === 'stray' && row.cells.length === columns.length && cellAt(row, 0) !== '')
    );
  });
  return data.slice(0, Math.max(firstHalf.length, Math.min(last + 1, data.length - skipFooter)));
}
