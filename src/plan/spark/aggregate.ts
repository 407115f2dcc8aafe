import { typeName } from '../../frame/type-names.js';
import { BIGINT, type DataType, isNumeric } from '../../frame/types.js';
import { grouped } from '../../read/spark/relations.js';
import { type Aggregate, slot } from '../../steps/aggregate/step.js';
import { averageOf, sumOf } from '../../steps/aggregate/sums.js';
import { holdsFloat, isComparable, translate, translateAll } from './expressions.js';
import { ascending, type Query, rowNumber, sqlOf, type Term, withComputed, withPositions } from './query.js';

/** Spark averages a decimal with fewer digits by way of doubles, which can round the last digit the wrong way. */
const MIN_EXACT_AVERAGE_DIGITS = 12;

type Call = Aggregate['calls'][number];

/** What the SQL of an aggregate may use besides its argument. */
interface Grouping {
  readonly position: string;
  readonly isAnsi: boolean;
  /** SQL that is true in the first row of its group that has this value. */
  isFirstOf(argument: Term): string;
}

/** The groups in first-seen order. Their keys and then their aggregates are the columns that `slot` names. */
export function groupsOf(given: Query, operator: Aggregate): Query | undefined {
  const keys = translateAll(given, operator.keys, '--group-by');
  if (!keys?.every(isComparable)) return undefined;
  const [numbered, position] = withPositions(given);
  const [input, keyColumns] = withComputed(numbered, sqlOf(keys));

  let query = input;
  const grouping: Grouping = {
    position,
    isAnsi: query.session.isAnsi,
    isFirstOf({ sql }): string {
      const [ranked, [rank]] = withComputed(query, [rowNumber([...keyColumns, sql], [ascending(position)])]);
      query = ranked;
      return `${rank} = 1`;
    },
  };
  const aggregates = operator.calls.map((call) => {
    if (call.operands.length === 0) return { sql: 'count(1)', type: BIGINT };
    const argument = translate(query, call.operands[0], '--agg');
    return argument && aggregateOf(call, argument, grouping);
  });
  if (!aggregates.every((term) => term !== undefined)) return undefined;

  const keyTerms = keys.map((key, at) => ({ ...key, sql: keyColumns[at] }));
  const terms = [...keyTerms, ...aggregates];
  const columns = new Map(terms.map((term, at) => [slot(at), term]));
  return { ...groupBy({ ...query, columns }, keyTerms, position, new Set(aggregates)), index: [] };
}

/** A row for each group, in first-seen order. A column that is not one of the `aggregates` has the group's first value. */
export function groupBy(
  query: Query,
  keys: readonly Term[],
  position: string,
  aggregates: ReadonlySet<Term> = new Set(),
): Query {
  // Spark makes -0.0 into 0.0 in a key, so a key with floats must also be taken from the first row.
  const exactKeys = new Set(sqlOf(keys.filter(({ type }) => !holdsFloat(type))));
  const computed: string[] = [];
  const compute = (sql: string): string => {
    const identifier = query.newIdentifier();
    computed.push(`${sql} AS ${identifier}`);
    return identifier;
  };
  const columns = new Map(
    Array.from(query.columns, ([name, term]) => {
      if (exactKeys.has(term.sql)) return [name, term];
      return [
        name,
        { ...term, sql: compute(aggregates.has(term) ? term.sql : `min_by(${term.sql}, ${position})`) },
      ];
    }),
  );
  const order = keys.length > 0 ? [ascending(compute(`min(${position})`))] : undefined;
  const relation = grouped(query.relation, [...new Set(sqlOf(keys))], computed);
  return { ...query, relation, columns, order, isReshaped: true };
}

function aggregateOf({ name, distinct }: Call, argument: Term, grouping: Grouping): Term | undefined {
  const { sql, type } = argument;
  const { position } = grouping;
  if (name === 'first') return { ...argument, sql: `min_by(${sql}, ${position})` };
  if (name === 'last') return { ...argument, sql: `max_by(${sql}, ${position})` };
  // A variant that holds JSON's null is null here, but not in Spark.
  if (name === 'count' && !distinct && type.kind !== 'mixed') return { sql: `count(${sql})`, type: BIGINT };
  if (!isComparable(argument)) return undefined;
  switch (name) {
    case 'count':
      return { sql: `count(DISTINCT ${sql})`, type: BIGINT };
    case 'min':
    case 'max':
      return extremeOf(name, argument, position);
    case 'sum':
    case 'avg':
      return totalOf(name, argument, grouping.isAnsi);
    case 'collect_list':
    case 'collect_set': {
      // Repeats go before the list is made, because a group's whole list must fit in one executor's memory.
      const isKept = `${sql} IS NOT NULL${name === 'collect_set' ? ` AND ${grouping.isFirstOf(argument)}` : ''}`;
      const pairs = `collect_list(named_struct('position', ${position}, 'item', ${sql})) FILTER (WHERE ${isKept})`;
      return { sql: `sort_array(${pairs}).item`, type: { kind: 'list', item: type } };
    }
  }
}

/** Of equal values the first is kept, so the sign of a zero is that of the first zero. */
function extremeOf(name: 'min' | 'max', { sql, type }: Term, position: string): Term | undefined {
  const extreme = `${name}(${sql})`;
  if (!holdsFloat(type)) return { sql: extreme, type };
  if (type.kind !== 'float') return undefined;
  return {
    sql: `IF(${extreme} = 0, min_by(${sql}, ${position}) FILTER (WHERE ${sql} = 0), ${extreme})`,
    type,
  };
}

function totalOf(name: 'sum' | 'avg', { sql, type }: Term, isAnsi: boolean): Term | undefined {
  const result = (name === 'sum' ? sumOf : averageOf)(type)?.type;
  // Without ANSI mode, an exact total that overflows is no error in Spark.
  if (!result || !isNumeric(type) || (result.kind !== 'float' && !isAnsi)) return undefined;
  const operand = name === 'avg' ? widened(sql, type) : sql;
  return {
    sql: `CAST(${name}(${operand}) AS ${typeName(result)})`,
    type: result,
  };
}

function widened(sql: string, type: DataType): string {
  const isShort = type.kind === 'decimal' && type.precision < MIN_EXACT_AVERAGE_DIGITS;
  return isShort ? `CAST(${sql} AS DECIMAL(${MIN_EXACT_AVERAGE_DIGITS}, ${type.scale}))` : sql;
}
