// Decides which expressions mean the same on the cluster as here, and gives their SQL.
import { computation } from '../../expr/evaluate/bind.js';
import { toSql } from '../../expr/syntax/print.js';
import { type Expression, partsOf, withColumns } from '../../expr/syntax/tree.js';
import { type DataType, isBeyondSpark, someLeaf } from '../../frame/types.js';
import { fieldsOf, type Query, type Term } from './query.js';

/** These read or write text in the session's time zone, even when no column is an instant. */
const ZONED_FUNCTIONS = ['date_format', 'to_date'];

/** The expression as Spark computes it, or undefined if that could differ. `flag` is what asked for it, for errors. */
export function translate(query: Query, expression: Expression, flag: string): Term | undefined {
  const { columns, session } = query;
  if (expression.kind === 'column') {
    const column = columns.get(expression.name);
    return column?.isReplaced ? undefined : column;
  }
  if (!partsOf(expression).every((node) => meansTheSame(query, node))) return undefined;
  const { type, isSafe } = computation(expression, fieldsOf(query), flag);
  // Without ANSI mode, Spark gives null or a wrapped number where todict gives an error.
  if (!isSafe && !session.isAnsi) return undefined;
  const sql = toSql(withColumns(expression, (name) => (columns.get(name) as Term).sql));
  // Spark would substitute a variable for `${…}`, even inside the backticks of a field's name.
  return sql.includes('${') ? undefined : { sql, type };
}

export function translateAll(
  query: Query,
  items: readonly { readonly expression: Expression }[],
  flag: string,
): Term[] | undefined {
  const terms = items.map(({ expression }) => translate(query, expression, flag));
  return terms.every((term) => term !== undefined) ? terms : undefined;
}

/** Whether Spark orders these values, and finds them equal, as todict does. */
export function isComparable({ type, isOpaque }: Term): boolean {
  return !isOpaque && !holdsMap(type) && !someLeaf(type, ({ kind }) => kind === 'mixed');
}

/** Floats are the only values that can be equal and yet differ: 0.0 and -0.0. */
export function holdsFloat(type: DataType): boolean {
  return someLeaf(type, ({ kind }) => kind === 'float');
}

function holdsMap(type: DataType): boolean {
  if (type.kind === 'struct') return type.fields.some((field) => holdsMap(field.type));
  return type.kind === 'list' ? holdsMap(type.item) : type.kind === 'map';
}

/** Looks at one node of an expression, and not at its operands. */
function meansTheSame({ columns, session }: Query, node: Expression): boolean {
  const differs = (leaf: DataType): boolean =>
    ['mixed', 'duration', 'time'].includes(leaf.kind) ||
    isBeyondSpark(leaf) ||
    (leaf.kind === 'timestamp' && leaf.instant && !session.isUtc);
  if (node.kind === 'column') {
    const column = columns.get(node.name);
    return column !== undefined && !column.isOpaque && !column.isReplaced && !someLeaf(column.type, differs);
  }
  if (node.kind === 'call')
    return node.name !== 'parse_json' && (session.isUtc || !ZONED_FUNCTIONS.includes(node.name));
  return !('type' in node) || !someLeaf(node.type, differs);
}
