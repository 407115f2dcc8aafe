import { DataError, UsageError } from '../../errors/errors.js';
import { quote } from '../../errors/quote.js';
import type { Warn } from '../../errors/warnings.js';
import { defaultName, toSql } from '../../expr/syntax/print.js';
import { columnsIn, type Expression, INPUT_FILE_NAME } from '../../expr/syntax/tree.js';
import type { Frame } from '../../frame/frame.js';
import { uniqueNames } from '../../frame/names.js';
import { evaluate } from '../evaluate.js';
import { type NamedExpression, namedColumn, parseItems, warnOfQuotedNames } from '../item-list.js';
import { type Columns, dataNames, type Operator, type Step } from '../step.js';
import { aggregateFrame } from './aggregate-frame.js';

export interface AggregateOptions {
  readonly countBy?: readonly string[];
  readonly groupBy?: readonly string[];
  readonly agg?: readonly string[];
}

type AggregateCall = Extract<Expression, { kind: 'aggregate' }>;

export interface Aggregate extends Operator {
  readonly kind: 'aggregate';
  readonly keys: readonly NamedExpression[];
  readonly calls: readonly AggregateCall[];
  /** The columns of the result. They read the keys and then the calls, each under the name that `slot` gives. */
  readonly results: readonly NamedExpression[];
}

/** `--count-by`, or `--group-by` and `--agg`. */
export function aggregateSteps(options: AggregateOptions): Step<Aggregate>[] {
  const { countBy, groupBy, agg } = options;
  if (countBy && (groupBy || agg))
    throw new UsageError('--count-by contradicts --group-by and --agg; there, count(*) counts the rows');
  if (!countBy && !groupBy && !agg) return [];
  return [{ isBlocking: true, resolve: (input, warn) => resolve(options, input, warn) }];
}

/** The name of a key or of an aggregate's value, by its position among them all. */
export function slot(position: number): string {
  return `#${position}`;
}

function resolve({ countBy, groupBy, agg }: AggregateOptions, input: Columns, warn: Warn): Aggregate {
  const flag = countBy ? '--count-by' : '--group-by';
  const keys = resolveKeys(countBy ?? groupBy ?? [], input, flag, warn);
  const keyNames = keys.map(({ name }) => name);
  const countName = countBy && uniqueNames([...keyNames, 'count'], flag, warn).at(-1);
  const items = parseItems(
    countBy ? ['count(*)'] : (agg ?? []),
    [...new Set([...input.names, ...keyNames])],
    {
      flag: '--agg',
      aliases: true,
      aggregates: true,
    },
  );

  const calls: AggregateCall[] = [];
  const results = [
    ...keys.map(({ name }, at) => ({ ...namedColumn(slot(at)), name })),
    ...items.map(({ name, expression }) => ({
      name: countName ?? name,
      expression: overSlots(expression, keys, calls),
    })),
  ];
  const names = results.map(({ name }) => name);
  const repeated = names.find((name, at) => at >= keys.length && names.indexOf(name) < at);
  if (repeated !== undefined)
    throw new UsageError(`--agg: ${quote(repeated)} is there twice; AS gives one another name`);

  const reads = [...keys.map(({ expression }) => expression), ...calls].flatMap(columnsIn);
  const known = new Set([...input.names, INPUT_FILE_NAME]);
  const alias = reads.find((name) => !known.has(name));
  if (alias !== undefined)
    throw new DataError(
      `--agg: an aggregate reads the input's columns, and ${quote(alias)} is a name from ${flag}`,
    );
  return {
    kind: 'aggregate',
    keys,
    calls,
    results,
    output: { names, indexLevels: 0 },
    run: (frame) => evaluate(grouped(frame, keys, calls, agg ? '--agg' : flag), results, '--agg'),
    lineage: { sourceOf: () => undefined, reads: () => reads },
  };
}

function resolveKeys(lists: readonly string[], input: Columns, flag: string, warn: Warn): NamedExpression[] {
  const keys = new Map<string, NamedExpression>();
  for (const item of parseItems(lists, input.names, { flag, aliases: true, stars: true })) {
    if (item !== '*' && item.isStructStar)
      throw new UsageError(`${flag} takes a struct or its fields by name, and no .*`);
    for (const key of item === '*' ? dataNames(input).map(namedColumn) : [item]) {
      const earlier = keys.get(key.name);
      if (earlier && toSql(earlier.expression) !== toSql(key.expression))
        throw new UsageError(`${flag}: ${quote(key.name)} is there twice; AS gives one another name`);
      warnOfQuotedNames(key.expression, input.names, flag, warn);
      keys.set(key.name, key);
    }
  }
  return [...keys.values()];
}

/** Rewrites an expression to read the groups' keys and aggregates, and adds the aggregates that it needs to `calls`. */
function overSlots(
  expression: Expression,
  keys: readonly NamedExpression[],
  calls: AggregateCall[],
): Expression {
  if (expression.kind === 'literal') return expression;
  const sql = toSql(expression);
  const column = (position: number): Expression => namedColumn(slot(position)).expression;
  if (expression.kind === 'aggregate') {
    const known = calls.findIndex((call) => toSql(call) === sql);
    return column(keys.length + (known < 0 ? calls.push(expression) - 1 : known));
  }
  const key = keys.findIndex(
    (other) =>
      toSql(other.expression) === sql || (expression.kind === 'column' && other.name === expression.name),
  );
  if (key >= 0) return column(key);
  if (expression.kind === 'column') {
    throw new DataError(
      `--agg: ${quote(expression.name)} can differ within a group; put it in --group-by, or inside an aggregate such as first()`,
    );
  }
  return {
    ...expression,
    operands: expression.operands.map((operand) => overSlots(operand, keys, calls)),
  } as Expression;
}

function grouped(
  frame: Frame,
  keys: readonly NamedExpression[],
  calls: readonly AggregateCall[],
  flag: string,
): Frame {
  const inputs = [...keys];
  const aggregates = calls.map((call) => {
    const expression: Expression | undefined = call.operands[0];
    const position = expression && inputs.push({ name: defaultName(expression), expression }) - 1;
    return { name: call.name, distinct: call.distinct, position, label: defaultName(call) };
  });
  const groups = aggregateFrame(evaluate(frame, inputs, flag), [...keys.keys()], aggregates);
  return { ...groups, fields: groups.fields.map((field, at) => ({ ...field, name: slot(at) })) };
}
