import { type DataType, type Field, signed } from './types.js';

const INTEGER_NAMES = { 8: 'TINYINT', 16: 'SMALLINT', 32: 'INT', 64: 'BIGINT' };

export function backticked(name: string): string {
  return `\`${name.replaceAll('`', '``')}\``;
}

/** The type in Spark's DDL. One that Spark lacks is named by the nearest that holds all its values. */
export function typeName(type: DataType): string {
  switch (type.kind) {
    case 'integer':
      return type.signed ? INTEGER_NAMES[type.bits] : typeName(signed(type));
    case 'float':
      return type.bits === 64 ? 'DOUBLE' : 'FLOAT';
    case 'decimal':
      return `DECIMAL(${type.precision - Math.min(type.scale, 0)},${Math.max(type.scale, 0)})`;
    case 'timestamp':
      return type.instant ? 'TIMESTAMP' : 'TIMESTAMP_NTZ';
    case 'time':
      return type.unit === 'ns' ? 'TIME(9)' : 'TIME';
    case 'duration':
      return 'INTERVAL DAY TO SECOND';
    case 'list':
      return `ARRAY<${typeName(type.item)}>`;
    case 'map':
      return `MAP<${typeName(type.key)}, ${typeName(type.value)}>`;
    case 'struct':
      return `STRUCT<${fieldList(type.fields, ': ')}>`;
    case 'mixed':
      return 'VARIANT';
    case 'null':
    case 'uuid':
      return 'STRING';
    default:
      return type.kind.toUpperCase();
  }
}

export function fieldList(fields: readonly Field[], afterName = ' '): string {
  const spelled = (name: string): string => (/^[A-Za-z_]\w*$/.test(name) ? name : backticked(name));
  return fields
    .map(
      ({ name, type, required }) =>
        spelled(name) + afterName + typeName(type) + (required ? ' NOT NULL' : ''),
    )
    .join(', ');
}
