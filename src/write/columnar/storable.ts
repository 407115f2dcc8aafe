import { CastError } from '../../cast/cast-error.js';
import { columnCaster } from '../../cast/column.js';
import { jsonTexts } from '../../encode/json-cells.js';
import { DataError } from '../../errors/errors.js';
import { excerpt, quote } from '../../errors/quote.js';
import type { Warn } from '../../errors/warnings.js';
import { columnOf } from '../../frame/build.js';
import { type Column, spanTexts } from '../../frame/column.js';
import { survivesDouble } from '../../frame/exact.js';
import { type Frame, mapBatches } from '../../frame/frame.js';
import {
  type DataType,
  type Field,
  MIXED,
  mapLeaves,
  STRING,
  sameType,
  someLeaf,
} from '../../frame/types.js';
import { valuesOf } from '../../frame/values.js';
import { withinNanosecondRange } from './nanoseconds.js';

const MAX_PRECISION = 76;
/** parquet-wasm refuses a schema that is nested much deeper. */
const DEEPEST_IN_PARQUET = 56;
/** A string, which is passed over, or a number long or large enough that a double might not hold it. */
const STRING_OR_RISKY_NUMBER = /"(?:[^"\\]+|\\.)*"|-?[\d.]+[eE][-+]?\d+|-?[\d.]{16,}/g;

/** The frame in types that Arrow or Parquet can store, with no column left as JSON text. */
export async function storable(given: Frame, format: 'arrow' | 'parquet', warn: Warn): Promise<Frame> {
  const { frame, fields: inRange } = await withinNanosecondRange(given);
  const fields = inRange.map((field) => ({
    ...field,
    type: storableType(field, format, warn),
  }));
  const converters = fields.map(({ name, type }, at): ((column: Column) => Column) => {
    const own = frame.fields[at].type;
    if (own.kind === 'mixed') return (column) => columnOf(STRING, jsonTexts(column));
    const fit = sameType(own, type)
      ? undefined
      : columnCaster(type, name, { onDroppedField: () => {} }, warn);
    const hasDoubles = someLeaf(type, (leaf) => leaf.kind === 'float');
    return (given) => {
      const column = fit?.(given) ?? given;
      if (column.layout !== 'json') return column;
      if (hasDoubles) warnOfLostDigits(spanTexts(column), name, warn);
      return columnOf(type, valuesOf(column));
    };
  });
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

function depthOf(type: DataType): number {
  if (type.kind === 'struct')
    return 1 + type.fields.reduce((deepest, field) => Math.max(deepest, depthOf(field.type)), 0);
  return type.kind === 'list' ? 1 + depthOf(type.item) : type.kind === 'map' ? 2 + depthOf(type.value) : 0;
}

function storableType({ name, type }: Field, format: 'arrow' | 'parquet', warn: Warn): DataType {
  if (format === 'parquet' && depthOf(type) > DEEPEST_IN_PARQUET)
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

function warnOfLostDigits(texts: readonly (string | null)[], name: string, warn: Warn): void {
  for (const text of texts) {
    if (text === null || (text.length < 16 && !/e/i.test(text))) continue;
    const lost = text
      .match(STRING_OR_RISKY_NUMBER)
      ?.find((token) => token[0] !== '"' && !survivesDouble(token));
    if (lost)
      warn(
        `lost digits ${name}`,
        `column ${quote(name)} is stored as DOUBLE, which loses digits of ${excerpt(lost)}; a DECIMAL or STRING in --types keeps them`,
      );
  }
}
