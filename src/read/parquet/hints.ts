// Parquet has no durations or intervals. Arrow and Spark store them as plain integers, and say so in a schema
// of their own among the footer's metadata.

import type { TimeUnit } from '../../frame/types.js';
import { ARROW_UNITS } from '../columnar/scalars.js';
import type { Footer } from './footer.js';

export type Hint = TimeUnit | 'months' | 'uuid' | undefined;

const ARROW_DURATION = 18;
const ARROW_STRUCT = 13;

/** A hint for each leaf of the file, or none at all. */
export function leafHints({ metadata, leafCount }: Footer): readonly Hint[] {
  const arrow = metadata.get('ARROW:schema');
  const spark = metadata.get('org.apache.spark.sql.parquet.row.metadata');
  try {
    const hints = arrow
      ? arrowHints(Buffer.from(arrow, 'base64'))
      : spark
        ? sparkHints(JSON.parse(spark))
        : [];
    return hints.length === leafCount ? hints : [];
  } catch {
    // Parquet's own schema is enough to read the file.
    return [];
  }
}

interface SparkType {
  readonly fields?: readonly { readonly type: SparkType | string }[];
  readonly elementType?: SparkType | string;
  readonly keyType?: SparkType | string;
  readonly valueType?: SparkType | string;
  readonly sqlType?: SparkType | string;
}

function sparkHints(type: SparkType | string | undefined): Hint[] {
  if (type === undefined) return [];
  if (type === 'variant') return [undefined, undefined];
  if (typeof type === 'string')
    return [/^interval (year|month)/.test(type) ? 'months' : type.startsWith('interval ') ? 'us' : undefined];
  return [
    ...(type.fields?.map((field) => field.type) ?? []),
    type.elementType,
    type.keyType,
    type.valueType,
    type.sqlType,
  ].flatMap(sparkHints);
}

/**
 * Walks the FlatBuffer of an Arrow schema message, since loading apache-arrow for it would double the start-up.
 * The numbers are the positions of fields in Arrow's Message.fbs and Schema.fbs.
 */
function arrowHints(message: Buffer): Hint[] {
  const bytes = message.subarray(message.readInt32LE() === -1 ? 8 : 4);
  let budget = bytes.length;
  const follow = (at: number): number => at + bytes.readUInt32LE(at);
  const fieldAt = (table: number, position: number): number | undefined => {
    const layout = table - bytes.readInt32LE(table);
    const offset =
      4 + 2 * position < bytes.readUInt16LE(layout) ? bytes.readUInt16LE(layout + 4 + 2 * position) : 0;
    return offset === 0 ? undefined : table + offset;
  };
  const tablesAt = (table: number, position: number): number[] => {
    const field = fieldAt(table, position);
    const count = field === undefined ? 0 : bytes.readUInt32LE(follow(field));
    budget -= count;
    if (budget < 0) throw new RangeError('the schema refers to itself');
    return Array.from({ length: count }, (_, index) => follow(follow(field as number) + 4 + 4 * index));
  };
  const textAt = (table: number, position: number): string => {
    const start = follow(fieldAt(table, position) as number) + 4;
    return bytes.toString('utf8', start, start + Math.min(bytes.readUInt32LE(start - 4), 64));
  };
  const hintsOf = (field: number): Hint[] => {
    const children = tablesAt(field, 5);
    const type = bytes[fieldAt(field, 2) as number];
    if (children.length > 0 || type === ARROW_STRUCT) return children.flatMap(hintsOf);
    if (type !== ARROW_DURATION)
      return [tablesAt(field, 6).some((pair) => textAt(pair, 1) === 'arrow.uuid') ? 'uuid' : undefined];
    const unit = fieldAt(follow(fieldAt(field, 3) as number), 0);
    return [unit === undefined ? 'ms' : ARROW_UNITS[bytes.readUInt16LE(unit)]];
  };
  return tablesAt(follow(fieldAt(follow(0), 2) as number), 1).flatMap(hintsOf);
}
