import { computation, filtration } from '../expr/evaluate/bind.js';
import { toSql } from '../expr/syntax/print.js';
import { conjuncts, type Expression, partsOf, withColumns } from '../expr/syntax/tree.js';
import type { Frame } from '../frame/frame.js';
import { type DataType, isBeyondSpark, someLeaf } from '../frame/types.js';
import type { ReadContext } from '../read/context.js';
import { openSpark, type Remote } from '../read/spark/read.js';
import { counted, filtered, limited, projected, renamed } from '../read/spark/relations.js';
import { tableOf } from '../read/table.js';
import { changedColumns, futileRules } from '../steps/replace/replace.js';
import { transformed, typed } from './execute.js';
import { type Plan, planQuery } from './plan.js';
import type { Query } from './query.js';

/** Runs on the cluster each step that gives the same rows there, and the rest here. */
export async function executeRemotely(address: string, query: Query, options: ReadContext): Promise<Frame> {
  const { warn } = options;
  const remote = await openSpark(address, options);
  const plan = planQuery(query, { names: remote.fields.map(({ name }) => name), indexNames: [] }, warn);
  if (!plan.castings && !plan.reset)
    for (const warning of futileRules(remote.fields, plan.replacing)) warn(warning, warning);
  const { frame, rest } = await pushDown(remote, plan);
  return transformed(await typed(tableOf(frame), rest, true, warn), rest, warn);
}

async function pushDown(remote: Remote, plan: Plan): Promise<{ frame: Frame; rest: Plan }> {
  const { fields } = remote;
  // The columns go by their positions on the cluster, so that no name of the user's is ever part of its SQL.
  const identifiers = new Map(fields.map(({ name }, at) => [name, `c${at}`]));
  const identifierOf = (name: string): string => identifiers.get(name) ?? 'size';
  const sqlOf = (expression: Expression): string => toSql(withColumns(expression, identifierOf));
  const changed = changedColumns(fields, plan.replacing);
  const travels = (expression: Expression, flag: string): boolean =>
    !plan.castings &&
    !plan.reset &&
    meansTheSame(expression, remote, changed) &&
    (computation(expression, fields, flag).isSafe || remote.isAnsi);
  let relation = renamed(remote.relation, [...identifiers.values()]);

  const where: Expression[] = [];
  for (const condition of plan.where.flatMap(conjuncts)) {
    // One that might fail must not overtake a condition that stays here and would have spared it a row.
    if (
      travels(condition, '--where') &&
      (filtration(condition, fields, '--where').isSafe || where.length === 0)
    ) {
      relation = filtered(relation, `CAST(${sqlOf(condition)} AS BOOLEAN)`);
    } else where.push(condition);
  }
  let rest: Plan = { ...plan, where };
  let names = fields.map(({ name }) => name).filter((name) => plan.needed.has(name));
  let columns = names.map(identifierOf);

  const { countBy, outputs, limit } = plan;
  const canGroup = (name: string): boolean =>
    travels({ kind: 'column', name }, '--count-by') &&
    !fields.some((field) => field.name === name && holdsMap(field.type));
  const none = { rules: [], spared: new Set<string>() };
  if (where.length === 0 && countBy?.names.every(canGroup)) {
    relation = counted(relation, countBy.names.map(identifierOf), 'size');
    names = [...countBy.names, countBy.countName];
    columns = [...countBy.names.map(identifierOf), 'size'];
    rest = { ...rest, countBy: undefined, replacing: none };
  }
  if (where.length === 0 && !rest.countBy && limit !== undefined) relation = limited(relation, limit);
  if (
    where.length === 0 &&
    !countBy &&
    outputs?.selections.every(({ expression }) => travels(expression, '--select'))
  ) {
    names = outputs.selections.map(({ name }) => name);
    columns = outputs.selections.map(({ expression }, at) => `${sqlOf(expression)} AS s${at}`);
    const selections = names.map((name) => ({ name, expression: { kind: 'column', name } as const }));
    rest = { ...rest, outputs: { ...outputs, selections }, replacing: none };
  }
  return {
    frame: await remote.collect(projected(relation, columns.length > 0 ? columns : ['NULL']), names),
    rest,
  };
}

function holdsMap(type: DataType): boolean {
  if (type.kind === 'struct') return type.fields.some((field) => holdsMap(field.type));
  return type.kind === 'list' ? holdsMap(type.item) : type.kind === 'map';
}

function meansTheSame(expression: Expression, remote: Remote, changed: ReadonlySet<string>): boolean {
  const { fields, converted, isUtc } = remote;
  const isComputed = expression.kind !== 'column';
  const isAlike = (type: DataType): boolean =>
    !isComputed ||
    !someLeaf(
      type,
      (leaf) =>
        ['mixed', 'duration', 'time'].includes(leaf.kind) ||
        isBeyondSpark(leaf) ||
        (leaf.kind === 'timestamp' && leaf.instant && !isUtc),
    );
  const partsAreAlike = partsOf(expression).every((part) => {
    if (part.kind !== 'column') return !('type' in part) || isAlike(part.type);
    const position = fields.findIndex(({ name }) => name === part.name);
    return (
      !changed.has(part.name) && isAlike(fields[position].type) && !(isComputed && converted.has(position))
    );
  });
  // Spark would fill in a variable for `${…}`, even inside the backticks of a field's name.
  return partsAreAlike && !toSql(withColumns(expression, () => 'c')).includes('${');
}
