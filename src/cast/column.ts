import { jsonCells } from '../encode/json-cells.js';
import type { Warn } from '../errors/warnings.js';
import { columnOf, nullColumn } from '../frame/build.js';
import { type Column, isNull, jsonColumn, spanTexts } from '../frame/column.js';
import { type ExactInt, rangeTest } from '../frame/exact.js';
import { type DataType, isNested, isNumeric, sameType, someLeaf } from '../frame/types.js';
import { fromJson, jsonReader, valuesOf } from '../frame/values.js';
import { type Json, jsonText } from '../json/tree.js';
import { eachRow } from './cast-error.js';
import { withPoint } from './number-text.js';
import { type CastContext, valueCaster } from './value.js';

const POINT = 0x2e;
const SPELLED_AS_JSON = ['null', 'boolean', 'integer', 'decimal', 'string', 'mixed', 'struct'];

/** Converts columns of any type to this one without loss, or throws a CastError. */
export function columnCaster(
  type: DataType,
  name: string,
  context: CastContext,
  warn: Warn,
): (column: Column) => Column {
  const fit = valueCaster(type, context);
  const staysJson = !someLeaf(type, (leaf) =>
    leaf.kind === 'float' ? leaf.bits !== 64 : !SPELLED_AS_JSON.includes(leaf.kind),
  );
  const inRange = type.kind === 'integer' ? rangeTest(type) : undefined;

  return (column) => {
    if (sameType(column.type, type) && !hasConstraints(type) && !mayLackPoint(column))
      return { ...column, type };
    if (column.type.kind === 'null') return nullColumn(type, column.length);
    if (type.kind === 'mixed') return { ...jsonCells(column, name, warn), type };
    if (
      inRange &&
      column.type.kind === 'integer' &&
      valuesOf(column).every((value) => value === null || inRange(value as ExactInt))
    ) {
      return { ...column, type };
    }
    // All else goes by way of JSON, so that there is one conversion for each type and not for each pair.
    const jsonAt = cellReader(column, name, isNumeric(type), warn);
    if (!staysJson)
      return columnOf(
        type,
        eachRow(column.length, (row) => fromJson(type, fit(jsonAt(row)))),
      );
    const texts = eachRow(column.length, (row) => {
      const fitted = fit(jsonAt(row));
      return fitted === null ? null : jsonText(fitted);
    });
    return jsonColumn(type, texts);
  };
}

function hasConstraints(type: DataType): boolean {
  if (!isNested(type)) return false;
  if (type.kind === 'struct')
    return type.fields.some((field) => field.required || hasConstraints(field.type));
  return type.itemsRequired === true || hasConstraints(type.kind === 'list' ? type.item : type.value);
}

/** JSON's numbers keep their spelling, so a DOUBLE read from it may hold `1` for `1.0`. */
function mayLackPoint(column: Column): boolean {
  if (column.layout !== 'json' || !someLeaf(column.type, (leaf) => leaf.kind === 'float')) return false;
  if (column.type.kind !== 'float') return true;
  const { bytes, starts, ends } = column;
  for (let row = 0; row < column.length; row++) {
    let at = starts[row];
    while (at < ends[row] && bytes[at] !== POINT) at++;
    if (at === ends[row] && !isNull(column, row)) return true;
  }
  return false;
}

function cellReader(column: Column, name: string, wantsNumbers: boolean, warn: Warn): (row: number) => Json {
  if (column.layout === 'bytes' && column.type.kind === 'string') {
    const texts = spanTexts(column);
    const mark = wantsNumbers ? column.decimalMark : undefined;
    return (row) => (mark && texts[row] ? withPoint(texts[row], mark) : texts[row]);
  }
  return jsonReader(jsonCells(column, name, warn));
}
