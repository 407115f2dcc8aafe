import { CompressionType } from 'apache-arrow/fb/Message_generated';
import { columnOf } from '../../frame/build.js';
import { asBuffer, type Column } from '../../frame/column.js';
import type { Batch } from '../../frame/frame.js';
import { copyColumn } from '../../frame/take.js';
import type { Field } from '../../frame/types.js';
import { valuesOf } from '../../frame/values.js';
import { type Decompress, MAX_ZSTD_RATIO } from '../../io/zstd.js';
import { copyBytes } from '../../wasm/copy.js';
import { check, inColumn, UnsupportedError } from '../columnar/damage.js';
import { decompressLz4Frame, MAX_LZ4_RATIO } from '../columnar/lz4.js';
import { arrowReader, valuesReader } from './columns.js';
import { type ArrayData, allBuffers, layoutOf, mapBuffers } from './layout.js';
import type { BatchMessage, BufferRange } from './message.js';
import type { ArrowReader } from './scalars.js';
import type { ArrowField, ArrowSchema } from './schema.js';

/** A compressed buffer starts with its decompressed size, or with -1 if it was left as it is. */
const SIZE_BYTES = 8;
const NOT_COMPRESSED = -1;

/** What a decoder needs in order to turn a message's body into columns. */
export interface Body {
  /** The body. Only the ranges that `buffersOf` lists are used, and the decoder may overwrite them. */
  readonly bytes: Uint8Array;
  /** Returns aligned memory for decompressed buffers. */
  allocate(size: number): Uint8Array;
  readonly decompressZstd: Decompress | undefined;
}

/** A column of the table, or the values of a dictionary that the column named `name` uses. */
interface Wanted {
  readonly name: string;
  readonly field: ArrowField;
  readonly reader: ArrowReader;
}

export function fieldsOf({ fields }: ArrowSchema): Field[] {
  return fields.map((field) => ({ name: field.name, type: arrowReader(field, () => undefined).type }));
}

/** Decodes the columns at `positions` from the batches of one stream or file, and keeps their dictionaries. */
export class BatchDecoder {
  private readonly columns: readonly Wanted[];
  /** The fields up to the last that is wanted, since each one's buffers follow those of the fields before it. */
  private readonly leadingFields: readonly ArrowField[];
  private readonly wantedDictionaries = new Map<bigint, Wanted>();
  private readonly dictionaries = new Map<bigint, Column>();

  constructor(
    { fields }: ArrowSchema,
    private readonly positions: readonly number[],
  ) {
    const lookup = (id: bigint): Column | undefined => this.dictionaries.get(id);
    const findDictionaries = (name: string, field: ArrowField): void => {
      if (field.dictionary) {
        const values = {
          name,
          field: { ...field, dictionary: undefined },
          reader: valuesReader(field, lookup),
        };
        this.wantedDictionaries.set(field.dictionary.id, values);
      }
      for (const child of field.children) findDictionaries(name, child);
    };
    this.columns = positions.map((at) => ({
      name: fields[at].name,
      field: fields[at],
      reader: arrowReader(fields[at], lookup),
    }));
    for (const { name, field } of this.columns) findDictionaries(name, field);
    this.leadingFields = fields.slice(
      0,
      positions.reduce((count, at) => Math.max(count, at + 1), 0),
    );
  }

  /** The ranges of a message's body that `decode` will use. */
  buffersOf(message: BatchMessage): BufferRange[] {
    return this.locate(message).flatMap(([, data]) => allBuffers(data));
  }

  /** The rows of a record batch. A dictionary batch has none, and its values are copied and kept. */
  decode(message: BatchMessage, body: Body): Batch {
    const { header, dictionary } = message;
    const columns = this.locate(message).map(([{ name, reader }, data]) => {
      try {
        return reader.read(loadBuffers(data, header.codec, body));
      } catch (error) {
        throw inColumn(name, error);
      }
    });
    if (!dictionary) return { length: header.length, columns };
    for (const values of columns) {
      const earlier = dictionary.isDelta && this.dictionaries.get(dictionary.id);
      const all = earlier
        ? columnOf(values.type, [...valuesOf(earlier), ...valuesOf(values)])
        : copyColumn(values);
      this.dictionaries.set(dictionary.id, all);
    }
    return { length: 0, columns: [] };
  }

  private locate({ header, dictionary }: BatchMessage): [Wanted, ArrayData<BufferRange>][] {
    if (dictionary) {
      const wanted = this.wantedDictionaries.get(dictionary.id);
      return wanted ? [[wanted, layoutOf([wanted.field], header)[0]]] : [];
    }
    const layout = layoutOf(this.leadingFields, header);
    return this.columns.map((column, at) => [column, layout[this.positions[at]]]);
  }
}

/** The bytes of a column's buffers, which all lie in one block of memory. */
function loadBuffers(
  data: ArrayData<BufferRange>,
  codec: CompressionType | undefined,
  body: Body,
): ArrayData {
  const stored = mapBuffers(data, ({ offset, length }) =>
    length > 0 ? body.bytes.subarray(offset, offset + length) : body.bytes.subarray(0, 0),
  );
  if (codec === undefined) return stored;
  const isZstd = codec === CompressionType.ZSTD;
  const decompress = codec === CompressionType.LZ4_FRAME ? decompressLz4Frame : isZstd && body.decompressZstd;
  if (!decompress)
    throw new UnsupportedError(
      `is compressed with ${CompressionType[codec] ?? `the codec ${codec}`}, which todict does not read here`,
    );

  const sizeOf = (buffer: Uint8Array): number => {
    if (buffer.length === 0) return 0;
    const size = buffer.length >= SIZE_BYTES ? declaredSize(buffer) : Number.NaN;
    const maxSize = buffer.length * (isZstd ? MAX_ZSTD_RATIO : MAX_LZ4_RATIO);
    check(size >= NOT_COMPRESSED && size <= maxSize, 'a compressed buffer has an impossible size');
    return size === NOT_COMPRESSED ? buffer.length - SIZE_BYTES : size;
  };
  const padded = (size: number): number => Math.ceil(size / 8) * 8;
  let free = body.allocate(allBuffers(stored).reduce((sum, buffer) => sum + padded(sizeOf(buffer)), 0));
  return mapBuffers(stored, (buffer) => {
    const size = sizeOf(buffer);
    const target = free.subarray(0, size);
    // Zeros between the buffers let a column of views be checked as UTF-8 at once.
    free = free.fill(0, size, padded(size)).subarray(padded(size));
    if (size > 0)
      (declaredSize(buffer) === NOT_COMPRESSED ? copyBytes : decompress)(buffer.subarray(SIZE_BYTES), target);
    return target;
  });
}

function declaredSize(buffer: Uint8Array): number {
  return Number(asBuffer(buffer).readBigInt64LE());
}
