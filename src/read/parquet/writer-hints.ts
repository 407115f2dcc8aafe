// Parquet lacks some types, such as durations. Arrow, Spark and pandas store those as plainer ones, and describe the
// real type in the footer's metadata. Parquet's own schema is enough to read a file, so a hint that does not fit the
// schema is ignored.
import { MAX_DEPTH } from '../../errors/limits.js';
import { asArray, asObject, parseObject } from '../columnar/loose-json.js';
import type { PandasMetadata } from '../columnar/pandas.js';
import type { Element, Footer } from './footer.js';
import { ConvertedType, Type } from './format.js';
import type { Hint } from './hint.js';

/** The hint for the root of the schema, whose children are the columns. */
export async function hintsOf(footer: Footer, pandas: PandasMetadata): Promise<Hint> {
  const arrow = footer.metadata.get('ARROW:schema');
  const spark = footer.metadata.get('org.apache.spark.sql.parquet.row.metadata');
  if (arrow && footer.leaves.some(mayHideArrowType))
    return (await import('./arrow-hints.js')).arrowHints(arrow);
  if (spark) return sparkHint(parseObject(spark), 0);
  return pandas.isFastparquet ? fastparquetHints(footer, pandas) : {};
}

function mayHideArrowType({ physical, width, logical, converted, name }: Element): boolean {
  if (physical === Type.INT32) return logical.INTEGER?.bitWidth === 8 || converted === ConvertedType.INT_8;
  if (physical === Type.BYTE_ARRAY) return name === 'metadata';
  return physical === Type.INT64 || physical === Type.INT96 || width === 16;
}

/** `type` is a data type in Spark's JSON. */
function sparkHint(type: unknown, depth: number): Hint {
  if (type === 'variant') return { type };
  if (typeof type === 'string' && type.startsWith('interval '))
    return /^interval (?:year|month)/.test(type) ? { type: 'months' } : { duration: 'us' };
  if (depth > MAX_DEPTH) return {};
  const { fields, elementType, keyType, valueType, sqlType } = asObject(type);
  if (sqlType) return sparkHint(sqlType, depth + 1);
  const members = asArray(fields).map(asObject);
  const inner = [elementType, keyType, valueType].filter((child) => child !== undefined);
  return {
    children: [
      ...members.map(({ name, type }) => ({
        ...sparkHint(type, depth + 1),
        name: typeof name === 'string' ? name : undefined,
      })),
      ...inner.map((child) => sparkHint(child, depth + 1)),
    ],
  };
}

/** fastparquet stores a timedelta as a time of day, and leaves NaT in a column that it did not make optional. */
function fastparquetHints({ columns }: Footer, pandas: PandasMetadata): Hint {
  const children = columns.map(({ name }): Hint => {
    const { numpyType = '', zone } = pandas.columns.get(name) ?? {};
    const isTimedelta = numpyType.startsWith('timedelta64');
    return {
      name,
      zone,
      type: isTimedelta ? 'timedelta' : undefined,
      hasNaT: isTimedelta || numpyType.startsWith('datetime64'),
    };
  });
  return { children };
}
