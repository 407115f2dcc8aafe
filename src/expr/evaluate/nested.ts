import { CastError } from '../../cast/cast-error.js';
import { DataError } from '../../errors/errors.js';
import { quote, quoteSome } from '../../errors/quote.js';
import {
  type Column,
  childOf,
  isNull,
  type JsonColumn,
  jsonColumn,
  type StructColumn,
} from '../../frame/column.js';
import { findName } from '../../frame/names.js';
import { BIGINT, BOOLEAN, type DataType, INT, MIXED, STRING } from '../../frame/types.js';
import { jsonReader, type Value } from '../../frame/values.js';
import { type Json, jsonText } from '../../json/tree.js';
import { type Bound, columnFor, constant, type Rows, stored, strict, TypeMismatch } from './bound.js';
import { asScalar, cast, commonType } from './coerce.js';
import { orderOf } from './compare.js';

const ANY_LIST: DataType = { kind: 'list', item: MIXED };

export function field(parent: Bound, name: string): Bound {
  const { type } = parent;
  if (type.kind === 'null') return parent;
  if (type.kind === 'map' || type.kind === 'mixed') return item(parent, constant(STRING, name));
  const struct = type.kind === 'list' ? type.item : type;
  if (struct.kind !== 'struct')
    throw new TypeMismatch(`the field ${quote(name)} needs a struct, and`, [parent]);
  const names = struct.fields.map((member) => member.name);
  const position = findName(name, names);
  if (position < 0) throw new DataError(`no field ${quote(name)}; the fields are ${quoteSome(names)}`);
  const inner = struct.fields[position].type;
  if (type.kind === 'list') {
    return strict({ kind: 'list', item: inner }, [parent], (items: (Value[] | null)[]) =>
      items.map((values) => values?.[position] ?? null),
    );
  }
  return stored(inner, (rows) => {
    const column = columnFor(parent, rows);
    if (column.layout === 'json')
      return pickFromJson(column, inner, rows, (json) =>
        json instanceof Map ? json.get(names[position]) : null,
      );
    return childOf(column as StructColumn, position);
  });
}

/** Picks a part of each cell as JSON, so that numbers keep their spelling. */
function pickFromJson(
  column: JsonColumn,
  type: DataType,
  rows: Rows,
  pick: (json: Json, row: number) => Json | undefined,
): Column {
  const jsonAt = jsonReader(column);
  const texts = rows.each((row) => {
    const part = isNull(column, row) ? null : (pick(jsonAt(row), row) ?? null);
    return part === null ? null : jsonText(part);
  });
  return jsonColumn(type, texts as (string | null)[]);
}

function at<Item>(items: readonly Item[], index: number): Item {
  if (index >= 0 && index < items.length) return items[index];
  throw new CastError(
    `there is no item ${index} in an array of ${items.length}; a condition on size() avoids it`,
  );
}

/** `array[0]`, `map['k']`, or `struct['field']`. */
export function item(parent: Bound, key: Bound): Bound {
  const { type } = parent;
  if (type.kind === 'null') return parent;
  if (type.kind === 'struct' && typeof key.constant?.value === 'string')
    return field(parent, key.constant.value);
  if (type.kind === 'map') {
    const order = orderOf(type.key);
    return strict(
      type.value,
      [parent, asScalar('a map key', key, type.key)],
      (entries: Value[][], wanted: Value) => entries.find(([own]) => order(own, wanted) === 0)?.[1] ?? null,
    );
  }
  const byName = type.kind === 'mixed' && key.type.kind === 'string';
  if (
    (type.kind !== 'list' && type.kind !== 'mixed') ||
    (!byName && !['integer', 'null'].includes(key.type.kind))
  ) {
    throw new TypeMismatch('[]', [parent, key]);
  }
  const position = byName ? key : cast(key, BIGINT);
  const inner = type.kind === 'list' ? type.item : MIXED;
  const computed = strict(inner, [parent, position], (items: Value[], index: number) => at(items, index));
  if (type.kind === 'list' && !parent.column) return computed;
  return stored(inner, (rows) => {
    const column = columnFor(parent, rows);
    if (column.layout !== 'json') return columnFor(computed, rows);
    const keys = position.values(rows);
    return pickFromJson(column, inner, rows, (json, row) => {
      if (json instanceof Map) return json.get(keys[row] as string);
      return Array.isArray(json) && !byName && keys[row] !== null ? at(json, keys[row] as number) : null;
    });
  });
}

export function size(operand: Bound): Bound {
  const { kind } = operand.type;
  if (kind === 'null') return constant(INT, null);
  if (kind !== 'list' && kind !== 'map' && kind !== 'mixed') throw new TypeMismatch('size', [operand]);
  return strict(
    INT,
    [kind === 'mixed' ? cast(operand, ANY_LIST) : operand],
    (items: Value[]) => items.length,
  );
}

export function arrayContains([given, sought]: readonly Bound[]): Bound {
  if (given.type.kind === 'null') return constant(BOOLEAN, null);
  const list = given.type.kind === 'mixed' ? cast(given, ANY_LIST) : given;
  const itemType = list.type.kind === 'list' ? list.type.item : undefined;
  const type = itemType && commonType(itemType, sought.type);
  const promotesText =
    type?.kind !== 'string' &&
    type?.kind !== 'mixed' &&
    [itemType?.kind, sought.type.kind].includes('string');
  if (!type || promotesText || sought.type.kind === 'null')
    throw new TypeMismatch('array_contains', [given, sought]);
  const order = orderOf(type);
  return strict(
    BOOLEAN,
    [cast(list, { kind: 'list', item: type }), cast(sought, type)],
    (items: Value[], value: Value) =>
      items.some((own) => own !== null && order(own, value) === 0) || (items.includes(null) ? null : false),
  );
}
