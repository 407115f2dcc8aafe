// Converts a batch to rows. A row is one range of bytes, so sorting moves it with a single copy.
import { type Column, jsonColumn, type ListColumn, type NumberArray } from '../frame/column.js';
import type { CellRanges, ColumnLoader } from '../frame/column-loader.js';
import type { Batch } from '../frame/frame.js';
import { checkedSize, copyColumn } from '../frame/take.js';
import { RowHeader } from '../wasm/compute-codes.js';

/** Byte strings that lie one after another in a kernel, given by the addresses of their bytes and their offsets. */
export interface PackedCells {
  readonly bytes: number;
  readonly offsets: number;
  readonly size: number;
}

/** What one column adds to each row. */
type RowPart = CellRanges | { readonly values: number; readonly width: number; readonly valid: number };

export function asCells({ bytes, offsets }: PackedCells): CellRanges {
  return { bytes, starts: offsets, ends: offsets + 4, valid: 0 };
}

/** Each row's cells, joined with nothing between them. */
export function concatCells(
  loader: ColumnLoader,
  columns: readonly CellRanges[],
  length: number,
): PackedCells {
  const builder = new RowBuilder(loader, length);
  for (const cells of columns) builder.measure(cells, false);
  const rows = builder.allocate(0);
  for (const cells of columns) builder.write(cells, false);
  return rows;
}

/** Each row of the batch after a header and its key. `layout` is stored in the header. */
export function encodeRows(
  loader: ColumnLoader,
  batch: Batch,
  keys: PackedCells,
  layout: number,
): PackedCells {
  const parts = batch.columns.flatMap((column) => partsOf(loader, column));
  const builder = new RowBuilder(loader, batch.length);
  builder.measure(asCells(keys), false);
  for (const part of parts) builder.measure(part);
  const rows = builder.allocate(RowHeader.Key);
  builder.writeKeys(asCells(keys), layout);
  for (const part of parts) builder.write(part);
  return rows;
}

/** `decodeRows` reads these parts back in the same order. */
function partsOf(loader: ColumnLoader, column: Column): RowPart[] {
  switch (column.layout) {
    case 'fixed':
      if (Array.isArray(column.values)) {
        const digits = jsonColumn(column.type, column.values.map(String));
        return [loader.load({ ...digits, valid: column.valid })];
      }
      return [fixedPart(loader, column.values, column.valid)];
    case 'struct':
      return [
        { values: 0, width: 0, valid: loader.loadValidity(column.valid) },
        ...column.children.flatMap((child) => partsOf(loader, child)),
      ];
    case 'list':
      return [listPart(loader, column)];
    default:
      return [loader.load(column)];
  }
}

function fixedPart(loader: ColumnLoader, values: NumberArray, valid: Uint8Array | null): RowPart {
  return {
    values: loader.kernel.locate(values),
    width: values.BYTES_PER_ELEMENT,
    valid: loader.loadValidity(valid),
  };
}

/** Each item becomes a row of its own, whose header is only its size. */
function listPart(loader: ColumnLoader, column: ListColumn): CellRanges {
  const lists = copyColumn(column) as ListColumn;
  const parts = partsOf(loader, lists.items);
  const builder = new RowBuilder(loader, lists.items.length);
  for (const part of parts) builder.measure(part);
  const items = builder.allocate(RowHeader.Layout);
  for (const part of parts) builder.write(part);
  return cellsOfLists(loader, lists, items);
}

/** For each list, the range of bytes that its items cover. */
export function cellsOfLists(loader: ColumnLoader, lists: ListColumn, items: PackedCells): CellRanges {
  const { kernel } = loader;
  const [starts, ends] = [lists.starts, lists.ends].map((indices) => {
    const out = kernel.allocate(4 * lists.length);
    kernel.call.gather(items.offsets, 4, kernel.locate(indices), lists.length, out);
    return out;
  });
  return { bytes: items.bytes, starts, ends, valid: loader.loadValidity(lists.valid) };
}

/** Builds rows in two passes over their parts: one to measure them, and one to write them. */
class RowBuilder {
  /** Holds each row's size in the first pass, and the address of its next cell in the second. */
  private readonly cursors: number;
  private fixedBytes = 0;

  constructor(
    private readonly loader: ColumnLoader,
    private readonly length: number,
  ) {
    this.cursors = loader.kernel.allocate(4 * length);
    loader.kernel.call.fill(this.cursors, 0, 4 * length);
  }

  measure(part: RowPart, withLengths = true): void {
    if ('width' in part) this.fixedBytes += 1 + part.width;
    else {
      this.loader.useCells(part);
      this.loader.kernel.call.addSizes(this.cursors, this.length, withLengths);
    }
  }

  /** A header, if there is one, starts with the row's size. */
  allocate(headerBytes: number): PackedCells {
    const { kernel } = this.loader;
    const offsets = kernel.allocate(4 * this.length + 4);
    const size = checkedSize(
      kernel.call.sumSizes(this.cursors, this.length, headerBytes + this.fixedBytes, offsets),
    );
    const bytes = kernel.allocate(size);
    kernel.call.startRows(this.cursors, this.length, offsets, bytes, headerBytes > 0);
    return { bytes, offsets, size };
  }

  writeKeys(keys: CellRanges, layout: number): void {
    this.loader.useCells(keys);
    this.loader.kernel.call.writeRowKeys(this.cursors, this.length, layout);
  }

  write(part: RowPart, withLengths = true): void {
    const { call } = this.loader.kernel;
    if ('width' in part) call.writeFixed(this.cursors, this.length, part.values, part.width, part.valid);
    else {
      this.loader.useCells(part);
      call.writeCells(this.cursors, this.length, withLengths);
    }
  }
}
