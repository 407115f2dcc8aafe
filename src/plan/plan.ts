import type { DateOrder } from '../cast/date-text.js';
import { DataError } from '../errors/errors.js';
import { excerpt, quote, quoteSome } from '../errors/quote.js';
import type { Warn } from '../errors/warnings.js';
import { defaultName } from '../expr/syntax/print.js';
import { columnsIn, type Expression, partsOf, resolved } from '../expr/syntax/tree.js';
import { findName, requireName, uniqueNames } from '../frame/names.js';
import { backticked } from '../frame/type-names.js';
import type { Table } from '../read/table.js';
import type { Casting } from '../steps/cast.js';
import type { Replacing } from '../steps/replace/replace.js';
import type { Rule } from '../steps/replace/rules.js';
import { resetNames } from '../steps/reset-index.js';
import { type Outputs, planOutputs, requireNames } from './outputs.js';
import type { Query } from './query.js';

/** A query with every name checked against one table and made exact. */
export interface Plan {
  readonly castings?: readonly Casting[];
  readonly dateOrder?: DateOrder;
  /** The names that the index takes as columns. */
  readonly reset?: readonly string[];
  readonly replacing: Replacing;
  readonly where: readonly Expression[];
  readonly countBy?: { readonly names: readonly string[]; readonly countName: string };
  readonly outputs?: Outputs;
  readonly limit?: number;
  /** The table's columns that are read, and those of them that a step computes with. */
  readonly needed: ReadonlySet<string>;
  readonly computed: ReadonlySet<string>;
}

export function planQuery(query: Query, table: Pick<Table, 'names' | 'indexNames'>, warn: Warn): Plan {
  const castings = planCastings(query, table, warn);
  const typedNames =
    castings?.map(({ source, declared }) => declared?.name ?? (source as string)) ?? table.names;
  const levels = typedNames.slice(0, table.indexNames.length);
  const dataNames = typedNames.slice(levels.length);
  const reset = query.resetIndex ? resetNames(levels, dataNames) : undefined;
  const names = [...(reset ?? levels), ...dataNames];
  const storedLevels = reset ? [] : levels;

  const where = query.where.map((condition) => resolved(condition, names, '--where'));
  for (const condition of where) warnOfQuotedNames(condition, names, warn);
  const groups = query.countBy && [...new Set(requireNames(query.countBy, names, '--count-by'))];
  const counted = groups && uniqueNames([...groups, 'count'], '--count-by', warn);
  const outputs = planOutputs(query, counted ?? names, counted ? [] : storedLevels, warn);
  const indexSelections = outputs?.selections.slice(0, outputs.index.length) ?? [];
  const spared = new Set([
    ...storedLevels,
    ...indexSelections.flatMap(({ expression }) => columnsIn(expression)),
  ]);
  const rules = query.rules.map((rule) => withExactColumns(rule, names, outputs));

  const expressions = counted ? [] : (outputs?.selections.map(({ expression }) => expression) ?? []);
  const computed = [...where, ...expressions.filter(({ kind }) => kind !== 'column')].flatMap(columnsIn);
  const passed = groups ?? (outputs ? expressions.flatMap(columnsIn) : names);
  // A declared column is checked even if it is not written.
  const checked =
    castings?.flatMap(({ source, declared }) => (declared && source !== undefined ? [source] : [])) ?? [];
  return {
    castings,
    dateOrder: query.dateOrder,
    reset,
    replacing: { rules, spared },
    where,
    countBy: counted && { names: counted.slice(0, -1), countName: counted[counted.length - 1] },
    outputs,
    limit: query.limit,
    needed: new Set([...computed, ...passed, ...checked]),
    computed: new Set(computed),
  };
}

/** In `"name" = "Ana"` and `6 = 404`, the first is a constant too, as in Spark. */
function warnOfQuotedNames(condition: Expression, names: readonly string[], warn: Warn): void {
  for (const part of partsOf(condition)) {
    if (part.kind !== 'call' || !part.operands.every(({ kind }) => kind === 'literal')) continue;
    const name = defaultName(part.operands[0]);
    if (names.includes(name))
      warn(
        'quoted name',
        `--where: ${quote(name)} is a constant here; the column is written ${excerpt(backticked(name))}`,
      );
  }
}

function planCastings(
  { schema, types }: Query,
  { names, indexNames }: Pick<Table, 'names' | 'indexNames'>,
  warn: Warn,
): Casting[] | undefined {
  if (!schema && types.length === 0) return undefined;
  let castings: Casting[] = names.map((source) => ({ source }));
  if (schema) {
    const exact = new Set(schema.map(({ name }) => name));
    const known = new Set(names);
    const unclaimed = names.filter((name) => !exact.has(name));
    const declared = schema.map((field) => ({
      source: known.has(field.name) ? field.name : unclaimed[findName(field.name, unclaimed)],
      declared: field,
    }));
    const sources = new Map(declared.map((casting) => [casting.source, casting]));
    const dropped = names.filter((name) => !sources.has(name) && !indexNames.includes(name));
    const missing = declared
      .filter(({ source }) => source === undefined)
      .map((casting) => casting.declared.name);
    if (dropped.length > 0)
      warn('not in schema', `dropped, since --schema does not have them: ${quoteSome(dropped)}`);
    if (missing.length > 0)
      warn('not in input', `null in every row, since the input does not have them: ${quoteSome(missing)}`);
    castings = [
      ...indexNames.map((source) => sources.get(source) ?? { source }),
      ...declared.filter(({ source }) => !indexNames.includes(source)),
    ];
  }
  const typedNames = castings.map(({ source, declared }) => declared?.name ?? (source as string));
  for (const field of types) {
    const at = requireName(field.name, typedNames, '--types');
    castings[at] = { source: castings[at].source, declared: { ...field, name: typedNames[at] } };
  }
  return castings;
}

/** A rule may also call a column by the name that `--select` gives it. */
function withExactColumns(rule: Rule, names: readonly string[], outputs: Outputs | undefined): Rule {
  const exact = (name: string): string => {
    const renamed = outputs?.selections.find((selection) => selection.name === name)?.expression;
    if (findName(name, names) < 0 && renamed?.kind === 'column' && names.includes(renamed.name))
      return renamed.name;
    try {
      return names[requireName(name, names, `--replace ${quote(rule.source)}`)];
    } catch (error) {
      if (!rule.source.startsWith(`${name}:`) || /did you mean/.test((error as Error).message)) throw error;
      throw new DataError(`${(error as Error).message}; a value that holds a colon needs quotes`);
    }
  };
  return { ...rule, columns: rule.columns?.map(exact) };
}
