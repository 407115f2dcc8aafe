import { CastError } from '../../cast/cast-error.js';
import { columnCaster } from '../../cast/column.js';
import { jsonCells } from '../../encode/json-cells.js';
import { DataError } from '../../errors/errors.js';
import { excerpt, quote } from '../../errors/quote.js';
import type { Warn } from '../../errors/warnings.js';
import type { Column } from '../../frame/column.js';
import { type Frame, mapBatches } from '../../frame/frame.js';
import { type DataType, type Field, MIXED, mapLeaves, STRING, sameType } from '../../frame/types.js';
import { fromJsonColumn } from './from-json.js';
import { withinNanosecondRange } from './nanoseconds.js';

/** The most digits that a decimal of 256 bits holds. */
const MAX_PRECISION = 76;
/** parquet-wasm refuses a schema that is nested much deeper. */
const MAX_PARQUET_DEPTH = 56;

/** The frame in types that Arrow or Parquet can store, with no column left as JSON text. */
export async function storable(given: Frame, format: 'arrow' | 'parquet', warn: Warn): Promise<Frame> {
  const { frame, fields: inRange } = await withinNanosecondRange(given);
  const fields = inRange.map((field) => ({
    ...field,
    type: storableType(field, format, warn),
  }));
  const converters = fields.map((field, at) => converterOf(frame.fields[at].type, field, warn));
  return mapBatches(frame, { fields }, ({ length, columns }) => ({
    length,
    columns: columns.map((column, at) => {
      try {
        return converters[at](column);
      } catch (error) {
        throw error instanceof CastError
          ? new DataError(`column ${quote(fields[at].name)}: ${error.message}; a STRING in --types keeps it`)
          : error;
      }
    }),
  }));
}

function converterOf(from: DataType, { name, type }: Field, warn: Warn): (column: Column) => Column {
  if (from.kind === 'mixed') return (column) => ({ ...jsonCells(column), layout: 'bytes', type: STRING });
  const cast = sameType(from, type)
    ? undefined
    : columnCaster(type, name, { onDroppedField: () => {} }, warn);
  let hasWarned = false;
  const onLostDigits = (text: string): void => {
    hasWarned = true;
    warn(
      `lost digits ${name}`,
      `column ${quote(name)} is stored as DOUBLE, which loses digits of ${excerpt(text)}; a DECIMAL or STRING in --types keeps them`,
    );
  };
  // A step such as --nest can put a column of JSON text inside a struct or a list.
  const withoutJson = (column: Column): Column => {
    if (column.layout === 'struct') return { ...column, children: column.children.map(withoutJson) };
    if (column.layout === 'list') return { ...column, items: withoutJson(column.items) };
    return column.layout === 'json' ? fromJsonColumn(column, hasWarned ? undefined : onLostDigits) : column;
  };
  return (given) => withoutJson({ ...(cast?.(given) ?? given), type });
}

function depthOf(type: DataType): number {
  if (type.kind === 'struct')
    return 1 + type.fields.reduce((deepest, field) => Math.max(deepest, depthOf(field.type)), 0);
  return type.kind === 'list' ? 1 + depthOf(type.item) : type.kind === 'map' ? 2 + depthOf(type.value) : 0;
}

function storableType({ name, type }: Field, format: 'arrow' | 'parquet', warn: Warn): DataType {
  if (format === 'parquet' && depthOf(type) > MAX_PARQUET_DEPTH)
    return storableType({ name, type: MIXED }, format, warn);
  return mapLeaves(type, (leaf) => {
    const isEmptyStruct = leaf.kind === 'struct' && format === 'parquet';
    if (
      leaf.kind === 'mixed' ||
      isEmptyStruct ||
      (leaf.kind === 'decimal' && leaf.precision > MAX_PRECISION)
    ) {
      warn(
        `stored as text ${name}`,
        `column ${quote(name)} has values that no one type of --to ${format} holds, so they are written as text; --types chooses a type`,
      );
      return STRING;
    }
    if (format === 'arrow') return leaf;
    if (leaf.kind === 'decimal' && leaf.scale < 0)
      return { ...leaf, precision: leaf.precision - leaf.scale, scale: 0 };
    return (leaf.kind === 'time' || leaf.kind === 'timestamp') && leaf.unit === 's'
      ? { ...leaf, unit: 'ms' }
      : leaf;
  });
}
