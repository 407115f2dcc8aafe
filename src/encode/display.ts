import { columnOf } from '../frame/build.js';
import { asBuffer, type Column, isNull } from '../frame/column.js';
import { isNested } from '../frame/types.js';
import { valuesOf } from '../frame/values.js';
import { jsonTexts, unquoted } from './json-cells.js';

/**
 * Each cell as Spark spells it in `show()`, or with `isCast` in a cast to STRING. A number that was read from text
 * keeps its spelling when it is shown, and loses it in a cast.
 */
export function displayTexts(column: Column, isCast = false): (string | null)[] {
  const { type } = column;
  const eachRow = (text: (row: number) => string): (string | null)[] =>
    Array.from({ length: column.length }, (_, row) => (isNull(column, row) ? null : text(row)));
  const inner = (child: Column): string[] =>
    displayTexts(child, isCast).map((text) => text ?? (isCast ? 'null' : 'NULL'));

  if (column.layout === 'json' && isNested(type))
    return displayTexts(columnOf(type, valuesOf(column)), isCast);
  if (column.layout === 'struct') {
    const children = column.children.map(inner);
    return eachRow((row) => `{${children.map((child) => child[row]).join(', ')}}`);
  }
  if (column.layout === 'list') {
    const entries =
      type.kind === 'map' && column.items.layout === 'struct' ? column.items.children.map(inner) : undefined;
    const items = entries ? entries[0].map((key, at) => `${key} -> ${entries[1][at]}`) : inner(column.items);
    const [open, close] = entries ? '{}' : '[]';
    return eachRow((row) => open + items.slice(column.starts[row], column.ends[row]).join(', ') + close);
  }
  if (column.layout === 'bytes' && type.kind === 'binary') {
    return eachRow((row) => {
      const bytes = asBuffer(column.bytes).subarray(column.starts[row], column.ends[row]);
      return isCast
        ? bytes.toString()
        : `[${bytes
            .toString('hex')
            .toUpperCase()
            .replace(/(..)(?=.)/g, '$1 ')}]`;
    });
  }

  const texts = jsonTexts(column);
  if (type.kind === 'float' && (column.layout === 'fixed' || isCast)) {
    const values = valuesOf(column);
    return eachRow((row) =>
      javaFloat(values[row] as number, column.layout === 'fixed' ? texts[row] : String(values[row])),
    );
  }
  return eachRow((row) => {
    const text = unquoted(texts[row] as string);
    return type.kind === 'timestamp' ? text.replace('T', ' ').replace('Z', '') : text;
  });
}

/** Java writes an exponent below 0.001 and from ten million up. `shortest` gives the digits at the float's own precision. */
function javaFloat(value: number, shortest: string | null): string {
  if (shortest === null || !Number.isFinite(value)) return String(value);
  if (value === 0) return Object.is(value, -0) ? '-0.0' : '0.0';
  const rounded = Number(shortest);
  const withPoint = (digits: string): string => (digits.includes('.') ? digits : `${digits}.0`);
  if (Math.abs(rounded) >= 1e-3 && Math.abs(rounded) < 1e7) return withPoint(String(rounded));
  const [digits, exponent] = rounded.toExponential().split('e');
  return `${withPoint(digits)}E${Number(exponent)}`;
}
