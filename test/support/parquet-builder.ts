// Builds Parquet files by hand, for the forms that no available writer makes. The keys are parquet.thrift's field IDs.

const [I32, I64, BINARY, LIST, STRUCT] = [5, 6, 8, 9, 12];
const LONG_LIST = 15;

function wireTypeOf(value) {
  if (typeof value === 'number' || value === undefined) return I32;
  if (typeof value === 'bigint') return I64;
  return typeof value === 'string' ? BINARY : Array.isArray(value) ? LIST : STRUCT;
}

function varint(value) {
  return value < 0x80 ? [value] : [(value % 0x80) | 0x80, ...varint(Math.floor(value / 0x80))];
}

function thriftBytes(value) {
  if (typeof value === 'number' || typeof value === 'bigint') return varint(2 * Number(value));
  if (typeof value === 'string') return [...varint(Buffer.byteLength(value)), ...Buffer.from(value)];
  if (Array.isArray(value)) {
    const header = (Math.min(value.length, LONG_LIST) << 4) | wireTypeOf(value[0]);
    return [
      header,
      ...(value.length >= LONG_LIST ? varint(value.length) : []),
      ...value.flatMap(thriftBytes),
    ];
  }
  const fields = Object.entries(value).filter(([, field]) => field !== undefined);
  return [
    ...fields.flatMap(([id, field]) => [wireTypeOf(field), ...varint(2 * Number(id)), ...thriftBytes(field)]),
    0,
  ];
}

export function int32(value) {
  const bytes = Buffer.alloc(4);
  bytes.writeInt32LE(value);
  return bytes;
}

export const lengthPrefixed = (bytes) => Buffer.concat([int32(bytes.length), bytes]);

/** A data page of version 1. */
export function dataPage(body, count, { encoding = 0, levelEncoding = 3, size = body.length } = {}) {
  const header = {
    1: 0,
    2: size,
    3: body.length,
    5: { 1: count, 2: encoding, 3: levelEncoding, 4: levelEncoding },
  };
  return Buffer.concat([Buffer.from(thriftBytes(header)), body]);
}

/**
 * A file of one row group. Each leaf has its `pages`, its `count` of entries, and the elements of the flat `schema` up
 * to it. One that `isNested` lies in a group that an earlier leaf began.
 */
export function parquetFile(leaves, rowCount, metadata = {}) {
  let position = 4;
  const chunks = leaves.map(({ pages, count = rowCount, codec = 0, path }) => {
    position += pages.length;
    return {
      1: path,
      3: { 4: codec, 5: BigInt(count), 7: BigInt(pages.length), 9: BigInt(position - pages.length) },
    };
  });
  const footer = Buffer.from(
    thriftBytes({
      2: [
        { 4: 'root', 5: leaves.filter(({ isNested }) => !isNested).length },
        ...leaves.flatMap(({ schema }) => schema),
      ],
      4: [{ 1: chunks, 3: BigInt(rowCount) }],
      5: Object.entries(metadata).map(([key, value]) => ({ 1: key, 2: value })),
    }),
  );
  const magic = Buffer.from('PAR1');
  return Buffer.concat([magic, ...leaves.map(({ pages }) => pages), footer, int32(footer.length), magic]);
}
