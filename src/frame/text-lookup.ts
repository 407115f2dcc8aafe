import { type BytesColumn, isNull, type JsonColumn } from './column.js';
import { KeyTable } from './key-table.js';

/** Finds cells among some texts by their bytes, so that no string is made for a cell. What is not text matches none. */
export class TextLookup {
  private readonly tables = new Map<string, { keys: KeyTable; positions: number[]; lengths: Uint8Array }>();

  constructor(private readonly texts: readonly unknown[]) {}

  /** For each row, the position of its text (the last, if it is there twice), or -1. */
  positions(column: BytesColumn | JsonColumn): Int32Array {
    const { keys, positions, lengths } = this.tableFor(column.layout);
    const { bytes, starts, ends } = column;
    const found = new Int32Array(column.length).fill(-1);
    for (let row = 0; row < column.length; row++) {
      if (lengths[(ends[row] - starts[row]) & 0xff] === 0 || isNull(column, row)) continue;
      const id = keys.find(bytes, starts[row], ends[row]);
      if (id >= 0) found[row] = positions[id];
    }
    return found;
  }

  private tableFor(layout: string): { keys: KeyTable; positions: number[]; lengths: Uint8Array } {
    const known = this.tables.get(layout);
    if (known) return known;
    const table = { keys: new KeyTable(), positions: [] as number[], lengths: new Uint8Array(256) };
    this.texts.forEach((text, position) => {
      if (typeof text !== 'string') return;
      const bytes = Buffer.from(layout === 'json' ? JSON.stringify(text) : text);
      table.positions[table.keys.add(bytes, 0, bytes.length)] = position;
      table.lengths[bytes.length & 0xff] = 1;
    });
    this.tables.set(layout, table);
    return table;
  }
}
