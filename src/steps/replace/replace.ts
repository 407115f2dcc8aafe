import { CastError } from '../../cast/cast-error.js';
import { DataError } from '../../errors/errors.js';
import { quote } from '../../errors/quote.js';
import type { Warn } from '../../errors/warnings.js';
import { type Frame, mapBatches, prescan, rowPlace } from '../../frame/frame.js';
import type { DataType, Field } from '../../frame/types.js';
import { adviceOn } from './advice.js';
import { ColumnRules, matchedType } from './column.js';
import type { Rule } from './rules.js';
import { type OrderedRule, Substitutions } from './substitutions.js';

export interface Replacing {
  /** Their column names are exact. */
  readonly rules: readonly Rule[];
  /** The columns of the index, which change only under a rule that names them. */
  readonly spared: ReadonlySet<string>;
}

/** The rules for each field. Those that name no column are kept apart from the others, so that all can share them. */
function rulesByColumn(fields: readonly Field[], { rules, spared }: Replacing): ColumnRules[] {
  const general: OrderedRule[] = [];
  const named = new Map<string, OrderedRule[]>();
  for (const [order, rule] of rules.entries()) {
    const ordered = { ...rule, order };
    if (!rule.columns) general.push(ordered);
    for (const name of new Set(rule.columns)) {
      if (!named.has(name)) named.set(name, []);
      named.get(name)?.push(ordered);
    }
  }
  const prepared = new Map<string, Substitutions>();
  const prepare = (own: readonly OrderedRule[], type: DataType): Substitutions => {
    const key = JSON.stringify([own.map(({ order }) => order), type]);
    const substitutions = prepared.get(key) ?? new Substitutions(type, own);
    prepared.set(key, substitutions);
    return substitutions;
  };
  return fields.map((field) => {
    const groups = [spared.has(field.name) ? [] : general, named.get(field.name) ?? []];
    return new ColumnRules(
      field,
      groups.map((own) => prepare(own, matchedType(field))),
    );
  });
}

/** The names of the fields that some rule could change. */
export function changedColumns(fields: readonly Field[], replacing: Replacing): Set<string> {
  const columns = rulesByColumn(fields, replacing);
  return new Set(fields.filter((_, at) => !columns[at].isIdle).map(({ name }) => name));
}

export async function replace(frame: Frame, replacing: Replacing, warn: Warn): Promise<Frame> {
  const columns = rulesByColumn(frame.fields, replacing);
  const isOpen = (): boolean => columns.some((column) => !column.isSettled);
  // A replacement changes a column's type only if some row matches, and only the rows can tell.
  if (!frame.repeatable) for (const column of columns) column.assumeAllMatch();
  else if (isOpen()) {
    await prescan(frame, (batch) => {
      for (const [at, column] of columns.entries()) if (!column.isSettled) column.note(batch.columns[at]);
      return isOpen();
    });
  }

  const fields = columns.map(({ field }) => field);
  const replacers = columns.map((column) => (column.isIdle ? undefined : column.replacer(warn)));
  return mapBatches(frame, { fields }, (batch, firstRow) => ({
    length: batch.length,
    columns: batch.columns.map((column, at) => {
      try {
        return replacers[at]?.(column) ?? column;
      } catch (error) {
        if (!(error instanceof CastError)) throw error;
        const place = rowPlace(frame, firstRow + error.row);
        throw new DataError(`${place}, column ${quote(fields[at].name)}: ${error.message}`);
      }
    }),
  }));
}

/** A warning for each rule that cannot do, among these fields, what it seems meant to do. */
export function futileRules(fields: readonly Field[], { rules, spared }: Replacing): string[] {
  const byName = new Map(fields.map((field) => [field.name, field]));
  const unspared = fields.filter(({ name }) => !spared.has(name));
  return rules.flatMap((rule) => {
    const advice = adviceOn(rule, rule.columns?.flatMap((name) => byName.get(name) ?? []) ?? unspared);
    return advice === undefined ? [] : [`--replace ${quote(rule.source)}${advice}`];
  });
}
