// A variant column is a struct of `metadata` and `value`. When it is shredded, the values that have the expected type
// are in `typed_value` instead. The items of an array and the fields of an object are shredded again in the same way.
import { jsonTexts } from '../../encode/json-cells.js';
import {
  asBuffer,
  type BytesColumn,
  type Column,
  isNull,
  jsonColumn,
  type ListColumn,
  type StructColumn,
} from '../../frame/column.js';
import { type DataType, MIXED, type TypeOf } from '../../frame/types.js';
import { check } from './damage.js';
import { type Member, membersOf, objectText, variantText } from './variant-encoding.js';

/** Gives the JSON of a row, or undefined if the value is missing, as a field of an object may be. */
type RowReader = (row: number, metadata: Buffer) => string | undefined;

/** Whether a struct has the fields that the shredding specification demands of a variant. */
export function hasVariantLayout(type: DataType): boolean {
  if (type.kind !== 'struct') return false;
  const fields = type.fields.filter(({ name }) => name !== 'metadata');
  const hasMetadata = type.fields.some(({ name, type }) => name === 'metadata' && type.kind === 'binary');
  return hasMetadata && isValueGroup({ kind: 'struct', fields });
}

function isValueGroup(group: DataType): boolean {
  if (group.kind !== 'struct' || group.fields.length === 0) return false;
  return group.fields.every(({ name, type }) => {
    if (name !== 'typed_value') return name === 'value' && type.kind === 'binary';
    if (type.kind === 'struct') return type.fields.every((field) => isValueGroup(field.type));
    return type.kind !== 'list' || isValueGroup(type.item);
  });
}

/**
 * The JSON of each variant in a column that `hasVariantLayout`. Spark shreds integers and decimals of any scale into
 * one decimal column, so for its files `trimsDecimals` removes the zeros that this added.
 */
export function variantColumn(column: Column, trimsDecimals = false): Column {
  const metadata = childNamed(column, 'metadata') as BytesColumn;
  const read = groupReader(column, trimsDecimals);
  const texts = Array.from({ length: column.length }, (_, row) => {
    if (isNull(column, row) || isNull(metadata, row)) return null;
    const text = read(row, cellAt(metadata, row)) ?? 'null';
    return text === 'null' ? null : text;
  });
  return jsonColumn(MIXED, texts);
}

function childNamed(struct: Column, wanted: string): Column | undefined {
  const { fields } = struct.type as TypeOf<'struct'>;
  return (struct as StructColumn).children[fields.findIndex(({ name }) => name === wanted)];
}

function cellAt({ bytes, starts, ends }: BytesColumn, row: number): Buffer {
  return asBuffer(bytes.subarray(starts[row], ends[row]));
}

function groupReader(group: Column, trimsDecimals: boolean): RowReader {
  const values = childNamed(group, 'value') as BytesColumn | undefined;
  const typed = childNamed(group, 'typed_value');
  const valueAt = (row: number): Buffer | undefined =>
    values && !isNull(values, row) ? cellAt(values, row) : undefined;
  const readTyped = typed && typedReader(typed, valueAt, trimsDecimals);
  return (row, metadata) => {
    if (isNull(group, row)) return undefined;
    if (readTyped && !isNull(typed, row)) return readTyped(row, metadata);
    const value = valueAt(row);
    return value && variantText(value, metadata);
  };
}

function typedReader(
  typed: Column,
  valueAt: (row: number) => Buffer | undefined,
  trimsDecimals: boolean,
): RowReader {
  if (typed.layout === 'struct') return objectReader(typed, valueAt, trimsDecimals);
  const read =
    typed.type.kind === 'list'
      ? arrayReader(typed as ListColumn, trimsDecimals)
      : scalarReader(typed, trimsDecimals);
  return (row, metadata) => {
    check(!valueAt(row)?.length, 'a variant has both a value and a shredded value');
    return read(row, metadata);
  };
}

function scalarReader(typed: Column, trimsDecimals: boolean): RowReader {
  const texts = jsonTexts(typed);
  const trims = trimsDecimals && typed.type.kind === 'decimal' && typed.type.scale > 0;
  return (row) => (trims ? texts[row]?.replace(/\.?0+$/, '') : texts[row]) ?? 'null';
}

function arrayReader({ items, starts, ends }: ListColumn, trimsDecimals: boolean): RowReader {
  const readItem = groupReader(items, trimsDecimals);
  return (row, metadata) => {
    const texts: string[] = [];
    for (let item = starts[row]; item < ends[row]; item++) texts.push(readItem(item, metadata) ?? 'null');
    return `[${texts.join(',')}]`;
  };
}

/** The fields that were not shredded are an object in `value`. As in any variant, the keys come out sorted. */
function objectReader(
  typed: StructColumn,
  valueAt: (row: number) => Buffer | undefined,
  trimsDecimals: boolean,
): RowReader {
  const byKey = ([a]: readonly [string, unknown], [b]: readonly [string, unknown]): number =>
    Buffer.compare(Buffer.from(a), Buffer.from(b));
  const { fields } = typed.type as TypeOf<'struct'>;
  const readers = new Map(
    fields.map(({ name }, at) => [name, groupReader(typed.children[at], trimsDecimals)] as const).sort(byKey),
  );
  return (row, metadata) => {
    const shredded: Member[] = [];
    for (const [key, read] of readers) {
      const json = read(row, metadata);
      if (json !== undefined) shredded.push([key, json]);
    }
    const value = valueAt(row);
    if (!value) return objectText(shredded);
    const others = membersOf(value, metadata).filter(([key]) => !readers.has(key));
    return objectText([...shredded, ...others].sort(byKey));
  };
}
