// Casts lists, maps and structs by casting their child columns.
import { jsonTexts } from '../encode/json-cells.js';
import { quote } from '../errors/quote.js';
import { columnOf, nullColumn } from '../frame/build.js';
import { type Column, childOf, isNull, type ListColumn, type StructColumn } from '../frame/column.js';
import { copyColumn, sliceColumn, takeRows } from '../frame/take.js';
import { type DataType, entryType, type Field, STRING, type TypeOf } from '../frame/types.js';
import { valuesOf } from '../frame/values.js';
import { atRow, CastError, doesNotFit, unexpectedNull } from './cast-error.js';
import type { CastContext } from './context.js';
import { matchFields } from './match-fields.js';

type Cast = (column: Column, type: DataType) => Column;

export function castNested(
  column: ListColumn | StructColumn,
  type: DataType,
  context: CastContext,
  cast: Cast,
): Column {
  if (column.layout === 'struct') {
    if (type.kind === 'struct') return structToStruct(column, type, context, cast);
    if (type.kind === 'map') return structToMap(column, type, cast);
  } else if (column.type.kind === 'list') {
    if (type.kind === 'list')
      return withItems(column, type, (items) =>
        checked(cast(items, type.item), type.itemsRequired, 'an item'),
      );
  } else {
    if (type.kind === 'map') return withItems(column, type, (entries) => castEntries(entries, type, cast));
    if (type.kind === 'struct') return mapToStruct(column, type, context, cast);
  }
  const row = column.valid?.indexOf(1) ?? Math.min(column.length - 1, 0);
  if (row < 0) return nullColumn(type, column.length);
  throw atRow(doesNotFit(`${jsonTexts(sliceColumn(column, row, row + 1))[0]}`, type), row);
}

/** Refuses a null where one is not allowed. Where the `parent` is null, its children may be too. */
function checked(column: Column, isRequired: boolean | undefined, what: string, parent?: Column): Column {
  if (!isRequired || !column.valid) return column;
  const row = column.valid.findIndex((valid, at) => valid === 0 && !(parent && isNull(parent, at)));
  if (row >= 0) throw atRow(unexpectedNull(what), row);
  return column;
}

function withItems(given: ListColumn, type: DataType, change: (items: Column) => Column): ListColumn {
  // The copy leaves out the items that no row uses, which must not cause an error.
  const column = copyColumn(given) as ListColumn;
  try {
    return { ...column, type, items: change(column.items) };
  } catch (error) {
    if (!(error instanceof CastError)) throw error;
    throw atRow(
      error,
      column.ends.findIndex((end) => end > error.row),
    );
  }
}

function castEntries(entries: Column, type: TypeOf<'map'>, cast: Cast): StructColumn {
  const [keys, values] = (entries as StructColumn).children;
  const children = [
    checked(cast(keys, type.key), true, 'a key'),
    checked(cast(values, type.value), type.itemsRequired, 'a value'),
  ];
  return { layout: 'struct', type: entryType(type), length: entries.length, valid: null, children };
}

/** A struct column whose fields are cast from what `source` gives for each. */
function structOf(
  parent: Column,
  type: TypeOf<'struct'>,
  cast: Cast,
  source: (at: number) => Column | undefined,
): StructColumn {
  const child = ({ name, type: own, required }: Field, at: number): Column => {
    const given = source(at);
    const column = given ? cast(given, own) : nullColumn(own, parent.length);
    return checked(column, required, `the field ${quote(name)}`, parent);
  };
  return {
    layout: 'struct',
    type,
    length: parent.length,
    valid: parent.valid,
    children: type.fields.map(child),
  };
}

function structToStruct(
  column: StructColumn,
  type: TypeOf<'struct'>,
  context: CastContext,
  cast: Cast,
): Column {
  const positions = matchFields(type.fields, context)(namesOf(column));
  return structOf(column, type, cast, (at) =>
    positions[at] < 0 ? undefined : childOf(column, positions[at]),
  );
}

function structToMap(column: StructColumn, type: TypeOf<'map'>, cast: Cast): Column {
  const names = columnOf(STRING, namesOf(column));
  const keys = valuesOf(names).map((_, at) => {
    const repeated = { ...takeRows(names, new Int32Array(column.length).fill(at)), valid: column.valid };
    return valuesOf(checked(cast(repeated, type.key), true, 'a key', column));
  });
  const values = column.children.map((_, at) =>
    valuesOf(checked(cast(childOf(column, at), type.value), type.itemsRequired, 'a value', column)),
  );
  const maps = Array.from({ length: column.length }, (_, row) =>
    isNull(column, row) ? null : keys.map((key, at) => [key[row], values[at][row]]),
  );
  return columnOf(type, maps);
}

function mapToStruct(column: ListColumn, type: TypeOf<'struct'>, context: CastContext, cast: Cast): Column {
  const [keys, values] = (column.items as StructColumn).children;
  const names = valuesOf(cast(keys, STRING)) as string[];
  const positionsOf = matchFields(type.fields, context);
  const positions = Array.from(column.starts, (start, row) =>
    positionsOf(isNull(column, row) ? [] : names.slice(start, column.ends[row])),
  );
  return structOf(column, type, cast, (at) => {
    if (positions.every((own) => own[at] < 0)) return undefined;
    const entries = column.starts.map((start, row) =>
      positions[row][at] < 0 ? 0 : start + positions[row][at],
    );
    const picked = takeRows(values, entries);
    return {
      ...picked,
      valid: Uint8Array.from(positions, (own, row) => Number(own[at] >= 0 && !isNull(picked, row))),
    };
  });
}

function namesOf(column: StructColumn): string[] {
  return (column.type as TypeOf<'struct'>).fields.map(({ name }) => name);
}
