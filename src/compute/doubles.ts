import type { Column } from '../frame/column.js';
import { withLoader } from '../frame/column-loader.js';
import { copyBytes } from '../wasm/copy.js';

/**
 * A numeric column's values as doubles, with decimals unscaled and 0 for null. It gives NaN for a number that takes more
 * care, such as a long one, and `valuesOf` then reads that exactly.
 */
export function quickDoubles(column: Column): Float64Array {
  const { type, length } = column;
  const doubles = new Float64Array(length);
  return withLoader([column], (loader) => {
    const { kernel } = loader;
    const out = kernel.allocate(8 * length);
    if (column.layout === 'json' && !(type.kind === 'float' && type.bits < 64)) {
      loader.useCells(loader.load(column));
      kernel.call.parseDoubles(length, type.kind === 'decimal' ? type.scale : 0, out);
    } else if (column.layout === 'fixed' && !Array.isArray(column.values)) {
      loader.loadValues(column.values);
      kernel.call.convertToDoubles(length, loader.loadValidity(column.valid), type.kind === 'float', out);
    } else return doubles.fill(Number.NaN);
    copyBytes(kernel.bytes(out, 8 * length), new Uint8Array(doubles.buffer));
    return doubles;
  });
}
