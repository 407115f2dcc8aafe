import { type BytesColumn, rangesOf, type Spans } from '../../frame/column.js';
import { withCapacity } from '../../frame/grow.js';
import { checkedSize } from '../../frame/take.js';
import { STRING } from '../../frame/types.js';

const TYPICAL_CELL_BYTES = 16;

/** Builds a column of text from bytes, a row at a time. */
export class TextBuilder {
  private bytes: Uint8Array;
  private readonly offsets: Int32Array;
  private size = 0;
  private rowCount = 0;

  constructor(length: number) {
    this.bytes = new Uint8Array(TYPICAL_CELL_BYTES * length);
    this.offsets = new Int32Array(length + 1);
  }

  /** Adds one cell of `source` to the current row. */
  append(source: Spans, row: number): void {
    const { bytes: from } = source;
    const end = source.ends[row];
    const start = source.starts[row];
    const to = this.reserve(end - start);
    let { size } = this;
    for (let at = start; at < end; at++) to[size++] = from[at];
    this.size = size;
  }

  appendText(text: string): void {
    const encoded = Buffer.from(text);
    this.reserve(encoded.length).set(encoded, this.size);
    this.size += encoded.length;
  }

  endRow(): void {
    this.offsets[++this.rowCount] = this.size;
  }

  finish(): BytesColumn {
    const bytes = this.bytes.subarray(0, this.size);
    return {
      layout: 'bytes',
      type: STRING,
      length: this.rowCount,
      valid: null,
      bytes,
      ...rangesOf(this.offsets),
    };
  }

  private reserve(count: number): Uint8Array {
    const size = checkedSize(this.size + count);
    if (size > this.bytes.length) this.bytes = withCapacity(this.bytes, size);
    return this.bytes;
  }
}
