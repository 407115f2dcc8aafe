import {
  type DataType,
  DOUBLE,
  digitsOf,
  type Field,
  finerUnit,
  isExact,
  isNumeric,
  MIXED,
  sameType,
  signed,
} from '../frame/types.js';

/** A type that holds every value of both without loss. It is the mixed type if no other does. */
export function widened(a: DataType, b: DataType): DataType {
  if (b.kind === 'null' || sameType(a, b)) return a;
  if (a.kind === 'null') return b;
  if (a.kind === 'integer' && b.kind === 'integer') {
    if (a.signed !== b.signed) return widened(signed(a), signed(b));
    return a.bits > b.bits ? a : b;
  }
  if (isExact(a) && isExact(b)) {
    const [first, second] = [digitsOf(a), digitsOf(b)];
    const scale = Math.max(first.scale, second.scale);
    return { kind: 'decimal', precision: Math.max(first.whole, second.whole) + scale, scale };
  }
  if (isNumeric(a) && isNumeric(b)) return DOUBLE;
  if ('unit' in a && 'unit' in b && sameType(a, { ...b, unit: a.unit }))
    return { ...a, unit: finerUnit(a.unit, b.unit) };
  if (a.kind === 'list' && b.kind === 'list') return { kind: 'list', item: widened(a.item, b.item) };
  if (a.kind === 'map' && b.kind === 'map')
    return { kind: 'map', key: widened(a.key, b.key), value: widened(a.value, b.value) };
  return a.kind === 'struct' && b.kind === 'struct'
    ? { kind: 'struct', fields: unitedFields([a.fields, b.fields]) }
    : MIXED;
}

/** The fields of all the lists, matched by name, in first-seen order. */
export function unitedFields(lists: readonly (readonly Field[])[]): Field[] {
  const united = new Map<string, Field>();
  for (const field of lists.flat()) {
    const known = united.get(field.name);
    united.set(field.name, known ? unitedField(known, field) : field);
  }
  return [...united.values()];
}

function unitedField(a: Field, b: Field): Field {
  const metadata = a.metadata && b.metadata ? { ...b.metadata, ...a.metadata } : (a.metadata ?? b.metadata);
  return { ...a, type: widened(a.type, b.type), isEmpty: a.isEmpty && b.isEmpty, metadata };
}

/** What remains true of a field's metadata once the column has this type. Only the label outlasts a change of kind. */
export function metadataAfterCast({ type: own, metadata }: Field, type: DataType): Field['metadata'] {
  return type.kind === own.kind ? metadata : metadata?.label && { label: metadata.label };
}
