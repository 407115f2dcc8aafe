// The numbers given to a `Struct` are the field ids of parquet.thrift.
import { DataError } from '../../errors/errors.js';
import { MAX_DEPTH, TOO_DEEP } from '../../errors/limits.js';
import { type InputFile, readBytes, type Source } from '../source/source.js';
import { type Struct, ThriftReader } from './thrift.js';

export const MAGIC = 'PAR1';
const ENCRYPTED_MAGIC = 'PARE';
const TAIL_BYTES = 8;

export enum Physical {
  Boolean = 0,
  Int32 = 1,
  Int64 = 2,
  Int96 = 3,
  Float = 4,
  Double = 5,
  Bytes = 6,
  FixedBytes = 7,
}

export enum Repetition {
  Required = 0,
  Optional = 1,
  Repeated = 2,
}

/** A node of the schema: a leaf that has a column of values, or a group. */
export interface Element {
  readonly name: string;
  readonly repetition: Repetition;
  readonly physical: Physical | undefined;
  /** The bytes of each value, if they all have the same. */
  readonly width: number;
  /** The newer annotation, and the number of the older one or -1. */
  readonly logical: Struct;
  readonly converted: number;
  readonly scale: number;
  readonly precision: number;
  readonly children: readonly Element[];
  /** The positions of its leaves among the file's. */
  readonly firstLeaf: number;
  readonly leafCount: number;
}

/** One leaf's values in one row group. */
export interface Chunk {
  readonly start: number;
  readonly size: number;
  readonly uncompressedSize: number;
  readonly valueCount: number;
  readonly codec: number;
  readonly encodings: readonly unknown[];
  readonly min?: Buffer;
  readonly max?: Buffer;
}

export interface RowGroup {
  readonly rowCount: number;
  readonly chunks: readonly Chunk[];
}

export interface Footer {
  readonly columns: readonly Element[];
  readonly leafCount: number;
  readonly rowGroups: readonly RowGroup[];
  readonly metadata: ReadonlyMap<string, string>;
}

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
    const beginsRight = (await readBytes(source, 0, MAGIC.length)).toString() === MAGIC;
    throw new DataError(
      beginsRight
        ? `${name}: the Parquet footer is missing, so the file is truncated or still being written`
        : `${name} is not a Parquet file; --from names another format`,
    );
  }

  const file = new ThriftReader(await readBytes(source, start, size - TAIL_BYTES - start)).struct();
  if (file.has(8)) throw encrypted();
  const root = treeOf(file.structs(2), name);
  const hasOrders = file.has(7);
  const rowGroups = file.structs(4).map((group) => {
    const rowCount = group.count(3);
    const chunks = rowCount > 0 ? group.structs(1).map((chunk) => chunkOf(chunk, start, hasOrders)) : [];
    if (rowCount > 0 && chunks.length !== root.leafCount)
      throw new Error('a row group does not match the schema');
    return { rowCount, chunks };
  });
  return {
    columns: root.children,
    leafCount: root.leafCount,
    rowGroups: rowGroups.filter(({ rowCount }) => rowCount > 0),
    metadata: new Map(
      file.structs(5).map((pair) => [String(pair.bytes(1)), pair.bytes(2)?.toString() ?? '']),
    ),
  };
}

/** The schema is stored flat, each group followed by its children. */
function treeOf(elements: readonly Struct[], file: string): Element {
  let next = 0;
  let leaves = 0;
  const read = (depth: number): Element => {
    // A list or a map takes two groups.
    if (depth > 2 * MAX_DEPTH + 1) throw new DataError(`${file}: a column is ${TOO_DEEP}`);
    const element = elements[next++];
    if (element === undefined || element.count(5, 0) > elements.length - next)
      throw new Error('the schema ends early');
    const firstLeaf = leaves;
    const physical = element.has(1) && depth > 0 && element.count(5, 0) === 0 ? element.count(1) : undefined;
    if (physical !== undefined && physical > Physical.FixedBytes)
      throw new Error('a column has no known type');
    if (physical !== undefined) leaves++;
    const children = Array.from({ length: element.count(5, 0) }, () => read(depth + 1));
    const isDecimal = element.fields[6] === 5;
    return {
      name: element.bytes(4)?.toString() ?? '',
      repetition: depth === 0 ? Repetition.Required : element.count(3, Repetition.Required),
      physical,
      width: physical === Physical.FixedBytes ? element.count(2) : (WIDTHS[physical ?? -1] ?? 0),
      logical: element.struct(10),
      converted: typeof element.fields[6] === 'number' ? element.fields[6] : -1,
      scale: isDecimal ? element.count(7, 0) : 0,
      precision: isDecimal ? element.count(8, 0) : 0,
      children,
      firstLeaf,
      leafCount: leaves - firstLeaf,
    };
  };
  return read(0);
}

function chunkOf(chunk: Struct, dataEnd: number, hasOrders: boolean): Chunk {
  if (chunk.bytes(1)?.length) throw new Error('its rows are kept in other files');
  const meta = chunk.struct(3);
  const [data, dictionary] = [meta.count(9), meta.count(11, 0)];
  // Some writers say 0 for "there is no dictionary".
  const start = dictionary > 0 && (dictionary < data || data === 0) ? dictionary : data;
  if (start + meta.count(7) > dataEnd) throw new Error('a column lies outside the file');
  // Without declared orders, old writers' bounds compare text as signed bytes.
  const statistics = hasOrders ? meta.struct(12) : undefined;
  return {
    start,
    size: meta.count(7),
    uncompressedSize: meta.count(6, 0),
    valueCount: meta.count(5),
    codec: meta.count(4),
    encodings: meta.list(2),
    min: statistics?.bytes(6),
    max: statistics?.bytes(5),
  };
}
