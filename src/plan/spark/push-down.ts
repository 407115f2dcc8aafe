// Runs on the cluster each step that gives the same rows there, and leaves the rest to run here.
import { computation, filtration } from '../../expr/evaluate/bind.js';
import { toSql } from '../../expr/syntax/print.js';
import { conjuncts, type Expression, partsOf, withColumns } from '../../expr/syntax/tree.js';
import type { Frame } from '../../frame/frame.js';
import { type DataType, isBeyondSpark, someLeaf } from '../../frame/types.js';
import type { ReadContext } from '../../read/context.js';
import { openSpark, type Remote } from '../../read/spark/read.js';
import { counted, filtered, limited, projected, renamed } from '../../read/spark/relations.js';
import { tableOf } from '../../read/table.js';
import { slot } from '../../steps/aggregate/step.js';
import { namedColumn } from '../../steps/item-list.js';
import { projectOperator } from '../../steps/project/step.js';
import { changedColumns, futileRules, replace } from '../../steps/replace/replace.js';
import type { AnyOperator, AnyStep } from '../../steps/steps.js';
import { filterOperator } from '../../steps/where.js';
import { columnsOf, execute, type Plan, type Settings } from '../execute.js';
import { columnNeeds } from '../optimise.js';

export async function executeOnSpark(
  address: string,
  steps: readonly AnyStep[],
  context: ReadContext,
  settings: Settings,
): Promise<Frame> {
  const remote = await openSpark(address, context);
  const names = remote.fields.map(({ name }) => name);
  const table = { names, indexNames: [], frame: () => remote.collect(remote.relation, names) };
  return execute(table, steps, settings, (plan) => pushDown(remote, plan, settings));
}

async function pushDown(remote: Remote, plan: Plan, { warn }: Settings): Promise<Plan> {
  const { fields } = remote;
  const needs = columnNeeds(columnsOf(plan.table), plan.operators, plan.result);
  // The columns go by their positions on the cluster, so that no name of the user's is ever part of its SQL.
  const identifiers = new Map(fields.map(({ name }, at) => [name, `c${at}`]));
  const identifierOf = (name: string): string => identifiers.get(name) as string;
  const sqlOf = (expression: Expression): string => toSql(withColumns(expression, identifierOf));
  let changed: ReadonlySet<string> = new Set();
  const travels = (expression: Expression, flag: string): boolean =>
    meansTheSame(expression, remote, changed) &&
    (computation(expression, fields, flag).isSafe || remote.isAnsi);

  let relation = renamed(remote.relation, [...identifiers.values()]);
  const local: AnyOperator[] = [];
  const collect = async (
    columns: ReadonlyMap<string, string>,
    operators: readonly AnyOperator[],
  ): Promise<Plan> => {
    const sql = columns.size > 0 ? [...columns.values()] : ['NULL'];
    const frame = await remote.collect(projected(relation, sql), [...columns.keys()]);
    return { table: tableOf(frame), operators, result: plan.result };
  };

  let at = 0;
  for (; at < plan.operators.length; at++) {
    const operator = plan.operators[at];
    const later = plan.operators.slice(at + 1);
    const hasAllRows = local.every(({ kind }) => kind === 'replace');
    if (operator.kind === 'replace' && at === 0) {
      for (const warning of futileRules(fields, operator.replacing)) warn(warning, warning);
      changed = changedColumns(fields, operator.replacing);
      local.push({ ...operator, run: (frame) => replace(frame, operator.replacing, warn) });
    } else if (operator.kind === 'filter') {
      for (const condition of conjuncts(operator.condition)) {
        // One that might fail must not overtake a condition that stays here and would have spared it a row.
        const mayOvertake = (): boolean =>
          filtration(condition, fields, '--where').isSafe || local.every(({ kind }) => kind === 'replace');
        if (travels(condition, '--where') && mayOvertake())
          relation = filtered(relation, `CAST(${sqlOf(condition)} AS BOOLEAN)`);
        else local.push(filterOperator(condition, operator.output));
      }
    } else if (!hasAllRows) break;
    else if (operator.kind === 'limit' && operator.offset === 0) relation = limited(relation, operator.count);
    else if (
      operator.kind === 'aggregate' &&
      operator.keys.length > 0 &&
      operator.calls.length === 1 &&
      operator.calls[0].operands.length === 0 &&
      operator.keys.every(
        ({ expression }) =>
          expression.kind === 'column' &&
          travels(expression, '--count-by') &&
          !holdsMap(computation(expression, fields, '--count-by').type),
      )
    ) {
      const keys = operator.keys.map(({ expression }) => sqlOf(expression));
      relation = counted(relation, keys, 'size');
      const results = projectOperator({ items: operator.results, index: [], unselected: [] });
      return collect(new Map([...keys, 'size'].map((sql, position) => [slot(position), sql])), [
        results,
        ...later,
      ]);
    } else if (operator.kind === 'project') {
      const items = [...operator.items, ...operator.unselected].filter(({ name }) =>
        needs[at + 1].wanted.has(name),
      );
      if (!items.every(({ expression }) => travels(expression, '--select'))) break;
      const [own, unselected] = [operator.items, operator.unselected].map((list) =>
        list.map(({ name }) => namedColumn(name)),
      );
      const columns = items.map(
        ({ name, expression }, position) => [name, `${sqlOf(expression)} AS s${position}`] as const,
      );
      return collect(new Map(columns), [
        projectOperator({ items: own, index: operator.index, unselected }),
        ...later,
      ]);
    } else break;
  }
  const operators = [...local, ...plan.operators.slice(at)];
  const [{ wanted }] = columnNeeds(columnsOf(plan.table), operators, plan.result);
  return collect(new Map([...identifiers].filter(([name]) => wanted.has(name))), operators);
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
      position >= 0 &&
      !changed.has(part.name) &&
      isAlike(fields[position].type) &&
      !(isComputed && converted.has(position))
    );
  });
  // Spark would fill in a variable for `${…}`, even inside the backticks of a field's name.
  return partsAreAlike && !toSql(withColumns(expression, () => 'c')).includes('${');
}
