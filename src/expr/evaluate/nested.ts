// Builds arrays and structs, and reads what is inside them. A value that is picked from JSON text keeps its spelling.
import { CastError } from '../../cast/cast-error.js';
import { DataError } from '../../errors/errors.js';
import { quote, quoteSome } from '../../errors/quote.js';
import { nullColumn } from '../../frame/build.js';
import {
  type Column,
  childOf,
  isNull,
  type JsonColumn,
  rangesOf,
  type StructColumn,
} from '../../frame/column.js';
import { isJsonArray, jsonMembers, jsonSize } from '../../frame/json-slices.js';
import { findName } from '../../frame/names.js';
import { takeRows } from '../../frame/take.js';
import { BIGINT, BOOLEAN, type DataType, type Field, INT, MIXED, NULL, STRING } from '../../frame/types.js';
import { asList, type Value } from '../../frame/values.js';
import { parseJson } from '../../json/parse.js';
import { jsonText } from '../../json/tree.js';
import { allSafe, type Bound, constant, folded, TypeMismatch } from './bound.js';
import { valueCast } from './cast-value.js';
import { asScalar, cast, coerced, commonType } from './coerce.js';
import { interleaved } from './interleave.js';
import { orderOf } from './order.js';
import type { Rows } from './rows.js';
import { strict } from './strict.js';
import { fixedColumn, numbersOf } from './vectors.js';

const ANY_LIST: DataType = { kind: 'list', item: MIXED };

/** `parent.name`. Of an array of structs, it is the array of that field. */
export function field(parent: Bound, name: string): Bound {
  const { type } = parent;
  if (type.kind === 'null') return parent;
  if (type.kind === 'map' || type.kind === 'mixed') return item([parent, constant(STRING, name)]);
  const struct = type.kind === 'list' ? type.item : type;
  if (struct.kind !== 'struct')
    throw new TypeMismatch(`the field ${quote(name)} needs a struct, and`, [parent]);
  const names = namesOf(struct.fields);
  const position = findName(name, names);
  if (position < 0) throw new DataError(`no field ${quote(name)}; the fields are ${quoteSome(names)}`);
  const member = struct.fields[position];
  const pick = (column: Column): Column =>
    column.layout === 'json'
      ? jsonMembers(column, [member])[0]
      : { ...childOf(column as StructColumn, position), type: member.type };
  if (type.kind !== 'list')
    return strict(member.type, [parent], { loop: ([column]) => pick(column), neverFails: true });
  return strict({ kind: 'list', item: member.type }, [parent], {
    loop([column]) {
      const list = asList(column);
      return { ...list, items: pick(list.items) };
    },
    neverFails: true,
  });
}

const knownNames = new WeakMap<readonly Field[], readonly string[]>();

/** The same array for the same fields, so that `findName` indexes it only once. */
export function namesOf(fields: readonly Field[]): readonly string[] {
  const names = knownNames.get(fields) ?? fields.map(({ name }) => name);
  knownNames.set(fields, names);
  return names;
}

/** `array[0]`, `map['key']` or `struct['field']`. */
export function item([parent, key]: readonly Bound[]): Bound {
  const { type } = parent;
  if (type.kind === 'null') return parent;
  if (type.kind === 'struct' && typeof key.constant?.value === 'string')
    return field(parent, key.constant.value);
  if (type.kind === 'mixed' && key.type.kind === 'string') return mixedMember(parent, key);
  if (type.kind === 'map') {
    const order = orderOf(type.key);
    return strict(type.value, [parent, asScalar('a map key', key, type.key)], {
      perRow: (entries: Value[][], wanted: Value) =>
        entries.find(([own]) => order(own, wanted) === 0)?.[1] ?? null,
      neverFails: true,
    });
  }
  const isIndex = key.type.kind === 'integer' || key.type.kind === 'null';
  if (isIndex && type.kind === 'list') return listItem(parent, type.item, key);
  if (!isIndex || type.kind !== 'mixed') throw new TypeMismatch('[]', [parent, key]);
  return listItem(
    strict(ANY_LIST, [parent], { loop: ([column]) => asList(column), neverFails: true }),
    MIXED,
    key,
  );
}

function mixedMember(parent: Bound, key: Bound): Bound {
  const name = key.constant?.value;
  return strict(MIXED, [parent, key], {
    loop:
      typeof name === 'string'
        ? ([column]) => jsonMembers(column as JsonColumn, [{ name, type: MIXED }])[0]
        : undefined,
    perRow(text: string, wanted: string): string | null {
      const json = parseJson(text);
      const member = json instanceof Map ? (json.get(wanted) ?? null) : null;
      return member === null ? null : jsonText(member);
    },
    neverFails: true,
  });
}

function listItem(list: Bound, itemType: DataType, index: Bound): Bound {
  return strict(itemType, [list, cast(index, BIGINT)], {
    loop([column, indexColumn], deferred) {
      const { starts, ends, items, length } = asList(column);
      const indices = numbersOf(indexColumn);
      const picks = new Int32Array(length);
      for (let row = 0; row < length; row++) {
        const isInside = !isNull(column, row) && indices[row] >= 0 && indices[row] < ends[row] - starts[row];
        if (isInside) picks[row] = starts[row] + indices[row];
        else deferred.push(row);
      }
      return items.length === 0 ? nullColumn(itemType, length) : takeRows(items, picks);
    },
    perRow(items: Value[], at: number): Value {
      if (at >= 0 && at < items.length) return items[at];
      throw new CastError(
        `there is no item ${at} in an array of ${items.length}; a condition on size() avoids it`,
      );
    },
  });
}

export function size([operand]: readonly Bound[]): Bound {
  const { kind } = operand.type;
  if (kind === 'null') return constant(INT, null);
  if (kind !== 'list' && kind !== 'map' && kind !== 'mixed') throw new TypeMismatch('size', [operand]);
  return strict(INT, [operand], {
    loop([column], deferred) {
      const sizes = new Int32Array(column.length);
      for (let row = 0; row < sizes.length; row++) {
        if (isNull(column, row)) continue;
        if (column.layout === 'list') sizes[row] = column.ends[row] - column.starts[row];
        else if (kind !== 'mixed' || isJsonArray(column as JsonColumn, row))
          sizes[row] = jsonSize(column as JsonColumn, row);
        else deferred.push(row);
      }
      return fixedColumn(INT, sizes);
    },
    // The loop defers only a mixed value that is not an array, for which this cast throws.
    perRow: valueCast(MIXED, ANY_LIST),
    neverFails: kind !== 'mixed',
  });
}

/** A mixed operand is taken as an array of mixed values. */
export function mixedAsList(operand: Bound): Bound {
  return operand.type.kind === 'mixed' ? cast(operand, ANY_LIST) : operand;
}

export function arrayContains([given, sought]: readonly Bound[]): Bound {
  if (given.type.kind === 'null') return constant(BOOLEAN, null);
  const list = mixedAsList(given);
  const itemType = list.type.kind === 'list' ? list.type.item : undefined;
  const type = itemType && commonType(itemType, sought.type);
  const promotesText =
    type?.kind !== 'string' &&
    type?.kind !== 'mixed' &&
    [itemType?.kind, sought.type.kind].includes('string');
  if (!type || promotesText || sought.type.kind === 'null')
    throw new TypeMismatch('array_contains', [given, sought]);
  const order = orderOf(type);
  return strict(BOOLEAN, [cast(list, { kind: 'list', item: type }), cast(sought, type)], {
    perRow: (items: Value[], value: Value) =>
      items.some((own) => own !== null && order(own, value) === 0) || (items.includes(null) ? null : false),
    neverFails: true,
  });
}

export function array(given: readonly Bound[]): Bound {
  const operands = given.length > 0 ? coerced('array', given) : [];
  const type = { kind: 'list', item: operands[0]?.type ?? NULL } as const;
  const width = operands.length;
  return folded(operands, {
    type,
    isSafe: allSafe(operands),
    column(rows: Rows): Column {
      const { length } = rows;
      const everyRow = (first: number, count: number): Int32Array =>
        new Int32Array(count).map((_, row) => first + row * width);
      const placements = operands.map((operand, at) => ({
        column: operand.column(rows),
        positions: everyRow(at, length),
      }));
      const items = interleaved(type.item, length * width, placements);
      return { layout: 'list', type, length, valid: null, ...rangesOf(everyRow(0, length + 1)), items };
    },
  });
}

/** The operands are names and values in turn. */
export function namedStruct(given: readonly Bound[]): Bound {
  if (given.length % 2 === 1) throw new DataError('named_struct takes a name and a value for each field');
  const operands = given.filter((_, at) => at % 2 === 1);
  const taken = new Set<string>();
  const fields = operands.map(({ type }, at): Field => {
    const { type: nameType, constant: known } = given[2 * at];
    const name = nameType.kind === 'string' ? known?.value : undefined;
    if (typeof name !== 'string')
      throw new DataError("the name of a field must be constant text, such as 'id'");
    if (taken.has(name))
      throw new DataError(`two fields are named ${quote(name)}; give one of them another name`);
    taken.add(name);
    return { name, type };
  });
  const type: DataType = { kind: 'struct', fields };
  return folded(operands, {
    type,
    isSafe: allSafe(operands),
    column: (rows) => ({
      layout: 'struct',
      type,
      length: rows.length,
      valid: null,
      children: operands.map((operand) => operand.column(rows)),
    }),
  });
}
