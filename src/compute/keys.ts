import { DataError } from '../errors/errors.js';
import { quote } from '../errors/quote.js';
import { columnOf, nullColumn } from '../frame/build.js';
import { type Column, type JsonColumn, jsonColumn, type NumberArray, spanTexts } from '../frame/column.js';
import type { ColumnLoader } from '../frame/column-loader.js';
import { parseExact, survivesDouble } from '../frame/exact.js';
import { type DataType, type Field, isNested, NULL, someLeaf } from '../frame/types.js';
import { valuesOf } from '../frame/values.js';
import { canonicalJson } from './canonical-json.js';
import { asCells, concatCells, type PackedCells } from './encode-rows.js';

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
  /** Converting between a double's bits and its digits is slow, so a column's keys use the form that comes first. */
  private readonly usesBits: boolean[] = [];

  constructor(private readonly orders: readonly KeyOrder[] = []) {}

  encode(loader: ColumnLoader, columns: readonly Column[], length: number): PackedCells {
    const keys = (columns.length > 0 ? columns : [nullColumn(NULL, length)]).map((column, at) => {
      const { type, layout } = column;
      this.usesBits[at] ??= type.kind === 'float' && (layout === 'fixed' || type.bits < 64);
      const writer = new KeyWriter(loader, length, this.orders[at] ?? ASCENDING);
      return this.usesBits[at] ? writer.floatBits(column) : writer.column(column);
    });
    return keys.length === 1 ? keys[0] : concatCells(loader, keys.map(asCells), length);
  }
}

/** Writes the keys of one column of one batch. */
class KeyWriter {
  constructor(
    private readonly loader: ColumnLoader,
    private readonly length: number,
    private readonly order: KeyOrder,
  ) {}

  column(column: Column): PackedCells {
    const { loader } = this;
    const { call } = loader.kernel;
    const { type } = column;
    if (column.layout === 'bytes') {
      loader.useCells(loader.load(column));
      return this.write(call.cellBytes(this.length), call.bytesKeys);
    }
    if (column.layout === 'fixed' && type.kind !== 'float' && !Array.isArray(column.values)) {
      const valid = loader.loadValidity(column.valid);
      const scale = type.kind === 'decimal' ? type.scale : 0;
      loader.loadValues(column.values);
      return this.write(0, () =>
        type.kind === 'boolean' ? call.booleanKeys(valid) : call.integerKeys(valid, scale),
      );
    }
    if (column.layout === 'json' && !someLeaf(type, needsDecoding)) {
      const keys = this.json(column, false);
      if (keys.size >= 0) return keys;
    } else if (column.layout === 'json' && !isNested(type))
      return this.column(columnOf(type, valuesOf(column)));
    return this.json(canonicalJson(column), true);
  }

  floatBits(column: Column): PackedCells {
    const { loader } = this;
    const { call } = loader.kernel;
    const hasErrors = column.layout === 'json' && !needsDecoding(column.type);
    const [values, errors] = hasErrors ? splitRounding(column) : [floatValues(column), undefined];
    const valid = loader.loadValidity(column.valid);
    loader.loadValues(values);
    if (errors) loader.useCells(loader.load(errors));
    return this.write(errors?.bytes.length ?? 0, () => call.floatKeys(valid, hasErrors));
  }

  /** The size is negative if the kernel declined, because it met an object that may not be sorted. */
  private json(column: JsonColumn, hasSortedObjects: boolean): PackedCells {
    const { call } = this.loader.kernel;
    this.loader.useCells(this.loader.load(column));
    return this.write(call.cellBytes(this.length), () => call.jsonKeys(hasSortedObjects));
  }

  private write(inputBytes: number, writeKeys: () => number): PackedCells {
    const { kernel } = this.loader;
    const { descending, nullsFirst } = this.order;
    const offsets = kernel.allocate(4 * this.length + 4);
    const bytes = kernel.allocate(MAX_EXPANSION * inputBytes + MAX_FIXED_BYTES * this.length + WORK_BYTES);
    // Descending keys are inverted afterwards, the null byte included.
    kernel.call.useKeys(this.length, offsets, bytes, nullsFirst === descending ? 0xff : 0);
    const end = writeKeys() >>> 0;
    if (descending) kernel.call.invertKeys(bytes, end);
    return { bytes, offsets, size: end - bytes };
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
