import type { Kernel } from '../wasm/kernel.js';
import type { DataType } from './types.js';

interface Rows {
  readonly type: DataType;
  readonly length: number;
  /** One byte for each row, 0 for null. It may be absent when no row is null. The value of a null row is undefined. */
  readonly valid: Uint8Array | null;
  /** The kernel whose memory the column borrows until the next batch. That kernel can work on it without a copy. */
  readonly kernel?: Kernel;
}

/** Row `i` is `starts[i]` up to `ends[i]`. Unlike offsets, ranges let a step pick rows without moving data. */
export interface Ranges {
  readonly starts: Int32Array;
  readonly ends: Int32Array;
}

export interface Spans extends Ranges {
  readonly bytes: Uint8Array;
}

export type NumberArray =
  | Int8Array
  | Uint8Array
  | Int16Array
  | Uint16Array
  | Int32Array
  | Uint32Array
  | BigInt64Array
  | BigUint64Array
  | Float32Array
  | Float64Array;

/**
 * Booleans (0 or 1), floats, and every type that is stored as an integer, including unscaled decimals, dates and times.
 * The array may be of any kind that holds the batch's values exactly. `bigint[]` is for integers beyond 64 bits.
 */
export interface FixedColumn extends Rows {
  readonly layout: 'fixed';
  readonly values: NumberArray | bigint[];
}

/** Text as valid UTF-8, binary, and UUIDs as their 16 bytes. */
export interface BytesColumn extends Rows, Spans {
  readonly layout: 'bytes';
  /** The decimal mark that the column's file uses, for casting this text to numbers. */
  readonly decimalMark?: '.' | ',' | 'unsure';
}

/**
 * Each cell is compact JSON with the fewest escapes, and is written out unchanged. This is how a value read from
 * text keeps its spelling. The type is mixed, or is built of booleans, numbers, text, lists, structs and maps.
 */
export interface JsonColumn extends Rows, Spans {
  readonly layout: 'json';
}

/** Lists, and maps as lists of key and value structs. */
export interface ListColumn extends Rows, Ranges {
  readonly layout: 'list';
  readonly items: Column;
}

export interface StructColumn extends Rows {
  readonly layout: 'struct';
  readonly children: readonly Column[];
}

export type Column = FixedColumn | BytesColumn | JsonColumn | ListColumn | StructColumn;

declare const owned: unique symbol;

/** A column or a batch that borrows no memory, and so may be kept. `copyColumn` and `copyBatch` make them. */
export type Owned<Data> = Data & { readonly [owned]: true };

/** A column whose cells are spans of bytes. */
export type Spanned = BytesColumn | JsonColumn;

export function isNull(column: Column, row: number): boolean {
  return column.valid !== null && column.valid[row] === 0;
}

export function hasNulls(column: Column): boolean {
  return column.valid?.includes(0) ?? false;
}

/** One of a struct's fields as a column of its own, null wherever the struct or the field is. */
export function childOf({ children, valid }: StructColumn, position: number): Column {
  const child = children[position];
  if (!valid) return child;
  const own = child.valid;
  if (!own) return { ...child, valid };
  const both = new Uint8Array(valid.length);
  for (let row = 0; row < both.length; row++) both[row] = valid[row] & own[row];
  return { ...child, valid: both };
}

/** Whether some integer in the column needs more than 64 bits. */
export function passes64Bits(column: Column): boolean {
  return column.layout === 'fixed' && Array.isArray(column.values);
}

/** The same memory, with Buffer's fast decoding and searching. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function spansOf(texts: readonly (string | Uint8Array | null)[]): Spans {
  const offsets = new Int32Array(texts.length + 1);
  let size = 0;
  for (const text of texts) size += typeof text === 'string' ? Buffer.byteLength(text) : (text?.length ?? 0);
  const bytes = Buffer.allocUnsafe(size);
  let end = 0;
  texts.forEach((text, row) => {
    if (typeof text === 'string') end += bytes.write(text, end);
    else if (text !== null) {
      bytes.set(text, end);
      end += text.length;
    }
    offsets[row + 1] = end;
  });
  return { bytes, ...rangesOf(offsets) };
}

/** Arrow's offsets, seen as ranges. */
export function rangesOf(offsets: Int32Array): Ranges {
  return { starts: offsets.subarray(0, offsets.length - 1), ends: offsets.subarray(1) };
}

export function validityOf(values: readonly unknown[]): Uint8Array | null {
  if (!values.includes(null)) return null;
  const valid = new Uint8Array(values.length);
  for (let row = 0; row < values.length; row++) valid[row] = values[row] === null ? 0 : 1;
  return valid;
}

/** A column from each cell's compact JSON text. */
export function jsonColumn(type: DataType, texts: readonly (string | null)[]): JsonColumn {
  return { layout: 'json', type, length: texts.length, valid: validityOf(texts), ...spansOf(texts) };
}

/** Each cell's bytes as a string: the text itself, or its JSON. */
export function spanTexts(column: BytesColumn | JsonColumn): (string | null)[] {
  const { starts, ends } = column;
  const bytes = asBuffer(column.bytes);
  const texts = new Array<string | null>(column.length);
  for (let row = 0; row < column.length; row++) {
    texts[row] = isNull(column, row) ? null : bytes.toString('utf8', starts[row], ends[row]);
  }
  return texts;
}
