import * as fb from 'apache-arrow/fb/Schema_generated';
import { MAX_DEPTH, TOO_DEEP } from '../../errors/limits.js';
import type { TimeUnit } from '../../frame/types.js';
import { check, UnsupportedError } from '../columnar/damage.js';
import { INVALID_METADATA, required, vectorOf } from './flatbuffer.js';

const UNITS: readonly TimeUnit[] = ['s', 'ms', 'us', 'ns'];

/** A `Field` of Arrow's Schema.fbs. */
export interface ArrowField {
  readonly name: string;
  readonly typeId: fb.Type;
  /** Reads the type's parameters with the accessor for `typeId`. */
  parameters<Accessor>(accessor: Accessor): Accessor;
  /** If this is present, the field's rows are indices, and its type is that of the dictionary's values. */
  readonly dictionary:
    | { readonly id: bigint; readonly bitWidth: number; readonly isSigned: boolean }
    | undefined;
  readonly children: readonly ArrowField[];
  readonly metadata: ReadonlyMap<string, string>;
}

export interface ArrowSchema {
  readonly fields: readonly ArrowField[];
  readonly metadata: ReadonlyMap<string, string>;
}

export function parseSchema(schema: fb.Schema): ArrowSchema {
  if (schema.endianness() === fb.Endianness.Big)
    throw new UnsupportedError('the Arrow data is big-endian, which todict does not read');
  // Tables can share their children, so a small schema could describe a huge tree. No writer's has more nodes than bytes.
  let nodesLeft = required(schema.bb).capacity();
  const counted = <Node>(length: number, nodeAt: (index: number) => Node | null): Node[] => {
    nodesLeft -= length;
    check(nodesLeft >= 0, INVALID_METADATA);
    return vectorOf(length, nodeAt);
  };
  const metadataOf = (table: fb.Schema | fb.Field): Map<string, string> => {
    const pairs = counted(table.customMetadataLength(), (at) => table.customMetadata(at));
    return new Map(pairs.map((pair) => [pair.key() ?? '', pair.value() ?? '']));
  };
  const parseField = (field: fb.Field, depth: number): ArrowField => {
    // A map takes two levels of fields.
    if (depth > 2 * MAX_DEPTH) throw new UnsupportedError(`a column is ${TOO_DEEP}`);
    const encoding = field.dictionary();
    const indexType = encoding?.indexType();
    return {
      name: field.name() ?? '',
      typeId: required(field.typeType()),
      parameters: (accessor) => required(field.type(accessor)),
      dictionary: encoding
        ? {
            id: encoding.id(),
            bitWidth: indexType?.bitWidth() ?? 32,
            isSigned: indexType?.isSigned() ?? true,
          }
        : undefined,
      children: counted(field.childrenLength(), (at) => field.children(at)).map((child) =>
        parseField(child, depth + 1),
      ),
      metadata: metadataOf(field),
    };
  };
  return {
    fields: counted(schema.fieldsLength(), (at) => schema.fields(at)).map((field) => parseField(field, 0)),
    metadata: metadataOf(schema),
  };
}

export function unitOf(type: fb.Time | fb.Timestamp | fb.Duration): TimeUnit {
  return required(UNITS[type.unit()]);
}

export function extensionOf({ metadata }: ArrowField): string | undefined {
  return metadata.get('ARROW:extension:name');
}

/** Spark marks a variant on its `metadata` child, and others use the extension type. */
export function isMarkedVariant(field: ArrowField): boolean {
  return (
    /^(?:arrow\.)?parquet\.variant$/.test(extensionOf(field) ?? '') ||
    field.children.some(({ name, metadata }) => name === 'metadata' && metadata.get('variant') === 'true')
  );
}
