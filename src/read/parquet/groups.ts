// A decoder gives a repeated element as a list and a group as a struct, with no regard for annotations. This
// turns those into the lists and maps that they stand for, by the format's rules for old writers too.
import { childOf, type ListColumn, type StructColumn } from '../../frame/column.js';
import { uniqueNames } from '../../frame/names.js';
import { type DataType, entryType, MIXED } from '../../frame/types.js';
import { variantColumn } from '../columnar/variant.js';
import { type Element, Physical, Repetition } from './footer.js';
import { Converted, type FileContext, Logical, type LogicalType, leafLogicalType } from './leaves.js';

export function logicalTypeOf(element: Element, context: FileContext): LogicalType {
  const one = meaningOfOne(element, context);
  return element.repetition === Repetition.Repeated ? listOf({ kind: 'list', item: one.type }, one) : one;
}

/** The element's meaning, leaving aside whether it repeats. */
function meaningOfOne(element: Element, context: FileContext): LogicalType {
  if (element.physical !== undefined) return leafLogicalType(element, context);
  const { logical, converted, children } = element;
  const [inner] = children;
  const wrapsRepeated = children.length === 1 && inner.repetition === Repetition.Repeated;
  const isMap =
    logical.choice === Logical.Map || converted === Converted.Map || converted === Converted.MapKeyValue;

  if (wrapsRepeated && isMap && inner.children.length === 2) {
    const [key, value] = inner.children.map((child) => logicalTypeOf(child, context));
    const type = { kind: 'map', key: key.type, value: value.type } as const;
    return unwrapped(listOf(type, structOf(entryType(type), [key, value])));
  }
  if (wrapsRepeated && (isMap || logical.choice === Logical.List || converted === Converted.List)) {
    const isOldStyle =
      inner.name === 'array' ||
      inner.name === `${element.name}_tuple` ||
      inner.children[0]?.repetition === Repetition.Repeated;
    const item =
      inner.children.length === 1 && !isOldStyle
        ? unwrapped(logicalTypeOf(inner.children[0], context))
        : meaningOfOne(inner, context);
    return unwrapped(listOf({ kind: 'list', item: item.type }, item));
  }

  const names = uniqueNames(
    children.map(({ name }) => name),
    '',
    () => {},
  );
  const members = children.map((child) => logicalTypeOf(child, context));
  const struct = structOf(
    { kind: 'struct', fields: members.map(({ type }, at) => ({ name: names[at], type })) },
    members,
  );
  const isVariant =
    logical.choice === Logical.Variant &&
    names.toSorted().join() === 'metadata,value' &&
    children.every((child) => child.physical === Physical.Bytes);
  return isVariant
    ? {
        type: MIXED,
        read: (raw) => variantColumn(struct.read(raw), names.indexOf('metadata'), names.indexOf('value')),
      }
    : struct;
}

function listOf(type: DataType, item: LogicalType): LogicalType {
  return {
    type,
    read: (raw) => ({ ...(raw as ListColumn), type, items: item.read((raw as ListColumn).items) }),
  };
}

function structOf(type: DataType, members: readonly LogicalType[]): LogicalType {
  return {
    type,
    read: (raw) => ({
      ...(raw as StructColumn),
      type,
      children: members.map((member, at) => member.read((raw as StructColumn).children[at])),
    }),
  };
}

/** Takes the only child out of a group, null wherever either is. */
function unwrapped({ type, read }: LogicalType): LogicalType {
  return { type, read: (raw) => read(childOf(raw as StructColumn, 0)) };
}
