// Runs on the cluster each step that gives the same rows there, and leaves the rest to run here.
import type { Warn } from '../../errors/warnings.js';
import { conjuncts } from '../../expr/syntax/tree.js';
import type { Frame } from '../../frame/frame.js';
import type { ReadContext } from '../../read/context.js';
import { openSpark, type Remote } from '../../read/spark/read.js';
import { projected } from '../../read/spark/relations.js';
import { tableOf } from '../../read/table.js';
import { projectOperator } from '../../steps/project/step.js';
import { changedColumns, futileRules, replace } from '../../steps/replace/replace.js';
import type { Replace } from '../../steps/replace-step.js';
import type { AnyOperator, AnyStep } from '../../steps/steps.js';
import { type Filter, filterOperator } from '../../steps/where.js';
import { columnsOf, execute, type Plan, type Settings } from '../execute.js';
import { columnNeeds } from '../optimise.js';
import { groupsOf } from './aggregate.js';
import { distinct, explode, filter, limit, mayFail, project, sort } from './operators.js';
import { fieldsOf, inOrder, type Query, queryOf } from './query.js';

/** The operators so far, divided between the cluster and this process. */
interface Split {
  readonly query: Query;
  /** These run here, on the result of the query. Some later operators can still overtake them. */
  readonly local: readonly AnyOperator[];
}

export async function executeOnSpark(
  address: string,
  steps: readonly AnyStep[],
  context: ReadContext,
  settings: Settings,
): Promise<Frame> {
  const remote = await openSpark(address, context);
  const names = remote.fields.map(({ name }) => name);
  const table = { names, indexNames: [], frame: () => remote.collect(remote.relation, names) };
  return execute(table, steps, settings, (plan) => pushDown(remote, plan, settings.warn), remote.fields);
}

/** Gives a plan whose table is the result of the cluster's query, and whose operators are those left to run here. */
export async function pushDown(remote: Remote, { table, result, ...plan }: Plan, warn: Warn): Promise<Plan> {
  const operators = withEarlyOffsets(plan.operators);
  const needs = columnNeeds(columnsOf(table), operators, result);
  let split: Split = { query: queryOf(remote), local: [] };
  let at = 0;
  for (; at < operators.length; at++) {
    const operator = operators[at];
    // A rule is checked against every column, and only these operators are sure to have kept them all.
    const mayDefer =
      operator.kind === 'replace' && operators.slice(0, at).every(({ kind }) => kind === 'explode');
    const next = mayDefer
      ? deferReplace(split.query, operator, warn)
      : add(split, operator, needs[at + 1].wanted);
    if (!next) break;
    split = next;
  }

  const rest = [...split.local, ...operators.slice(at)];
  const { relation, columns, index } = inOrder(split.query);
  const [{ wanted }] = columnNeeds({ names: [...columns.keys()], indexLevels: index.length }, rest, result);
  const fetched = [...columns].filter(([name]) => wanted.has(name));
  const frame = await remote.collect(
    projected(
      relation,
      fetched.map(([, { sql }]) => sql),
    ),
    fetched.map(([name]) => name),
  );
  return { table: tableOf({ ...frame, index }), operators: rest, result };
}

/** The optimiser repeats a limit before a projection, without its offset. Spark needs the two together. */
function withEarlyOffsets(given: readonly AnyOperator[]): AnyOperator[] {
  const operators = [...given];
  for (let at = 0; at < operators.length - 2; at++) {
    const [early, between, late] = operators.slice(at);
    if (early.kind !== 'limit' || between.kind !== 'project' || late.kind !== 'limit') continue;
    if (early.offset === 0 && early.count === late.offset + late.count)
      operators.splice(at, 3, { ...late, output: early.output }, between);
  }
  return operators;
}

/** Returns undefined if the operator must run here, and so must all after it. */
function add(split: Split, operator: AnyOperator, wanted: ReadonlySet<string>): Split | undefined {
  const { query, local } = split;
  if (local.some(({ kind }) => kind === 'project')) return undefined;
  if (query.isLimited && operator.kind !== 'project' && operator.kind !== 'limit') return undefined;
  if (operator.kind === 'filter') return addFilter(split, operator);
  if (hasLocalFilter(local)) return undefined;
  const keeping = (next: Query | undefined): Split | undefined => next && { query: next, local };
  switch (operator.kind) {
    case 'sort':
      return keeping(sort(query, operator));
    case 'distinct':
      return keeping(distinct(query, operator));
    case 'limit':
      return keeping(limit(query, operator));
    case 'explode':
      return local.length > 0 ? undefined : keeping(explode(query, operator));
    // The next two make new columns. They cannot read a replaced one, so a `--replace` has nothing left to do.
    case 'project': {
      if (query.index.length > 0) return undefined;
      const items = [...operator.items, ...operator.unselected].filter(({ name }) => wanted.has(name));
      const next = project(query, items, '--select');
      return next && { query: { ...next, index: operator.index }, local: [] };
    }
    case 'aggregate': {
      const groups = groupsOf(query, operator);
      if (!groups) return undefined;
      const next = project(groups, operator.results, '--agg');
      if (next) return { query: next, local: [] };
      return {
        query: groups,
        local: [projectOperator({ items: operator.results, index: [], unselected: [] })],
      };
    }
    default:
      return undefined;
  }
}

/** `--replace` always runs here. Later operators that read none of the columns that it changes can overtake it. */
function deferReplace(query: Query, operator: Replace, warn: Warn): Split {
  const { replacing } = operator;
  const fields = fieldsOf(query);
  for (const warning of futileRules(fields, replacing)) warn(warning, warning);
  const changed = changedColumns(fields, replacing);
  const columns = new Map(
    Array.from(query.columns, ([name, term]) => [name, { ...term, isReplaced: changed.has(name) }]),
  );
  return {
    query: { ...query, columns },
    local: [{ ...operator, run: (frame) => replace(frame, replacing, warn) }],
  };
}

function addFilter(split: Split, operator: Filter): Split {
  let { query, local } = split;
  for (const condition of conjuncts(operator.condition)) {
    const next = filter(query, condition);
    // One that may fail must not overtake a condition that runs here, and might have removed the row that it fails on.
    if (next && !(hasLocalFilter(local) && mayFail(query, condition))) query = next;
    else local = [...local, filterOperator(condition, operator.output)];
  }
  return { query, local };
}

function hasLocalFilter(local: readonly AnyOperator[]): boolean {
  return local.some(({ kind }) => kind === 'filter');
}
