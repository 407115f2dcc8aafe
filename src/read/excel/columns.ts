import { nullColumn } from '../../frame/build.js';
import { type Column, jsonColumn, rangesOf, spansOf, validityOf } from '../../frame/column.js';
import {
  BIGINT,
  BOOLEAN,
  type DataType,
  DOUBLE,
  MIXED,
  NULL,
  STRING,
  wholeDecimal,
} from '../../frame/types.js';
import { cellsAsJson, cellsAsText, DATE, DURATION, stringOfCell, TIME, TIMESTAMP } from './cell-text.js';
import { type CellBlock, CellKind, isText, stringsOf, textLength } from './cells.js';
import { MS_IN_DAY } from './dates.js';

const bitsOf = (...kinds: CellKind[]): number => kinds.reduce((bits, kind) => bits | (1 << kind), 0);
const TEXT_KINDS = bitsOf(CellKind.SharedText, CellKind.Text);
const NULL_KINDS = bitsOf(CellKind.Error, CellKind.Null);

/** A column has the first of these types whose kinds include all of its own, and is otherwise mixed. */
const TYPES_OF_KINDS: readonly [kinds: number, DataType][] = [
  [TEXT_KINDS, STRING],
  [bitsOf(CellKind.Whole, CellKind.LongWhole), BIGINT],
  [bitsOf(CellKind.Whole, CellKind.LongWhole, CellKind.Fraction), DOUBLE],
  [bitsOf(CellKind.Boolean), BOOLEAN],
  [bitsOf(CellKind.Date), DATE],
  [bitsOf(CellKind.Date, CellKind.Timestamp), TIMESTAMP],
  [bitsOf(CellKind.Time), TIME],
  [bitsOf(CellKind.Duration), DURATION],
];

/** The kinds of cell seen in a column, which decide its type and how its batches are made. */
export class ColumnStats {
  private kinds = 0;
  private hasEmptyText = false;
  /** The length of the longest whole number that is beyond 64 bits, or 0. */
  private digits = 0;

  /** A formula often gives "" for no value, so empty text is text only where the column has no other kind. */
  get type(): DataType {
    const kinds = this.kinds & ~NULL_KINDS;
    if (kinds === 0) return this.hasEmptyText ? STRING : NULL;
    const type = TYPES_OF_KINDS.find(([allowed]) => (kinds & ~allowed) === 0)?.[1] ?? MIXED;
    return type === BIGINT && this.digits > 0 ? wholeDecimal(this.digits) : type;
  }

  add(block: CellBlock, cell: number): void {
    const kind = block.kinds[cell];
    if (isText(kind) && textLength(block, cell) === 0) this.hasEmptyText = true;
    else this.kinds |= 1 << kind;
    if (kind !== CellKind.LongWhole) return;
    const text = stringOfCell(block, cell);
    if (BigInt.asIntN(64, BigInt(text)) !== BigInt(text)) this.digits = Math.max(this.digits, text.length);
  }

  merge(other: ColumnStats): void {
    this.kinds |= other.kinds;
    this.hasEmptyText ||= other.hasEmptyText;
    this.digits = Math.max(this.digits, other.digits);
  }

  /** The column of some cells of a block, where -1 stands for no cell. */
  column(block: CellBlock, cells: Int32Array, asText: boolean): Column {
    const { type } = this;
    if (type === STRING) return textColumn(block, cells);
    if (asText) {
      const texts = cellsAsText(block, cells);
      return {
        layout: 'bytes',
        type: STRING,
        length: cells.length,
        valid: validityOf(texts),
        ...spansOf(texts),
      };
    }
    if (type === NULL) return nullColumn(type, cells.length);
    if (type !== MIXED && !(this.kinds & bitsOf(CellKind.LongWhole))) return fixedColumn(type, block, cells);
    const keepsEmptyText = (this.kinds & TEXT_KINDS) !== 0;
    return jsonColumn(
      type,
      cellsAsJson(block, cells).map((json) => (json === '""' && !keepsEmptyText ? null : json)),
    );
  }
}

function fixedColumn(type: DataType, block: CellBlock, cells: Int32Array): Column {
  const { length } = cells;
  const values = new Float64Array(length);
  const valid = new Uint8Array(length);
  const unit = type === DATE ? MS_IN_DAY : 1;
  for (let row = 0; row < length; row++) {
    const cell = cells[row];
    if (cell < 0 || block.kinds[cell] >= CellKind.SharedText) continue;
    values[row] = block.values[cell] / unit;
    valid[row] = 1;
  }
  return {
    layout: 'fixed',
    type,
    length,
    valid: valid.includes(0) ? valid : null,
    values: type === BOOLEAN ? new Uint8Array(values) : values,
  };
}

/** The text is copied, since a kernel would otherwise load all the shared strings for each batch. */
function textColumn(block: CellBlock, cells: Int32Array): Column {
  const { length } = cells;
  const offsets = new Int32Array(length + 1);
  const valid = new Uint8Array(length);
  for (let row = 0; row < length; row++) {
    const cell = cells[row];
    valid[row] = Number(cell >= 0 && isText(block.kinds[cell]));
    offsets[row + 1] = offsets[row] + (valid[row] ? textLength(block, cell) : 0);
  }
  const bytes = new Uint8Array(offsets[length]);
  for (let row = 0; row < length; row++) {
    if (!valid[row]) continue;
    const { offsets: sourceOffsets, bytes: source } = stringsOf(block, cells[row]);
    let from = sourceOffsets[block.values[cells[row]]];
    for (let to = offsets[row], end = offsets[row + 1]; to < end; ) bytes[to++] = source[from++];
  }
  return {
    layout: 'bytes',
    type: STRING,
    length,
    valid: valid.includes(0) ? valid : null,
    bytes,
    ...rangesOf(offsets),
  };
}
