// Spark's relations, which are the nodes of its query plans. Their expressions are given as SQL.
import { encode } from './protocol.js';

/** A query plan, encoded. */
export type Relation = Uint8Array;

export interface SortOrder {
  readonly sql: string;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

const GROUP_BY = 1;
const [ASCENDING, DESCENDING] = [1, 2];
const [NULLS_FIRST, NULLS_LAST] = [1, 2];
export const MAX_LIMIT = 2 ** 31 - 1;

const expression = (sql: string): object => ({ expressionString: { expression: sql } });

export function namedTable(name: string): Relation {
  return encode('Relation', { read: { namedTable: { unparsedIdentifier: name } } });
}

export function renamed(input: Relation, columnNames: readonly string[]): Relation {
  return encode('Relation', { toDf: { input, columnNames } });
}

export function filtered(input: Relation, sql: string): Relation {
  return encode('Relation', { filter: { input, condition: expression(sql) } });
}

/** Spark sends no batch without a column, so an empty list gives one of nulls. */
export function projected(input: Relation, sql: readonly string[]): Relation {
  const expressions = (sql.length > 0 ? sql : ['NULL']).map(expression);
  return encode('Relation', { project: { input, expressions } });
}

/** A limit that is too large for Spark is left out. */
export function limited(input: Relation, limit: number): Relation {
  return limit > MAX_LIMIT ? input : encode('Relation', { limit: { input, limit } });
}

export function skipped(input: Relation, offset: number): Relation {
  return encode('Relation', { offset: { input, offset } });
}

/** The result has the keys and then the aggregates, in no particular order of rows. */
export function grouped(input: Relation, keys: readonly string[], aggregates: readonly string[]): Relation {
  const [groupingExpressions, aggregateExpressions] = [keys, aggregates].map((sql) => sql.map(expression));
  return encode('Relation', {
    aggregate: { input, groupType: GROUP_BY, groupingExpressions, aggregateExpressions },
  });
}

/** Spark's sort is not stable. */
export function sorted(input: Relation, keys: readonly SortOrder[]): Relation {
  const order = keys.map(({ sql, descending, nullsFirst }) => ({
    child: expression(sql),
    direction: descending ? DESCENDING : ASCENDING,
    nullOrdering: nullsFirst ? NULLS_FIRST : NULLS_LAST,
  }));
  return encode('Relation', { sort: { input, order, isGlobal: true } });
}
