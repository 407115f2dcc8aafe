// Each function here adds one operator to a query, or returns undefined if the cluster could give other rows.
import { filtration } from '../../expr/evaluate/bind.js';
import type { Expression } from '../../expr/syntax/tree.js';
import { filtered, limited, MAX_LIMIT, projected, skipped } from '../../read/spark/relations.js';
import type { Distinct } from '../../steps/distinct/step.js';
import type { Explode } from '../../steps/explode.js';
import { type NamedExpression, namedColumn } from '../../steps/item-list.js';
import type { Limit } from '../../steps/limit.js';
import type { Sort } from '../../steps/sort/step.js';
import { groupBy } from './aggregate.js';
import { isComparable, translate, translateAll } from './expressions.js';
import { fieldsOf, inOrder, type Query, rowNumber, sqlOf, withComputed, withOrder } from './query.js';

/** Spark's own OFFSET gathers the skipped rows on its driver, along with the result, so it suits only this many. */
const MAX_ROWS_ON_DRIVER = 100_000;

export function mayFail(query: Query, condition: Expression): boolean {
  return !filtration(condition, fieldsOf(query), '--where').isSafe;
}

export function filter(query: Query, condition: Expression): Query | undefined {
  const term = translate(query, condition, '--where');
  if (!term) return undefined;
  const sql = `CAST(${term.sql} AS BOOLEAN)`;
  // Spark could move a condition below the explode or the groups, to fail on rows that an earlier condition removes.
  // It never moves one that is not deterministic.
  const isPinned = query.isReshaped && mayFail(query, condition);
  const pinned = isPinned ? `IF(monotonically_increasing_id() >= 0, ${sql}, false)` : sql;
  return { ...query, relation: filtered(query.relation, pinned) };
}

export function project(query: Query, items: readonly NamedExpression[], flag: string): Query | undefined {
  const terms = translateAll(query, items, flag);
  if (!terms) return undefined;
  const identifiers = terms.map(() => query.newIdentifier());
  const computed = terms.map(({ sql }, at) => `${sql} AS ${identifiers[at]}`);
  return {
    ...query,
    relation: projected(query.relation, [...computed, ...sqlOf(query.order ?? [])]),
    columns: new Map(items.map(({ name }, at) => [name, { ...terms[at], sql: identifiers[at] }])),
  };
}

export function explode(query: Query, { name, expression }: Explode): Query | undefined {
  const array = translate(query, expression, '--explode');
  if (array?.type.kind !== 'list') return undefined;
  // Like pandas, explode_outer gives a row with null for an empty or null array.
  const [exploded, [sql]] = withComputed(inOrder(query), [`explode_outer(${array.sql})`]);
  const columns = new Map(query.columns).set(name, { ...array, sql, type: array.type.item });
  return { ...exploded, columns, isReshaped: true };
}

export function sort(query: Query, { keys }: Sort): Query | undefined {
  const terms = translateAll(query, keys, '--sort');
  if (!terms?.every(isComparable)) return undefined;
  const [ordered, ties] = withOrder(query);
  const [keyed, identifiers] = withComputed(ordered, sqlOf(terms));
  const order = keys.map(({ descending, nullsFirst }, at) => ({
    sql: identifiers[at],
    descending,
    nullsFirst,
  }));
  return { ...keyed, order: [...order, ...ties] };
}

export function distinct(query: Query, { keys, output }: Distinct): Query | undefined {
  const terms = translateAll(query, keys ?? output.names.map(namedColumn), '--distinct-on');
  if (!terms?.length || !terms.every(isComparable)) return undefined;
  const [ordered, order] = withOrder(query);
  // Groups are quicker than a window, but their first row can be found only by a single column.
  if (!keys && order.length === 1) return groupBy(ordered, terms, order[0].sql);
  const [ranked, [rank]] = withComputed(ordered, [rowNumber(sqlOf(terms), order)]);
  return { ...ranked, relation: filtered(ranked.relation, `${rank} = 1`), isReshaped: true };
}

export function limit(query: Query, { offset, count }: Limit): Query | undefined {
  if ((count > MAX_LIMIT && Number.isFinite(count)) || (query.isLimited && offset > 0)) return undefined;
  if (offset === 0 || offset + count <= MAX_ROWS_ON_DRIVER) {
    const { relation, ...rest } = inOrder(query);
    return {
      ...rest,
      relation: limited(offset > 0 ? skipped(relation, offset) : relation, count),
      isLimited: true,
    };
  }
  // Numbering takes every row through one executor, which does not pay for a few skipped rows. Its numbers are INTs.
  if (offset < MAX_ROWS_ON_DRIVER / 10 || offset > MAX_LIMIT) return undefined;
  const [ordered, order] = withOrder(query);
  const [numbered, [number]] = withComputed(ordered, [rowNumber([], order)]);
  const relation = limited(filtered(numbered.relation, `${number} > ${offset}`), count);
  return { ...numbered, relation, order: undefined, isLimited: true };
}
