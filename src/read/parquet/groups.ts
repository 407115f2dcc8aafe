// In a raw column, every repeated element is a list and every group is a struct. This file applies the annotations,
// which turn those into the lists, maps and variants that they stand for. It follows the rules for old writers too.
import { childOf, type ListColumn, type StructColumn } from '../../frame/column.js';
import { uniqueNames } from '../../frame/names.js';
import { type DataType, entryType, MIXED } from '../../frame/types.js';
import { hasVariantLayout, variantColumn } from '../columnar/variant.js';
import type { Element } from './footer.js';
import { ConvertedType, FieldRepetitionType } from './format.js';
import { fieldHint, type Hint } from './hint.js';
import { type Converter, type FileContext, leafConverter } from './leaves.js';

export function converterOf(element: Element, hint: Hint, context: FileContext): Converter {
  if (!isRepeated(element)) return valueConverter(element, hint, context);
  return listOf(valueConverter(element, hint.children?.[0] ?? {}, context));
}

function isRepeated(element: Element | undefined): boolean {
  return element?.repetition === FieldRepetitionType.REPEATED;
}

/** The converter for one value of the element, even if the element repeats. */
function valueConverter(element: Element, hint: Hint, context: FileContext): Converter {
  if (element.physical !== undefined) return leafConverter(element, hint, context);
  const { logical, converted, children } = element;
  const [inner] = children;
  const wrapsRepeated = children.length === 1 && isRepeated(inner);
  const isMap = logical.MAP || converted === ConvertedType.MAP || converted === ConvertedType.MAP_KEY_VALUE;
  const innerHint = (position: number): Hint => hint.children?.[position] ?? {};

  if (wrapsRepeated && isMap && inner.children.length === 2) {
    const [key, value] = inner.children.map((child, at) => converterOf(child, innerHint(at), context));
    const type = { kind: 'map', key: key.type, value: value.type } as const;
    return unwrapped(listOf(structOf(entryType(type), [key, value]), type));
  }
  if (wrapsRepeated && (isMap || logical.LIST || converted === ConvertedType.LIST)) {
    // In the older form of two levels, the repeated element is itself the item.
    const hasTwoLevels =
      inner.children.length !== 1 ||
      inner.name === 'array' ||
      inner.name === `${element.name}_tuple` ||
      isRepeated(inner.children[0]);
    const item = hasTwoLevels
      ? valueConverter(inner, innerHint(0), context)
      : unwrapped(converterOf(inner.children[0], innerHint(0), context));
    return unwrapped(listOf(item));
  }
  return groupConverter(element, hint, context);
}

function groupConverter({ logical, children }: Element, hint: Hint, context: FileContext): Converter {
  const names = uniqueNames(
    children.map(({ name }) => name),
    '',
    () => {},
  );
  const members = children.map((child, at) => converterOf(child, fieldHint(hint, at, child.name), context));
  const struct = structOf(
    { kind: 'struct', fields: members.map(({ type }, at) => ({ name: names[at], type })) },
    members,
  );
  const isVariant = (logical.VARIANT || hint.type === 'variant') && hasVariantLayout(struct.type);
  return isVariant
    ? { type: MIXED, read: (raw) => variantColumn(struct.read(raw), context.rebaseMode.isSpark) }
    : struct;
}

function listOf(item: Converter, type: DataType = { kind: 'list', item: item.type }): Converter {
  return {
    type,
    read: (raw) => ({ ...(raw as ListColumn), type, items: item.read((raw as ListColumn).items) }),
  };
}

function structOf(type: DataType, members: readonly Converter[]): Converter {
  return {
    type,
    read: (raw) => ({
      ...(raw as StructColumn),
      type,
      children: members.map((member, at) => member.read((raw as StructColumn).children[at])),
    }),
  };
}

/** Takes the only child out of a group. The result is null wherever the group or the child is. */
function unwrapped({ type, read }: Converter): Converter {
  return { type, read: (raw) => read(childOf(raw as StructColumn, 0)) };
}
