import { jsonCells } from '../encode/json-cells.js';
import { excerpt, quote } from '../errors/quote.js';
import type { Warn } from '../errors/warnings.js';
import { columnOf, nullColumn } from '../frame/build.js';
import { type Column, type JsonColumn, type Spanned, spanTexts } from '../frame/column.js';
import { survivesDouble } from '../frame/exact.js';
import { type DataType, isNested, sameType, someLeaf } from '../frame/types.js';
import { valuesOf } from '../frame/values.js';
import type { CastContext } from './context.js';
import { castFixed } from './fixed.js';
import { castNested } from './nested.js';
import { castSpans, staysJson } from './spans.js';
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
  return (column) => withOneLayout(cast(column, type), name, warn);
}

/**
 * The writers take a nested column either as JSON text or as typed children, but a cast can leave a child as JSON
 * text. JSON keeps every digit, so the column becomes that, unless JSON cannot hold one of its other values.
 */
function withOneLayout(column: Column, name: string, warn: Warn): Column {
  if (column.layout !== 'list' && column.layout !== 'struct') return column;
  const leaves = leavesOf(column);
  const texts = leaves.filter(
    (leaf): leaf is JsonColumn => leaf.layout === 'json' && leaf.type.kind !== 'mixed',
  );
  if (texts.length === 0) return column;
  const hasOnlyFinite = (leaf: Column): boolean =>
    leaf.layout !== 'fixed' || leaf.type.kind !== 'float' || leaf.values.every(Number.isFinite);
  if (staysJson(column.type) && leaves.every(hasOnlyFinite)) return jsonCells(column, name, warn);

  const doubles = texts.filter(({ type }) => type.kind === 'float').flatMap(spanTexts);
  const rounded = doubles.find((text) => text !== null && !survivesDouble(text));
  if (rounded)
    warn(
      `rounded ${name}`,
      `column ${quote(name)}: DOUBLE loses digits of ${excerpt(rounded)}; a DECIMAL in --types keeps them`,
    );
  return columnOf(column.type, valuesOf(column));
}

function leavesOf(column: Column): Column[] {
  if (column.layout === 'list') return leavesOf(column.items);
  return column.layout === 'struct' ? column.children.flatMap(leavesOf) : [column];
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
