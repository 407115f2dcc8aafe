import { KeyTable } from '../compute/key-table.js';
import { quote } from '../errors/quote.js';
import type { Warn } from '../errors/warnings.js';
import {
  type Column,
  type FixedColumn,
  isNull,
  jsonColumn,
  type ListColumn,
  type NumberArray,
  rangesOf,
  type StructColumn,
} from '../frame/column.js';
import type { Cells } from '../frame/column-loader.js';
import { splitCount } from '../frame/exact.js';
import { takeRows } from '../frame/take.js';
import { FRACTION_DIGITS, type TypeOf } from '../frame/types.js';
import { valuesOf } from '../frame/values.js';
import { NonFinite } from '../wasm/cells-codes.js';
import { copyBytes } from '../wasm/copy.js';
import { powersOfTen } from './powers.js';
import { rareScalarText } from './rare-scalars.js';
import { asKey, RowWriter } from './row-writer.js';

const FLOAT_FORMATS = {
  16: { precision: 11, minExponent: -24 },
  32: { precision: 24, minExponent: -149 },
  64: { precision: 53, minExponent: -1074 },
};

/** The longest scalar that a kernel writes, not counting the digits that a decimal's scale adds. */
const MAX_SCALAR_BYTES = 48;

/** The kernels whose table of powers of ten has been filled. */
const withPowers = new WeakSet<object>();

/** Turns a column of any type into JSON cells. */
export class JsonEncoder extends RowWriter {
  protected readonly nonFinite: NonFinite = NonFinite.Null;

  constructor(protected readonly warn: Warn) {
    super();
  }

  /** `name` is the column's, for warnings. */
  encode(column: Column, name: string): Cells {
    switch (column.layout) {
      case 'json':
        return this.load(column);
      case 'bytes':
        return column.type.kind === 'string' ? this.load(column) : this.rare(column);
      case 'fixed':
        return this.fixed(column, name);
      case 'struct':
        return this.struct(column, name);
      case 'list':
        return column.type.kind === 'map' ? this.map(column, name) : this.list(column, name);
    }
  }

  /** A column as the keys of a mapping. */
  encodeKeys(column: Column, name: string): Cells {
    return asKey(this.encode(column, name));
  }

  private fixed(column: FixedColumn, name: string): Cells {
    const { type, values } = column;
    const { call } = this.kernel;
    if (type.kind === 'time' || type.kind === 'timestamp') return this.times(column, type);
    const scale = type.kind === 'decimal' ? type.scale : 0;
    if (Array.isArray(values) || type.kind === 'duration' || scale < 0) return this.rare(column);
    if (type.kind === 'float') return this.floats(column, name, this.nonFinite);
    const valid = this.loadValidity(column.valid);
    if (type.kind === 'boolean') return this.scalars(values, valid, call.writeBooleans);
    if (type.kind === 'date') return this.scalars(values, valid, call.writeDates);
    return this.scalars(values, valid, () => call.writeNumbers(scale), scale);
  }

  private scalars(values: NumberArray, valid: number, write: () => number, extraBytes = 0): Cells {
    this.loadValues(values);
    const { length } = values;
    return this.produce(length, valid, length * (MAX_SCALAR_BYTES + extraBytes), (out, offsets) => {
      this.kernel.call.useColumn(length, offsets, out);
      return write();
    });
  }

  protected floats(column: FixedColumn, name: string, nonFinite: NonFinite): Cells {
    const values = column.values as NumberArray;
    const { call } = this.kernel;
    if (!withPowers.has(call))
      copyBytes(powersOfTen(), this.kernel.bytes(call.powersOfTen(), powersOfTen().byteLength));
    withPowers.add(call);
    const valid = this.copyValidity(column);
    const { precision, minExponent } = FLOAT_FORMATS[(column.type as TypeOf<'float'>).bits];
    const cells = this.scalars(values, valid, () =>
      call.writeFloats(precision, minExponent, valid, nonFinite),
    );
    if (call.infinityCount() > 0) {
      this.warn('infinity', `column ${quote(name)} holds infinity, which JSON lacks; it is written as null`);
    }
    return cells;
  }

  private times(column: FixedColumn, type: TypeOf<'time' | 'timestamp'>): Cells {
    const valid = this.loadValidity(column.valid);
    const perSecond = 10 ** FRACTION_DIGITS[type.unit];
    const withDate = type.kind === 'timestamp';
    const instant = withDate && type.instant;
    const { writeTimes } = this.kernel.call;
    if (!Array.isArray(column.values)) {
      return this.scalars(column.values, valid, () => writeTimes(perSecond, withDate, instant, 0));
    }
    const split = column.values.map((count) => splitCount(count, perSecond));
    const fractions = this.kernel.store(Int32Array.from(split, ([, rest]) => rest * (1e9 / perSecond)));
    const seconds = BigInt64Array.from(split, ([whole]) => BigInt(whole));
    return this.scalars(seconds, valid, () => writeTimes(1, withDate, instant, fractions));
  }

  private rare(column: Column): Cells {
    const texts = valuesOf(column).map((value) =>
      value === null ? null : rareScalarText(column.type, value),
    );
    return this.load(jsonColumn(column.type, texts));
  }

  private struct(column: StructColumn, name: string): Cells {
    const { fields } = column.type as TypeOf<'struct'>;
    const members = column.children.flatMap((child, at) => [
      `${at > 0 ? ',' : ''}${JSON.stringify(fields[at].name)}:`,
      this.encode(child, name),
    ]);
    return this.collect(['{', ...members, '}'], column.length, this.loadValidity(column.valid));
  }

  private list(column: ListColumn, name: string): Cells {
    const items = this.collect([',', this.encode(column.items, name)], column.items.length);
    return this.join(items, column, this.loadValidity(column.valid), '[');
  }

  private map(given: ListColumn, name: string): Cells {
    const column = this.withoutRepeatedKeys(given, name);
    const [keys, values] = (column.items as StructColumn).children;
    const member = [',', this.encodeKeys(keys, name), ':', this.encode(values, name)];
    const members = this.collect(member, column.items.length);
    return this.join(members, column, this.loadValidity(column.valid), '{');
  }

  private withoutRepeatedKeys(column: ListColumn, name: string): ListColumn {
    const [keys] = (column.items as StructColumn).children;
    const { bytes, offsets } = this.view(
      this.collect([this.encodeKeys(keys, name)], keys.length),
      keys.length,
    );
    const seen = new KeyTable();
    const kept: number[] = [];
    const keptEnds = new Int32Array(column.length + 1);
    let entries = 0;
    for (let row = 0; row < column.length; row++) {
      const end = isNull(column, row) ? 0 : column.ends[row];
      for (let entry = column.starts[row]; end > 0 && entry < end; entry++, entries++) {
        kept[seen.add(bytes, offsets[entry], offsets[entry + 1], row)] = entry;
      }
      keptEnds[row + 1] = kept.length;
    }
    if (kept.length === entries) return column;
    this.warn('repeated map key', `a map in column ${quote(name)} has a key twice; the last value is kept`);
    return { ...column, ...rangesOf(keptEnds), items: takeRows(column.items, Int32Array.from(kept)) };
  }
}
