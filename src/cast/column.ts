import { jsonCells } from '../encode/json-cells.js';
import type { Warn } from '../errors/warnings.js';
import { nullColumn } from '../frame/build.js';
import type { Column, Spanned } from '../frame/column.js';
import { type DataType, isNested, sameType, someLeaf } from '../frame/types.js';
import type { CastContext } from './context.js';
import { castFixed } from './fixed.js';
import { castNested } from './nested.js';
import { castSpans } from './spans.js';
import { textColumn } from './text.js';

/** Converts columns of any type to this one without loss, or throws a CastError. `name` is for warnings. */
export function columnCaster(
  type: DataType,
  name: string,
  context: CastContext,
  warn: Warn,
): (column: Column) => Column {
  const cast = (column: Column, to: DataType): Column => {
    if (column.type.kind === 'null') return nullColumn(to, column.length);
    if (isUnchanged(column, to)) return { ...column, type: to };
    // The mixed type is stored as JSON text.
    if (to.kind === 'mixed') return { ...jsonCells(column, name, warn), type: to };
    if (column.layout === 'json' || column.type.kind === 'string')
      return castSpans(column as Spanned, to, context);
    if (to.kind === 'string') return textColumn(column, name, warn);
    if (column.layout === 'fixed') return castFixed(column, to, context);
    if (column.layout !== 'bytes') return castNested(column, to, context, cast);
    return to.kind === 'binary' ? { ...column, type: to } : cast(textColumn(column, name, warn), to);
  };
  return (column) => cast(column, type);
}

function isUnchanged(column: Column, type: DataType): boolean {
  if (!sameType(column.type, type) || hasConstraints(type)) return false;
  // JSON's numbers keep their spelling, so a DOUBLE that was read from it may still need `1` written as `1.0`.
  return column.layout !== 'json' || !someLeaf(type, (leaf) => leaf.kind === 'float');
}

/** Whether something inside the type is declared NOT NULL. */
function hasConstraints(type: DataType): boolean {
  if (!isNested(type)) return false;
  if (type.kind === 'struct')
    return type.fields.some((field) => field.required || hasConstraints(field.type));
  return type.itemsRequired === true || hasConstraints(type.kind === 'list' ? type.item : type.value);
}
