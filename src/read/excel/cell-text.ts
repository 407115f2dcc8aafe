import { jsonTexts, unquoted } from '../../encode/json-cells.js';
import { columnOf } from '../../frame/build.js';
import { type DataType, DOUBLE } from '../../frame/types.js';
import { type CellBlock, CellKind, isText, stringsOf } from './cells.js';
import { MS_IN_DAY } from './dates.js';
import { StringsBuilder, stringAt } from './strings.js';

export const DATE: DataType = { kind: 'date' };
export const TIMESTAMP: DataType = { kind: 'timestamp', unit: 'ms', instant: false };
export const TIME: DataType = { kind: 'time', unit: 'ms' };
export const DURATION: DataType = { kind: 'duration', unit: 'ms' };

/** The kinds whose spelling is left to the encoder, so that it is the same in a mixed column as in a typed one. */
const ENCODED_KINDS: readonly [CellKind, DataType][] = [
  [CellKind.Fraction, DOUBLE],
  [CellKind.Date, DATE],
  [CellKind.Timestamp, TIMESTAMP],
  [CellKind.Time, TIME],
  [CellKind.Duration, DURATION],
];

/** The JSON of some cells of a block. It is null for -1, which stands for no cell, and for an error. */
export function cellsAsJson(block: CellBlock, cells: ArrayLike<number>): (string | null)[] {
  const { kinds, values } = block;
  const texts = Array.from(cells, (cell) => (cell < 0 ? null : plainJson(block, cell)));
  for (const [kind, type] of ENCODED_KINDS) {
    const positions: number[] = [];
    for (let at = 0; at < cells.length; at++)
      if (cells[at] >= 0 && kinds[cells[at]] === kind) positions.push(at);
    if (positions.length === 0) continue;
    const unit = kind === CellKind.Date ? MS_IN_DAY : 1;
    const encoded = jsonTexts(
      columnOf(
        type,
        positions.map((at) => values[cells[at]] / unit),
      ),
    );
    for (const [index, at] of positions.entries()) texts[at] = encoded[index];
  }
  return texts;
}

/** The same values as text. */
export function cellsAsText(block: CellBlock, cells: ArrayLike<number>): (string | null)[] {
  return cellsAsJson(block, cells).map((json) => json && unquoted(json));
}

/** The string of a cell whose value is the index of one. */
export function stringOfCell(block: CellBlock, cell: number): string {
  return stringAt(stringsOf(block, cell), block.values[cell]);
}

function plainJson(block: CellBlock, cell: number): string | null {
  const kind = block.kinds[cell];
  if (isText(kind)) return JSON.stringify(stringOfCell(block, cell));
  if (kind === CellKind.Whole) return String(block.values[cell]);
  if (kind === CellKind.Boolean) return String(block.values[cell] === 1);
  return kind === CellKind.LongWhole ? stringOfCell(block, cell) : null;
}

/** The block after `--trim` and `--null`. A null word may be a text, a number or an error code. */
export function cleaned(block: CellBlock, trim: boolean, nullWords: readonly string[]): CellBlock {
  if (!trim && nullWords.length === 0) return block;
  const kinds = block.kinds.slice();
  const values = block.values.slice();
  const strings = new StringsBuilder();
  const nullNumbers = nullWords.filter((word) => word.trim() !== '').map(Number);
  for (let cell = 0; cell < kinds.length; cell++) {
    const kind = kinds[cell];
    if (kind >= CellKind.SharedText) {
      const stored = stringOfCell(block, cell);
      const text = trim ? stored.trim() : stored;
      if (nullWords.includes(text)) kinds[cell] = CellKind.Null;
      else if (kind !== CellKind.SharedText || text !== stored) {
        kinds[cell] = isText(kind) ? CellKind.Text : kind;
        values[cell] = strings.add(text);
      }
    } else if (kind <= CellKind.Fraction && nullNumbers.includes(values[cell])) kinds[cell] = CellKind.Null;
  }
  return { ...block, kinds, values, strings: strings.view() };
}
