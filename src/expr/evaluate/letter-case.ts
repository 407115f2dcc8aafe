import { type BytesColumn, rangesOf } from '../../frame/column.js';
import { checkedSize } from '../../frame/take.js';
import { STRING } from '../../frame/types.js';
import type { Bound } from './bound.js';
import { asTexts } from './coerce.js';
import { strict } from './strict.js';
import { bytesOf } from './vectors.js';

const FIRST_NON_ASCII = 0x80;
const FIRST_LEAD_OF_THREE = 0xe0;
const FIRST_LEAD_OF_FOUR = 0xf0;

/** Maps text to one letter case in UTF-8, asking JavaScript only once about each character. */
class CaseMapping {
  private readonly ascii: Uint8Array;
  /** The mapping of each other character, by its bytes read as one number. It is null for one that is deferred. */
  private readonly others = new Map<number, Uint8Array | null>();

  constructor(readonly change: (text: string) => string) {
    this.ascii = new Uint8Array(FIRST_NON_ASCII).map((_, code) =>
      change(String.fromCharCode(code)).charCodeAt(0),
    );
  }

  /** Defers each row with a character whose mapping has another length, as ß has, or depends on its neighbours. */
  mapColumn({ bytes, starts, ends, length }: BytesColumn, deferred: number[]): BytesColumn {
    const offsets = new Int32Array(length + 1);
    let size = 0;
    for (let row = 0; row < length; row++) {
      size += ends[row] - starts[row];
      offsets[row + 1] = size;
    }
    const result = new Uint8Array(checkedSize(size));
    for (let row = 0; row < length; row++) {
      if (!this.mapCell(bytes, starts[row], ends[row], result, offsets[row])) deferred.push(row);
    }
    return { layout: 'bytes', type: STRING, length, valid: null, bytes: result, ...rangesOf(offsets) };
  }

  private mapCell(
    bytes: Uint8Array,
    start: number,
    end: number,
    result: Uint8Array,
    offset: number,
  ): boolean {
    const { ascii } = this;
    for (let at = start, out = offset; at < end; ) {
      const lead = bytes[at];
      if (lead < FIRST_NON_ASCII) {
        result[out++] = ascii[lead];
        at++;
        continue;
      }
      const width = lead < FIRST_LEAD_OF_THREE ? 2 : lead < FIRST_LEAD_OF_FOUR ? 3 : 4;
      const mapped = this.mapCharacter(bytes, at, width);
      if (mapped === null) return false;
      for (let byte = 0; byte < width; byte++) result[out++] = mapped[byte];
      at += width;
    }
    return true;
  }

  private mapCharacter(bytes: Uint8Array, start: number, width: number): Uint8Array | null {
    let key = 0;
    for (let at = start; at < start + width; at++) key = (key << 8) | bytes[at];
    let mapped = this.others.get(key);
    if (mapped === undefined) {
      const character = Buffer.from(bytes.subarray(start, start + width)).toString();
      const encoded = Buffer.from(this.change(character));
      // A capital sigma has a different small form at the end of a word.
      mapped = encoded.length === width && character !== 'Σ' ? encoded : null;
      this.others.set(key, mapped);
    }
    return mapped;
  }
}

export function changeCase(name: 'upper' | 'lower', given: readonly Bound[]): Bound {
  const mapping = new CaseMapping((text) => (name === 'upper' ? text.toUpperCase() : text.toLowerCase()));
  return strict(STRING, asTexts(name, given), {
    loop: ([column], deferred) => mapping.mapColumn(bytesOf(column), deferred),
    perRow: mapping.change,
    neverFails: true,
  });
}
