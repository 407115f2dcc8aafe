import { jsonCells } from '../../encode/json-cells.js';
import { columnOf } from '../../frame/build.js';
import type { Column } from '../../frame/column.js';
import { valuesOf } from '../../frame/values.js';

/** The types that a JSON column can hold whatever their values. A float may be NaN, so it is not among them. */
const JSON_KINDS = ['null', 'boolean', 'integer', 'decimal', 'string'];

function leavesOf(column: Column): Column[] {
  if (column.layout === 'struct') return column.children.flatMap(leavesOf);
  return column.layout === 'list' ? leavesOf(column.items) : [column];
}

/**
 * Steps and writers expect a typed column to be JSON text either as a whole or not at all, but `struct(a, b)` can put
 * JSON columns inside another layout. The whole becomes JSON where that loses nothing, so numbers keep their spelling.
 */
export function inOneLayout(column: Column): Column {
  if (column.layout !== 'struct' && column.layout !== 'list') return column;
  const leaves = leavesOf(column);
  if (!leaves.some(({ layout, type }) => layout === 'json' && type.kind !== 'mixed')) return column;
  const fitsJson = leaves.every(({ layout, type }) => layout === 'json' || JSON_KINDS.includes(type.kind));
  return fitsJson ? jsonCells(column) : columnOf(column.type, valuesOf(column));
}
