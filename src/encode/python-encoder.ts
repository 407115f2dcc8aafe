import { columnOf } from '../frame/build.js';
import type { Column } from '../frame/column.js';
import type { Cells } from '../frame/column-loader.js';
import { type DataType, isNested } from '../frame/types.js';
import { valuesOf } from '../frame/values.js';
import { NonFinite } from '../wasm/cells-codes.js';
import { JsonEncoder } from './json-encoder.js';

/** Makes cells that are JSON except where Python can say more: keys keep their types, and infinity is a number. */
export class PythonEncoder extends JsonEncoder {
  protected override readonly nonFinite = NonFinite.Overflow;

  override encode(column: Column, name: string): Cells {
    // JSON text has quoted its keys, so the values are rebuilt from it.
    const needsRebuilding = column.layout === 'json' && hasTypedKeys(column.type);
    return super.encode(needsRebuilding ? columnOf(column.type, valuesOf(column)) : column, name);
  }

  /** A list or a dict cannot be a key in Python, so its text is the key, as in JSON. */
  override encodeKeys(column: Column, name: string): Cells {
    const cells = this.encode(column, name);
    if (column.type.kind !== 'mixed' && !isNested(column.type)) return cells;
    const texts = this.textsOf(cells, column.length);
    return this.cellsOf(texts.map((text) => (/^[[{]/.test(text) ? JSON.stringify(text) : text)));
  }
}

function hasTypedKeys(type: DataType): boolean {
  if (type.kind === 'list') return hasTypedKeys(type.item);
  if (type.kind === 'struct') return type.fields.some((field) => hasTypedKeys(field.type));
  return type.kind === 'map' && (type.key.kind !== 'string' || hasTypedKeys(type.value));
}
