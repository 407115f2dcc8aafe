import { type BytesColumn, isNull, type JsonColumn } from '../frame/column.js';
import { filterKernel } from './filter.js';
import { KeyTable } from './key-table.js';

/** Up to this many texts, one pass of the kernel for each text is quicker than hashing every cell. */
const FEW_TEXTS = 8;

type Finder = (column: BytesColumn | JsonColumn) => Int32Array;

/** Looks cells up in a list by their bytes, so that no string is made for a cell. Items that are not text never match. */
export class TextLookup {
  private readonly finders = new Map<string, Finder>();

  constructor(private readonly texts: readonly unknown[]) {}

  /** For each row, the position of its text (the last, if it is there twice), or -1. */
  positions(column: BytesColumn | JsonColumn): Int32Array {
    const finder = this.finders.get(column.layout) ?? this.finderFor(column.layout);
    this.finders.set(column.layout, finder);
    return finder(column);
  }

  private finderFor(layout: string): Finder {
    const encoded = new Map<number, Uint8Array>();
    this.texts.forEach((text, position) => {
      if (typeof text === 'string')
        encoded.set(position, Buffer.from(layout === 'json' ? JSON.stringify(text) : text));
    });
    return encoded.size > FEW_TEXTS ? byHash(encoded) : (column) => filterKernel().find(column, encoded);
  }
}

function byHash(texts: ReadonlyMap<number, Uint8Array>): Finder {
  const keys = new KeyTable();
  const positions: number[] = [];
  // Marks the low byte of each text's length, which rules most cells out without hashing them.
  const lengths = new Uint8Array(256);
  for (const [position, text] of texts) {
    positions[keys.add(text, 0, text.length)] = position;
    lengths[text.length & 0xff] = 1;
  }
  return (column) => {
    const { bytes, starts, ends } = column;
    const found = new Int32Array(column.length).fill(-1);
    for (let row = 0; row < column.length; row++) {
      if (lengths[(ends[row] - starts[row]) & 0xff] === 0 || isNull(column, row)) continue;
      const id = keys.find(bytes, starts[row], ends[row]);
      if (id >= 0) found[row] = positions[id];
    }
    return found;
  };
}
