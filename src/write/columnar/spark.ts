// Parquet has no type for durations. Spark reads them as intervals only if the footer has a schema in its own JSON.
import { type DataType, type Field, isBeyondSpark, signed, someLeaf } from '../../frame/types.js';

const INTEGER_NAMES = { 8: 'byte', 16: 'short', 32: 'integer', 64: 'long' };

/** The footer's entry for Spark, or none if Parquet's own schema tells Spark as much. */
export function sparkMetadata(fields: readonly Field[]): [key: string, value: string][] {
  const root: DataType = { kind: 'struct', fields };
  const isNeeded = someLeaf(root, (leaf) => leaf.kind === 'duration' && leaf.unit === 'us');
  if (!isNeeded || someLeaf(root, (leaf) => sparkType(leaf) === undefined)) return [];
  return [['org.apache.spark.sql.parquet.row.metadata', JSON.stringify(sparkType(root))]];
}

/** Undefined for a type that Spark lacks, or that only some of its versions read. */
function sparkType(type: DataType): string | object | undefined {
  switch (type.kind) {
    case 'boolean':
    case 'string':
    case 'binary':
    case 'date':
      return type.kind;
    case 'uuid':
      return 'binary';
    case 'integer':
      return type.signed ? INTEGER_NAMES[type.bits] : sparkType(signed(type));
    case 'float':
      return { 16: undefined, 32: 'float', 64: 'double' }[type.bits];
    case 'decimal':
      return isBeyondSpark(type) ? undefined : `decimal(${type.precision},${type.scale})`;
    case 'timestamp':
      return type.unit === 'ns' ? undefined : type.instant ? 'timestamp' : 'timestamp_ntz';
    case 'duration':
      return type.unit === 'us' ? 'interval day to second' : 'long';
    case 'list':
      return { type: 'array', elementType: sparkType(type.item), containsNull: true };
    case 'map':
      return {
        type: 'map',
        keyType: sparkType(type.key),
        valueType: sparkType(type.value),
        valueContainsNull: true,
      };
    case 'struct':
      return {
        type: 'struct',
        fields: type.fields.map(({ name, type }) => ({
          name,
          type: sparkType(type),
          nullable: true,
          metadata: {},
        })),
      };
    default:
      return undefined;
  }
}
