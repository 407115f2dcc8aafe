import { withCapacity } from '../../frame/grow.js';

const [QUOTE, BACKSLASH, LETTER_U] = Buffer.from('"\\u');

/** Splits keys at a separator for `--nest-keys`. It works on their JSON text, and each piece is a JSON string too. */
export class KeySplitter {
  /** The pieces of the last key that was split. Piece `i` is `bytes` from `offsets[i]` up to `offsets[i + 1]`. */
  bytes = new Uint8Array(256);
  readonly offsets = [0];
  /** As it is spelled inside a JSON string. */
  readonly separator: string;
  private readonly separatorBytes: Uint8Array;

  constructor(separator: string) {
    this.separator = JSON.stringify(separator).slice(1, -1);
    this.separatorBytes = Buffer.from(this.separator);
  }

  /** Returns the count of pieces, or 0 for a key that stays whole because it is not a string or has an empty piece. */
  split(key: Uint8Array, start: number, end: number): number {
    if (key[start] !== QUOTE) return 0;
    // Each separator becomes two quotes, so the pieces are at most twice as long as the key.
    this.bytes = withCapacity(this.bytes, 2 * (end - start));
    const closingQuote = end - 1;
    let count = 0;
    for (let from = start + 1; from <= closingQuote; count++) {
      const to = this.findSeparator(key, from, closingQuote);
      if (to === from) return 0;
      let out = this.offsets[count];
      this.bytes[out++] = QUOTE;
      for (let at = from; at < to; at++) this.bytes[out++] = key[at];
      this.bytes[out++] = QUOTE;
      this.offsets[count + 1] = out;
      from = to + this.separatorBytes.length;
    }
    return count;
  }

  /** Returns `end` if there is none. Escapes are stepped over, so that the `n` of `\n` is never a separator. */
  private findSeparator(key: Uint8Array, start: number, end: number): number {
    const separator = this.separatorBytes;
    for (let at = start; at + separator.length <= end; ) {
      let matched = 0;
      while (matched < separator.length && key[at + matched] === separator[matched]) matched++;
      if (matched === separator.length) return at;
      at += key[at] !== BACKSLASH ? 1 : key[at + 1] === LETTER_U ? 6 : 2;
    }
    return end;
  }
}
