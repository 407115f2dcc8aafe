import { encode } from './protocol.js';

/** A query plan, encoded. */
export type Relation = Uint8Array;

const GROUP_BY = 1;
const ASCENDING = 1;
const NULLS_FIRST = 1;
const MAX_LIMIT = 2 ** 31 - 1;

const expression = (sql: string): object => ({ expressionString: { expression: sql } });

export function namedTable(name: string): Relation {
  return encode('Relation', { read: { namedTable: { unparsedIdentifier: name } } });
}

export function renamed(input: Relation, names: readonly string[]): Relation {
  return encode('Relation', { toDf: { input, columnNames: names } });
}

export function filtered(input: Relation, sql: string): Relation {
  return encode('Relation', { filter: { input, condition: expression(sql) } });
}

export function projected(input: Relation, sql: readonly string[]): Relation {
  return encode('Relation', { project: { input, expressions: sql.map(expression) } });
}

export function limited(input: Relation, limit: number): Relation {
  return limit > MAX_LIMIT ? input : encode('Relation', { limit: { input, limit } });
}

/** The groups, in the order in which each first appears, and then `size`. `keys` are plain identifiers. */
export function counted(input: Relation, keys: readonly string[], size: string): Relation {
  const numbered = projected(input, [...keys, 'monotonically_increasing_id() AS position']);
  const aggregates = [`count(1) AS ${size}`, 'min(position) AS earliest'].map(expression);
  const groups = encode('Relation', {
    aggregate: {
      input: numbered,
      groupType: GROUP_BY,
      groupingExpressions: keys.map(expression),
      aggregateExpressions: aggregates,
    },
  });
  const order = [{ child: expression('earliest'), direction: ASCENDING, nullOrdering: NULLS_FIRST }];
  return encode('Relation', { sort: { input: groups, order, isGlobal: true } });
}
