import { Duration, Int, Timestamp, Type } from 'apache-arrow/fb/Schema_generated';
import { messagesIn, schemaIn } from '../arrow/message.js';
import { type ArrowField, extensionOf, isMarkedVariant, unitOf } from '../arrow/schema.js';
import { DamageError, UnsupportedError } from '../columnar/damage.js';
import type { Hint } from './hint.js';

/** The hints in the `ARROW:schema` of a footer, which is an IPC message in base64. */
export function arrowHints(base64: string): Hint {
  try {
    const [first] = messagesIn(Buffer.from(base64, 'base64'));
    return { children: schemaIn(first?.[0]).fields.map(hintOf) };
  } catch (error) {
    if (error instanceof DamageError || error instanceof UnsupportedError) return {};
    throw error;
  }
}

function hintOf(field: ArrowField): Hint {
  const { name, typeId } = field;
  if (typeId === Type.Duration) return { name, duration: unitOf(field.parameters(new Duration())) };
  if (typeId === Type.Timestamp)
    return { name, zone: field.parameters(new Timestamp()).timezone() || undefined };
  // A map has one child, the struct of its key and value.
  const children = typeId === Type.Map ? (field.children[0]?.children ?? []) : field.children;
  return { name, type: hintedType(field), children: children.map(hintOf) };
}

function hintedType(field: ArrowField): Hint['type'] {
  const extension = extensionOf(field);
  if (extension === 'arrow.uuid') return 'uuid';
  if (extension === 'arrow.bool8') return 'bool8';
  if (isMarkedVariant(field)) return 'variant';
  const int = field.typeId === Type.Int ? field.parameters(new Int()) : undefined;
  if (int?.bitWidth() !== 128) return undefined;
  return int.isSigned() ? 'int128' : 'uint128';
}
