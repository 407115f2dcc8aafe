import { DataError } from '../errors/errors.js';
import { quote } from '../errors/quote.js';
import { columnOf, nullColumn } from '../frame/build.js';
import {
  type Column,
  type JsonColumn,
  jsonColumn,
  type ListColumn,
  type NumberArray,
  spanTexts,
} from '../frame/column.js';
import type { CellRanges, ColumnLoader } from '../frame/column-loader.js';
import { parseExact, survivesDouble } from '../frame/exact.js';
import { checkedSize } from '../frame/take.js';
import { type DataType, type Field, NULL } from '../frame/types.js';
import { asList, childrenOf, valuesOf } from '../frame/values.js';
import { NullKey } from '../wasm/compute-codes.js';
import { canonicalJson } from './canonical-json.js';
import { asCells, cellsOfLists, concatCells, type PackedCells } from './encode-rows.js';

/** A byte of text or JSON gives at most this many bytes of a key. */
const MAX_EXPANSION = 3;
/** No key of a fixed-width value is longer. */
const MAX_FIXED_BYTES = 24;
/** The kernel uses this much space beyond the key that it is writing. */
const WORK_BYTES = 64;

export interface KeyOrder {
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

const ASCENDING: KeyOrder = { descending: false, nullsFirst: true };

/** Refuses a field that has no order. `what` names the flag or the function that needs one. */
export function requireOrderable({ name, type }: Field, what: string): void {
  if (holdsMap(type))
    throw new DataError(
      `${what}: ${quote(name)} holds maps, which have no order; use one of their values instead`,
    );
}

function holdsMap(type: DataType): boolean {
  if (type.kind === 'struct') return type.fields.some((field) => holdsMap(field.type));
  return type.kind === 'list' ? holdsMap(type.item) : type.kind === 'map';
}

/**
 * Turns each row of some columns into a key: a byte string that compares as the row's values do, whatever their layout
 * and spelling. Only keys from the same encoder can be compared.
 */
export class KeyEncoder {
  private readonly encoders: ColumnEncoder[] = [];

  constructor(private readonly orders: readonly KeyOrder[] = []) {}

  encode(loader: ColumnLoader, columns: readonly Column[], length: number): PackedCells {
    const keys = (columns.length > 0 ? columns : [nullColumn(NULL, length)]).map((column, at) => {
      const { descending, nullsFirst } = this.orders[at] ?? ASCENDING;
      // A descending key is inverted, and its null byte with it.
      this.encoders[at] ??= new ColumnEncoder(nullsFirst === descending ? NullKey.Highest : NullKey.Lowest);
      const own = this.encoders[at].encode(loader, column);
      if (descending) loader.kernel.call.invertKeys(own.bytes, own.bytes + own.size);
      return own;
    });
    return keys.length === 1 ? keys[0] : concatCells(loader, keys.map(asCells), length);
  }
}

/** Writes the ascending keys of one column, or of one field or the items of a nested column. */
class ColumnEncoder {
  private readonly children: ColumnEncoder[] = [];
  /** Converting between a double's bits and its digits is slow, so the keys use the form that the first batch has. */
  private usesBits: boolean | undefined;

  constructor(private readonly nullKey: NullKey) {}

  encode(loader: ColumnLoader, column: Column): PackedCells {
    const { call } = loader.kernel;
    const { type, length } = column;
    if (type.kind === 'struct') return this.struct(loader, column);
    if (type.kind === 'list') return this.list(loader, asList(column));
    this.usesBits ??= type.kind === 'float' && (column.layout === 'fixed' || type.bits < 64);
    if (this.usesBits) return this.floatBits(loader, column);
    if (column.layout === 'bytes') return this.fromCells(loader, loader.load(column), length, call.bytesKeys);
    if (column.layout === 'fixed' && type.kind !== 'float' && !Array.isArray(column.values)) {
      const valid = loader.loadValidity(column.valid);
      const scale = type.kind === 'decimal' ? type.scale : 0;
      loader.loadValues(column.values);
      return this.write(loader, length, 0, () =>
        type.kind === 'boolean' ? call.booleanKeys(valid) : call.integerKeys(valid, scale),
      );
    }
    if (column.layout === 'json' && type.kind !== 'map') {
      if (needsDecoding(type)) return this.encode(loader, columnOf(type, valuesOf(column)));
      const keys = this.fromCells(loader, loader.load(column), length, () => call.jsonKeys(false));
      // The kernel declines a mixed column that has objects, since their members have to be sorted.
      if (keys.size >= 0) return keys;
    }
    return this.fromCells(loader, loader.load(canonicalJson(column)), length, () => call.jsonKeys(true));
  }

  private child(position: number): ColumnEncoder {
    this.children[position] ??= new ColumnEncoder(NullKey.Nested);
    return this.children[position];
  }

  private struct(loader: ColumnLoader, column: Column): PackedCells {
    const fields = childrenOf(column).map((child, at) => asCells(this.child(at).encode(loader, child)));
    const cells = {
      ...asCells(concatCells(loader, fields, column.length)),
      valid: loader.loadValidity(column.valid),
    };
    return this.fromCells(loader, cells, column.length, loader.kernel.call.arrayKeys);
  }

  private list(loader: ColumnLoader, column: ListColumn): PackedCells {
    const cells = cellsOfLists(loader, column, this.child(0).encode(loader, column.items));
    return this.fromCells(loader, cells, column.length, loader.kernel.call.arrayKeys);
  }

  private floatBits(loader: ColumnLoader, column: Column): PackedCells {
    const hasErrors = column.layout === 'json' && !needsDecoding(column.type);
    const [values, errors] = hasErrors ? splitRounding(column) : [floatValues(column), undefined];
    const valid = loader.loadValidity(column.valid);
    const writeKeys = (): number => loader.kernel.call.floatKeys(valid, hasErrors);
    loader.loadValues(values);
    return errors
      ? this.fromCells(loader, loader.load(errors), column.length, writeKeys)
      : this.write(loader, column.length, 0, writeKeys);
  }

  private fromCells(
    loader: ColumnLoader,
    cells: CellRanges,
    length: number,
    writeKeys: () => number,
  ): PackedCells {
    loader.useCells(cells);
    return this.write(loader, length, checkedSize(loader.kernel.call.cellBytes(length)), writeKeys);
  }

  /** The size is negative if `writeKeys` returns 0. */
  private write(
    { kernel }: ColumnLoader,
    length: number,
    inputBytes: number,
    writeKeys: () => number,
  ): PackedCells {
    const offsets = kernel.allocate(4 * length + 4);
    const scope = kernel.beginScope();
    const bytes = kernel.allocate(MAX_EXPANSION * inputBytes + MAX_FIXED_BYTES * length + WORK_BYTES);
    kernel.call.useKeys(length, offsets, bytes, this.nullKey);
    const size = (writeKeys() >>> 0) - bytes;
    scope.resize(Math.max(size, 0));
    return { bytes, offsets, size };
  }
}

/** Whether the JSON text of this type is not the value itself: it is encoded, or has yet to be rounded. */
function needsDecoding(type: DataType): boolean {
  return type.kind === 'binary' || type.kind === 'uuid' || (type.kind === 'float' && type.bits < 64);
}

function floatValues(column: Column): NumberArray {
  if (column.layout === 'fixed' && !Array.isArray(column.values)) return column.values;
  return Float64Array.from(valuesOf(column), Number);
}

/** Each number as the nearest finite double, and the JSON of what must be added to that double's shortest digits. */
function splitRounding(column: JsonColumn): [Float64Array, JsonColumn] {
  const texts = spanTexts(column).map((text) => text ?? '0');
  const doubles = Float64Array.from(texts, (text) =>
    Math.min(Math.max(Number(text), -Number.MAX_VALUE), Number.MAX_VALUE),
  );
  return [doubles, jsonColumn(column.type, texts.map(roundingError))];
}

function roundingError(text: string): string {
  if (survivesDouble(text)) return '0';
  const rounded = Number(text);
  // Outside a double's range the number orders as its error does, and subtracting could take any amount of memory.
  if (rounded === 0 || !Number.isFinite(rounded)) return text;
  const [exact, shortest] = [parseExact(text), parseExact(String(rounded))];
  const exponent = Math.min(exact.exponent, shortest.exponent);
  const [a, b] = [exact, shortest].map((number) => number.digits * 10n ** BigInt(number.exponent - exponent));
  return `${a - b}e${exponent}`;
}
