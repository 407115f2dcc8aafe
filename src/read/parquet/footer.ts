import { DataError } from '../../errors/errors.js';
import { MAX_DEPTH, TOO_DEEP } from '../../errors/limits.js';
import { check, UnsupportedError } from '../columnar/damage.js';
import { type InputFile, readBytes, type Source } from '../source/source.js';
import {
  type ColumnChunk,
  type CompressionCodec,
  type ConvertedType,
  FieldRepetitionType,
  FileMetaData,
  type LogicalType,
  type SchemaElement,
  Type,
} from './format.js';
import { readStruct, ThriftReader } from './thrift.js';

const MAGIC = 'PAR1';
const ENCRYPTED_MAGIC = 'PARE';
/** A file ends with the footer's length and the magic. */
const TAIL_BYTES = 8;

/** A node of the schema: a leaf, which has a column of values, or a group. */
export interface Element {
  readonly name: string;
  readonly repetition: FieldRepetitionType;
  /** A group has none. */
  readonly physical: Type | undefined;
  /** The bytes of each value, or 0 if they vary. A boolean takes one once it is decoded. */
  readonly width: number;
  readonly logical: Partial<LogicalType>;
  /** The annotation that older writers use instead of `logical`. */
  readonly converted: ConvertedType | undefined;
  readonly scale: number;
  readonly precision: number;
  readonly children: readonly Element[];
  /** The position of its first leaf among all the file's leaves. */
  readonly firstLeaf: number;
}

/** The column chunk that holds one leaf's values in one row group. */
export interface Chunk {
  readonly start: number;
  readonly size: number;
  readonly valueCount: number;
  readonly codec: CompressionCodec;
  readonly min?: Buffer;
  readonly max?: Buffer;
}

export interface RowGroup {
  /** The number of rows before it in the file. */
  readonly firstRow: number;
  readonly rowCount: number;
  readonly chunks: readonly Chunk[];
}

export interface Footer {
  readonly columns: readonly Element[];
  readonly leaves: readonly Element[];
  readonly rowCount: number;
  /** Those that have rows. */
  readonly rowGroups: readonly RowGroup[];
  readonly metadata: ReadonlyMap<string, string>;
}

/** By physical type. */
const WIDTHS = [1, 4, 8, 12, 4, 8, 0];

export async function readFooter(source: Source, { name }: InputFile): Promise<Footer> {
  const size = await source.size();
  const tail = await readBytes(source, Math.max(size - TAIL_BYTES, 0), TAIL_BYTES);
  const magic = tail.toString('latin1', 4);
  const encrypted = (): DataError =>
    new DataError(`${name} is an encrypted Parquet file, which todict does not read`);
  if (magic === ENCRYPTED_MAGIC) throw encrypted();
  const start = magic === MAGIC ? size - TAIL_BYTES - tail.readUInt32LE() : 0;
  if (start < MAGIC.length) {
    const startsAsParquet = (await readBytes(source, 0, MAGIC.length)).toString() === MAGIC;
    throw new DataError(
      startsAsParquet
        ? `${name}: the Parquet footer is missing, so the file is truncated or still being written`
        : `${name} is not a Parquet file; --from names another format`,
    );
  }

  const file = readStruct(
    new ThriftReader(await readBytes(source, start, size - TAIL_BYTES - start)),
    FileMetaData,
  );
  if (file.encryption_algorithm) throw encrypted();
  const { columns, leaves } = schemaTree(file.schema);
  const rowGroups: RowGroup[] = [];
  let rowCount = 0;
  for (const group of file.row_groups.filter(({ num_rows }) => num_rows > 0)) {
    // Without declared orders, the bounds of old writers compare text as signed bytes.
    const chunks = (group.columns ?? []).map((chunk) => chunkOf(chunk, start, file.column_orders === true));
    check(chunks.length === leaves.length, 'a row group does not match the schema');
    rowGroups.push({ firstRow: rowCount, rowCount: group.num_rows, chunks });
    rowCount += group.num_rows;
  }
  const metadata = new Map(file.key_value_metadata?.map(({ key = '', value = '' }) => [key, value]));
  return { columns, leaves, rowCount, rowGroups, metadata };
}

/** The schema is stored as a flat list, in which each group is followed by its children. */
function schemaTree(elements: readonly SchemaElement[]): Pick<Footer, 'columns' | 'leaves'> {
  const leaves: Element[] = [];
  let next = 0;
  const read = (depth: number): Element => {
    // A list or a map takes two groups.
    if (depth > 2 * MAX_DEPTH + 1) throw new UnsupportedError(`a column is ${TOO_DEEP}`);
    check(next < elements.length, 'the schema ends early');
    const {
      type,
      type_length = 0,
      repetition_type = FieldRepetitionType.REQUIRED,
      num_children = 0,
      ...stored
    } = elements[next++];
    check(num_children <= elements.length - next, 'the schema ends early');
    const physical = depth > 0 && num_children === 0 ? type : undefined;
    const width = physical === Type.FIXED_LEN_BYTE_ARRAY ? type_length : WIDTHS[physical ?? Type.BYTE_ARRAY];
    check(
      width >= 0 && (depth === 0 || repetition_type in FieldRepetitionType),
      'a column has no known type',
    );
    const element = {
      name: stored.name ?? '',
      repetition: repetition_type,
      physical,
      width,
      logical: stored.logicalType ?? {},
      converted: stored.converted_type,
      scale: stored.scale ?? 0,
      precision: stored.precision ?? 0,
      firstLeaf: leaves.length,
      children: Array.from({ length: num_children }, () => read(depth + 1)),
    };
    if (physical !== undefined) leaves.push(element);
    return element;
  };
  return { columns: read(0).children, leaves };
}

function chunkOf({ file_path, meta_data }: ColumnChunk, dataEnd: number, trustsBounds: boolean): Chunk {
  if (file_path)
    throw new UnsupportedError(
      'this Parquet file only lists other files, which hold the rows; give their folder instead',
    );
  check(meta_data, 'a column has no metadata');
  const {
    data_page_offset: data,
    dictionary_page_offset: dictionary = 0,
    total_compressed_size: size,
  } = meta_data;
  // Some writers give an offset of 0 for a page that is not there.
  const start = dictionary > 0 && (dictionary < data || data === 0) ? dictionary : data;
  check(start + size <= dataEnd, 'a column lies outside the file');
  const statistics = trustsBounds ? meta_data.statistics : undefined;
  return {
    start,
    size,
    valueCount: meta_data.num_values,
    codec: meta_data.codec,
    min: statistics?.min_value,
    max: statistics?.max_value,
  };
}
