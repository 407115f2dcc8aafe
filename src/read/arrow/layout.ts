// Finds the nodes and the buffers of each field in a record batch.
import { Type, Union, UnionMode } from 'apache-arrow/fb/Schema_generated';
import { check, UnsupportedError } from '../columnar/damage.js';
import type { BufferRange, RecordBatchHeader } from './message.js';
import type { ArrowField } from './schema.js';

const MISMATCH = 'a batch does not match the schema';

/** The rows of one field. `Buffer` is first a range in the message's body, and then the bytes themselves. */
export interface ArrayData<Buffer = Uint8Array> {
  readonly length: number;
  readonly nullCount: number;
  readonly buffers: readonly Buffer[];
  readonly children: readonly ArrayData<Buffer>[];
}

/** The types by the number of buffers that they have, counting the one for validity. */
const TYPES_BY_BUFFER_COUNT: readonly (readonly Type[])[] = [
  [Type.Null, Type.RunEndEncoded],
  [Type.Struct_, Type.FixedSizeList],
  [
    ...[Type.Bool, Type.Int, Type.FloatingPoint, Type.Decimal, Type.FixedSizeBinary],
    ...[Type.Date, Type.Time, Type.Timestamp, Type.Duration, Type.Interval],
    ...[Type.List, Type.LargeList, Type.Map],
  ],
  [Type.Binary, Type.LargeBinary, Type.Utf8, Type.LargeUtf8, Type.ListView, Type.LargeListView],
];

export function unsupportedType({ typeId }: ArrowField): string {
  return `has the Arrow type ${Type[typeId] ?? `number ${typeId}`}, which todict does not read`;
}

/** `fields` are the first of the batch's fields, or all of them. */
export function layoutOf(fields: readonly ArrowField[], header: RecordBatchHeader): ArrayData<BufferRange>[] {
  let [nextNode, nextBuffer, nextVariadic] = [0, 0, 0];
  const bufferCount = (field: ArrowField): number => {
    const { typeId } = field;
    if (field.dictionary) return 2;
    if (typeId === Type.Utf8View || typeId === Type.BinaryView)
      return 2 + (header.variadicBufferCounts[nextVariadic++] ?? 0);
    if (typeId === Type.Union)
      return Number(header.isBeforeV5) + (field.parameters(new Union()).mode() === UnionMode.Dense ? 2 : 1);
    const count = TYPES_BY_BUFFER_COUNT.findIndex((types) => types.includes(typeId));
    if (count >= 0) return count;
    throw new UnsupportedError(
      `a column ${unsupportedType(field)}; --select can choose the columns before it`,
    );
  };
  const walk = (field: ArrowField): ArrayData<BufferRange> => {
    const node = header.nodes[nextNode++];
    const first = nextBuffer;
    nextBuffer += bufferCount(field);
    check(node && nextBuffer <= header.buffers.length, MISMATCH);
    const buffers = header.buffers.slice(first, nextBuffer);
    return { ...node, buffers, children: field.dictionary ? [] : field.children.map(walk) };
  };
  const columns = fields.map(walk);
  check(
    [...columns, ...header.nodes.slice(0, 1)].every(({ length }) => length === header.length),
    MISMATCH,
  );
  return columns;
}

export function allBuffers<Buffer>({ buffers, children }: ArrayData<Buffer>): Buffer[] {
  return [...buffers, ...children.flatMap(allBuffers)];
}

export function mapBuffers<From, To>(data: ArrayData<From>, change: (buffer: From) => To): ArrayData<To> {
  return {
    ...data,
    buffers: data.buffers.map(change),
    children: data.children.map((child) => mapBuffers(child, change)),
  };
}
