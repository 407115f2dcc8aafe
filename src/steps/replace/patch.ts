import { filterKernel } from '../../compute/filter.js';
import type { ScratchBuffer } from '../../compute/scratch.js';
import { jsonCells } from '../../encode/json-cells.js';
import { columnOf } from '../../frame/build.js';
import type { BytesColumn, Column, FixedColumn, Spanned } from '../../frame/column.js';
import { copyColumn, takeRows } from '../../frame/take.js';
import { type Value, valuesOf } from '../../frame/values.js';

/** Values to put into columns of their own type. */
export class Replacements {
  private readonly values: readonly Value[];
  private readonly hasBigInts: boolean;
  private readonly spans = new Map<Spanned['layout'], Spanned>();

  constructor(private readonly column: Column) {
    this.values = valuesOf(column);
    this.hasBigInts = this.values.some((value) => typeof value === 'bigint');
  }

  /** Row `i` gets the value at `picks[i]`, unless that is -1. The result may borrow from `scratch`. */
  patch(column: Column, picks: Int32Array, scratch: ScratchBuffer): Column {
    if (picksNone(picks)) return column;
    if (column.layout === 'bytes' || column.layout === 'json') return this.patchSpans(column, picks, scratch);
    const numbers =
      column.layout === 'fixed' && !this.hasBigInts ? this.patchNumbers(column, picks) : undefined;
    if (numbers) return numbers;
    const values = valuesOf(column).map((value, row) => (picks[row] < 0 ? value : this.values[picks[row]]));
    return columnOf(column.type, values);
  }

  /** Undefined if the column has a count that a double cannot hold. */
  private patchNumbers(column: FixedColumn, picks: Int32Array): FixedColumn | undefined {
    const { length, type } = column;
    const values = type.kind === 'boolean' ? new Uint8Array(length) : new Float64Array(length);
    const valid = column.valid ? Uint8Array.from(column.valid) : new Uint8Array(length).fill(1);
    for (let row = 0; row < length; row++) {
      if (picks[row] >= 0) valid[row] = Number(this.values[picks[row]] !== null);
      if (valid[row] === 0) continue;
      values[row] = Number(picks[row] < 0 ? column.values[row] : this.values[picks[row]]);
      if (type.kind !== 'float' && !Number.isSafeInteger(values[row])) return undefined;
    }
    return { layout: 'fixed', type, length, valid, values };
  }

  private patchSpans(column: Spanned, picks: Int32Array, scratch: ScratchBuffer): Column {
    const { layout, type } = column;
    const spans =
      this.spans.get(layout) ??
      (layout === 'json' ? jsonCells(this.column) : (columnOf(type, this.values) as BytesColumn));
    this.spans.set(layout, spans);
    if (spans.length <= column.length) return filterKernel().patch(column, spans, picks, scratch);
    // The kernel copies its replacements for every batch, so a long list is first cut down to those that are used.
    const used = copyColumn(
      takeRows(
        spans,
        picks.filter((pick) => pick >= 0),
      ),
    ) as Spanned;
    let count = 0;
    const renumbered = picks.map((pick) => (pick < 0 ? pick : count++));
    return filterKernel().patch(column, used, renumbered, scratch);
  }
}

/** A plain loop is several times faster than `every` here. */
function picksNone(picks: Int32Array): boolean {
  for (let row = 0; row < picks.length; row++) if (picks[row] >= 0) return false;
  return true;
}
