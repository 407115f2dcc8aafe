// The parts of parquet.thrift that todict reads, under the specification's own names.
import { binary, bool, type Decoded, int, list, present, size, string, struct } from './thrift.js';

export enum Type {
  BOOLEAN = 0,
  INT32 = 1,
  INT64 = 2,
  INT96 = 3,
  FLOAT = 4,
  DOUBLE = 5,
  BYTE_ARRAY = 6,
  FIXED_LEN_BYTE_ARRAY = 7,
}

export enum FieldRepetitionType {
  REQUIRED = 0,
  OPTIONAL = 1,
  REPEATED = 2,
}

export enum ConvertedType {
  UTF8 = 0,
  MAP = 1,
  MAP_KEY_VALUE = 2,
  LIST = 3,
  ENUM = 4,
  DECIMAL = 5,
  DATE = 6,
  TIME_MILLIS = 7,
  TIME_MICROS = 8,
  TIMESTAMP_MILLIS = 9,
  TIMESTAMP_MICROS = 10,
  UINT_8 = 11,
  UINT_16 = 12,
  UINT_32 = 13,
  UINT_64 = 14,
  INT_8 = 15,
  INT_16 = 16,
  JSON = 19,
  INTERVAL = 21,
}

export enum Encoding {
  PLAIN = 0,
  PLAIN_DICTIONARY = 2,
  RLE = 3,
  BIT_PACKED = 4,
  DELTA_BINARY_PACKED = 5,
  DELTA_LENGTH_BYTE_ARRAY = 6,
  DELTA_BYTE_ARRAY = 7,
  RLE_DICTIONARY = 8,
  BYTE_STREAM_SPLIT = 9,
}

export enum CompressionCodec {
  UNCOMPRESSED = 0,
  SNAPPY = 1,
  GZIP = 2,
  LZO = 3,
  BROTLI = 4,
  LZ4 = 5,
  ZSTD = 6,
  LZ4_RAW = 7,
}

export enum PageType {
  DATA_PAGE = 0,
  DICTIONARY_PAGE = 2,
  DATA_PAGE_V2 = 3,
}

const TimeUnit = struct({ MILLIS: [1, present], MICROS: [2, present], NANOS: [3, present] });
/** `TimestampType` has the same fields. */
const TimeType = struct({ isAdjustedToUTC: [1, bool], unit: [2, TimeUnit, 'required'] });

const LogicalType = struct({
  STRING: [1, present],
  MAP: [2, present],
  LIST: [3, present],
  ENUM: [4, present],
  DECIMAL: [5, struct({ scale: [1, size], precision: [2, size] })],
  DATE: [6, present],
  TIME: [7, TimeType],
  TIMESTAMP: [8, TimeType],
  INTEGER: [10, struct({ bitWidth: [1, int, 'required'], isSigned: [2, bool] })],
  UNKNOWN: [11, present],
  JSON: [12, present],
  UUID: [14, present],
  FLOAT16: [15, present],
  VARIANT: [16, present],
});
export type LogicalType = Decoded<typeof LogicalType>;

const SchemaElement = struct({
  type: [1, int],
  type_length: [2, int],
  repetition_type: [3, int],
  name: [4, string],
  num_children: [5, size],
  converted_type: [6, int],
  scale: [7, int],
  precision: [8, int],
  logicalType: [10, LogicalType],
});
export type SchemaElement = Decoded<typeof SchemaElement>;

const ColumnMetaData = struct({
  codec: [4, int, 'required'],
  num_values: [5, size, 'required'],
  total_compressed_size: [7, size, 'required'],
  data_page_offset: [9, size, 'required'],
  dictionary_page_offset: [11, int],
  statistics: [12, struct({ max_value: [5, binary], min_value: [6, binary] })],
});

const ColumnChunk = struct({ file_path: [1, string], meta_data: [3, ColumnMetaData] });
export type ColumnChunk = Decoded<typeof ColumnChunk>;

export const FileMetaData = struct({
  schema: [2, list(SchemaElement), 'required'],
  row_groups: [
    4,
    list(struct({ columns: [1, list(ColumnChunk)], num_rows: [3, size, 'required'] })),
    'required',
  ],
  key_value_metadata: [5, list(struct({ key: [1, string], value: [2, string] }))],
  column_orders: [7, present],
  encryption_algorithm: [8, present],
});

const DataPageHeader = struct({
  num_values: [1, size, 'required'],
  encoding: [2, int, 'required'],
  definition_level_encoding: [3, int],
  repetition_level_encoding: [4, int],
});
export type DataPageHeader = Decoded<typeof DataPageHeader>;

const DataPageHeaderV2 = struct({
  num_values: [1, size, 'required'],
  encoding: [4, int, 'required'],
  definition_levels_byte_length: [5, size, 'required'],
  repetition_levels_byte_length: [6, size, 'required'],
  is_compressed: [7, bool],
});

export const PageHeader = struct({
  type: [1, int, 'required'],
  uncompressed_page_size: [2, size, 'required'],
  compressed_page_size: [3, size, 'required'],
  crc: [4, int],
  data_page_header: [5, DataPageHeader],
  dictionary_page_header: [7, struct({ num_values: [1, size, 'required'] })],
  data_page_header_v2: [8, DataPageHeaderV2],
});
export type PageHeader = Decoded<typeof PageHeader>;
