// Readers for Arrow's nested and encoded types.
import { FixedSizeList, Type } from 'apache-arrow/fb/Schema_generated';
import { nullColumn } from '../../frame/build.js';
import { type Column, childOf, type FixedColumn, type Ranges, rangesOf } from '../../frame/column.js';
import { uniqueNames } from '../../frame/names.js';
import { sliceColumn, takeRows } from '../../frame/take.js';
import { type DataType, entryType, MIXED } from '../../frame/types.js';
import { check } from '../columnar/damage.js';
import { evenOffsets } from '../columnar/scalars.js';
import { hasVariantLayout, variantColumn } from '../columnar/variant.js';
import { int32sOf, offsetRanges, rowsOf, TOO_SHORT, typedView } from './buffers.js';
import { INVALID_METADATA } from './flatbuffer.js';
import type { ArrayData } from './layout.js';
import { type ArrowReader, integerArray, scalarReader } from './scalars.js';
import { type ArrowField, isMarkedVariant } from './schema.js';

/** Gives the current values of the dictionary with this ID, if any have arrived. */
export type DictionaryLookup = (id: bigint) => Column | undefined;

export function arrowReader(field: ArrowField, dictionaryOf: DictionaryLookup): ArrowReader {
  const values = valuesReader(field, dictionaryOf);
  if (!field.dictionary) return values;
  const { id, bitWidth, isSigned } = field.dictionary;
  return {
    type: values.type,
    read(data: ArrayData): Column {
      const { length, valid } = rowsOf(data);
      const indices =
        bitWidth === 64
          ? int32sOf(data.buffers[1], length, true)
          : new Int32Array(
              typedView(integerArray(bitWidth, isSigned), data.buffers[1], length) as Int32Array,
            );
      return lookUp(dictionaryOf(id) ?? nullColumn(values.type, 0), indices, valid);
    },
  };
}

/** The reader of a field's values, whether or not they are kept in a dictionary. */
export function valuesReader(field: ArrowField, dictionaryOf: DictionaryLookup): ArrowReader {
  const children = field.children.map((child) => arrowReader(child, dictionaryOf));
  switch (field.typeId) {
    case Type.Struct_:
      return structReader(field, children);
    case Type.List:
    case Type.LargeList:
    case Type.FixedSizeList:
    case Type.ListView:
    case Type.LargeListView:
    case Type.Map:
      check(children.length === 1, INVALID_METADATA);
      return listReader(field, children[0]);
    case Type.RunEndEncoded:
      check(children.length === 2 && children[0].type.kind === 'integer', INVALID_METADATA);
      return runEndReader(children[0], children[1]);
    default:
      check(
        children.length === 0 || field.typeId === Type.Union || !(field.typeId in Type),
        INVALID_METADATA,
      );
      return scalarReader(field);
  }
}

/** The index of a null row may be anything, so it is overwritten. */
function lookUp(dictionary: Column, indices: Int32Array, valid: Uint8Array | null): Column {
  const { length } = indices;
  for (let row = 0; row < length; row++) {
    if (valid !== null && valid[row] === 0) indices[row] = 0;
    else check(indices[row] >= 0 && indices[row] < dictionary.length, 'an index lies outside its dictionary');
  }
  if (dictionary.length === 0) return nullColumn(dictionary.type, length);
  const taken = takeRows(dictionary, indices);
  // A row is null if its index is, or if the value that it points at is.
  return childOf({ layout: 'struct', type: taken.type, length, valid, children: [taken] }, 0);
}

function structReader(field: ArrowField, readers: readonly ArrowReader[]): ArrowReader {
  const names = uniqueNames(
    field.children.map(({ name }) => name),
    '',
    () => {},
  );
  const type: DataType = {
    kind: 'struct',
    fields: readers.map(({ type }, at) => ({ name: names[at], type })),
  };
  const read = (data: ArrayData): Column => {
    check(
      data.children.every(({ length }) => length >= data.length),
      TOO_SHORT,
    );
    const children = readers.map((reader, at) => {
      const child = reader.read(data.children[at]);
      return child.length > data.length ? sliceColumn(child, 0, data.length) : child;
    });
    return { layout: 'struct', type, ...rowsOf(data), children };
  };
  const isVariant = isMarkedVariant(field) && hasVariantLayout(type);
  return isVariant ? { type: MIXED, read: (data) => variantColumn(read(data)) } : { type, read };
}

function listReader(field: ArrowField, item: ArrowReader): ArrowReader {
  const type = field.typeId === Type.Map ? mapType(item.type) : ({ kind: 'list', item: item.type } as const);
  return {
    type,
    read(data: ArrayData): Column {
      const ranges = listRanges(field, data, data.children[0].length);
      const items = item.read(data.children[0]);
      return {
        layout: 'list',
        type,
        ...rowsOf(data),
        ...ranges,
        items: type.kind === 'map' ? { ...items, type: entryType(type) } : items,
      };
    },
  };
}

function mapType(entry: DataType): DataType {
  check(entry.kind === 'struct' && entry.fields.length === 2, INVALID_METADATA);
  return { kind: 'map', key: entry.fields[0].type, value: entry.fields[1].type };
}

function listRanges(field: ArrowField, data: ArrayData, itemCount: number): Ranges {
  const { typeId } = field;
  const { length, buffers } = data;
  if (typeId === Type.FixedSizeList) {
    const size = field.parameters(new FixedSizeList()).listSize();
    check(size >= 0 && length * size <= itemCount, TOO_SHORT);
    return rangesOf(evenOffsets(length, size));
  }
  if (typeId !== Type.ListView && typeId !== Type.LargeListView)
    return offsetRanges(data, itemCount, typeId === Type.LargeList);
  const [starts, sizes] = [buffers[1], buffers[2]].map((buffer) =>
    int32sOf(buffer, length, typeId === Type.LargeListView),
  );
  check(
    starts.every((start, row) => start >= 0 && sizes[row] >= 0 && start + sizes[row] <= itemCount),
    'a list lies outside its items',
  );
  return { starts, ends: starts.map((start, row) => start + sizes[row]) };
}

function runEndReader(runEnds: ArrowReader, values: ArrowReader): ArrowReader {
  return {
    type: values.type,
    read({ length, children }: ArrayData): Column {
      const ends = Array.from(
        (runEnds.read(children[0]) as FixedColumn).values as Iterable<number | bigint>,
        Number,
      );
      const rises = ends.every((end, run) => end > (ends[run - 1] ?? 0));
      check(
        rises && (ends.at(-1) ?? 0) >= length && ends.length <= children[1].length,
        'the runs do not match the rows',
      );
      const runs = new Int32Array(length);
      for (const [run, end] of ends.entries()) runs.fill(run, ends[run - 1] ?? 0, end);
      return takeRows(values.read(children[1]), runs);
    },
  };
}
