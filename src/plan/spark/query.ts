import type { IndexLevel } from '../../frame/frame.js';
import type { DataType, Field } from '../../frame/types.js';
import type { Remote } from '../../read/spark/read.js';
import { projected, type Relation, renamed, type SortOrder, sorted } from '../../read/spark/relations.js';

/** A column's type, and SQL that gives its values. */
export interface Term {
  readonly sql: string;
  readonly type: DataType;
  /** Spark holds it as a type that todict does not have, so the cluster may only pass it on. */
  readonly isOpaque?: boolean;
  /** A `--replace` that runs here may change it, so the cluster does not have its real values. */
  readonly isReplaced?: boolean;
}

/** The steps that the cluster is to run so far. */
export interface Query {
  readonly relation: Relation;
  /** The columns by the user's names. On the cluster they have identifiers, so no name ever becomes SQL. */
  readonly columns: ReadonlyMap<string, Term>;
  /** The levels that the first columns are. */
  readonly index: readonly IndexLevel[];
  /**
   * Spark keeps no order through a shuffle, so the rows carry theirs in columns of their own, and are sorted only
   * when it matters. No two rows tie. Without this, the rows are in order as they are.
   */
  readonly order?: readonly SortOrder[];
  /** The rows are no longer those of the source: they were exploded, grouped or made distinct. */
  readonly isReshaped?: boolean;
  /** Spark takes the first rows in order only for a limit at the top of its plan, so few steps may follow one. */
  readonly isLimited?: boolean;
  readonly session: Pick<Remote, 'isAnsi' | 'isUtc'>;
  newIdentifier(): string;
}

export function queryOf(remote: Remote): Query {
  let count = 0;
  const newIdentifier = (): string => `c${count++}`;
  const columns = new Map(
    remote.fields.map(({ name, type }, at) => [
      name,
      { sql: newIdentifier(), type, isOpaque: remote.opaque.has(at) },
    ]),
  );
  const relation = renamed(remote.relation, sqlOf(columns.values()));
  return { relation, columns, index: [], session: remote, newIdentifier };
}

export function sqlOf(terms: Iterable<{ readonly sql: string }>): string[] {
  return Array.from(terms, ({ sql }) => sql);
}

export function fieldsOf({ columns }: Query): Field[] {
  return Array.from(columns, ([name, { type }]) => ({ name, type }));
}

/** Computes each expression into a new column of the relation, and gives the identifiers of those. */
export function withComputed(query: Query, expressions: readonly string[]): [Query, string[]] {
  const identifiers = expressions.map(() => query.newIdentifier());
  const added = expressions.map((sql, at) => `${sql} AS ${identifiers[at]}`);
  return [{ ...query, relation: projected(query.relation, ['*', ...added]) }, identifiers];
}

export function ascending(sql: string): SortOrder {
  return { sql, descending: false, nullsFirst: true };
}

/** The query with its rows in order as they are. */
export function inOrder(query: Query): Query {
  const { relation, order } = query;
  return order ? { ...query, relation: sorted(relation, order), order: undefined } : query;
}

/** The query with its order in one column of ascending numbers, and the identifier of that column. */
export function withPositions(query: Query): [Query, string] {
  // Every order ends in such a column, which breaks the ties.
  if (query.order?.length === 1) return [query, query.order[0].sql];
  const [numbered, [position]] = withComputed(inOrder(query), ['monotonically_increasing_id()']);
  return [{ ...numbered, order: [ascending(position)] }, position];
}

/** The query with its order in columns, and that order. */
export function withOrder(query: Query): [Query, readonly SortOrder[]] {
  if (query.order) return [query, query.order];
  const [numbered, position] = withPositions(query);
  return [numbered, [ascending(position)]];
}

/** SQL that numbers the rows from 1 in this order, among those that have the same keys. */
export function rowNumber(keys: readonly string[], order: readonly SortOrder[]): string {
  const partition = keys.length > 0 ? `PARTITION BY ${keys.join(', ')} ` : '';
  const terms = order.map(
    ({ sql, descending, nullsFirst }) =>
      `${sql} ${descending ? 'DESC' : 'ASC'} NULLS ${nullsFirst ? 'FIRST' : 'LAST'}`,
  );
  return `row_number() OVER (${partition}ORDER BY ${terms.join(', ')})`;
}
